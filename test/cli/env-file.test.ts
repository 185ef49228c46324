import fc from "fast-check";
import { expect, test } from "vitest";
import { parseEnv } from "../../src/cli/env-file.js";

const parse = (text) => Object.fromEntries(parseEnv(text, ".env"));

test.for([
  "A=x#y=z",
  "  A = x#y=z  # note",
  'export A="x#y=z"',
  "$env:A = 'x#y=z'",
  "set a=x#y=z\r\n",
  "# note\r\rA=x#y=z",
])("reads %j", (text) => expect(parse(text)).toEqual({ A: "x#y=z" }));

test("a quoted value is kept letter for letter", () => {
  const values = fc.string({ unit: "grapheme" }).filter((value) => !value.includes("'"));
  fc.assert(fc.property(values, (value) => parse(`A='${value}'\nB=1`).A === value));
});

test.for(["A=1\nhush", 'A=1\nB="hush'])(
  "a broken line is named by its place and never quoted: %j",
  (text) => {
    expect(() => parse(text)).toThrow(/^\.env:2: (?!.*hush)/);
  },
);
