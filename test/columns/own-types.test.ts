import { col, defineList, ValidationError } from "listwise";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { failure } from "../support/site.js";
import { read, write } from "./support.js";

describe("pipe", () => {
  test("checks both ways, and is not given an empty column", () => {
    const guid = col.text("X").pipe(z.guid().brand("Tenant"));
    const good = "0a1b2c3d-0000-4000-8000-000000000001";
    expect([read(guid, good), read(guid, ""), write(guid, good)]).toEqual([good, null, good]);
    expect(() => read(guid, "x")).toThrow(/got "x" \(Invalid GUID\)/);
    expect(() => write(guid, "x")).toThrow(ValidationError);
  });

  test("a one-way transform makes the column read-only", () => {
    const length = col.text("X").pipe(z.string().transform((text) => text.length));
    expect(read(length, "abc")).toBe(3);
    expect(() => write(length, 3)).toThrow(/one-way transform/);
  });

  test("sees each entry before many(), and the array after it", () => {
    expect(read(col.text("X").pipe(z.string().toUpperCase()).many(), ["a", "b"])).toEqual(["A", "B"]);
    expect(() => read(col.text("X").many().pipe(z.array(z.string()).max(1)), ["a", "b"])).toThrow(/Too big/);
  });
});

describe("custom", () => {
  test("what the parser throws is the column's issue, with its cause", async () => {
    const cause = new RangeError("no such unit");
    const decode = () => {
      throw cause;
    };
    expect(await failure(() => read(col.custom("X", { decode }), "3 ft"))).toMatchObject({
      cause,
      issues: [{ key: "x", column: "X", cause, message: expect.stringContaining("no such unit") }],
    });
  });

  test("a parser that gives nothing, or a promise, is an error and no null", () => {
    expect(() => read(col.custom("X", { decode: () => undefined }), "a")).toThrow(/returned nothing/);
    expect(() => read(col.custom("X", { decode: async () => 1 }), "a")).toThrow(/asynchronous/);
    expect(() => write(col.custom("X", { decode: Number, encode: () => Number.NaN }), 1)).toThrow(/finite/);
  });
});

describe("json", () => {
  const Anything = z.custom(() => true);
  const json = (options) => col.json("X", Anything, options);

  test("reads a document that a rich-text column has wrapped", () => {
    const html =
      '<div class="ExternalClass1"><p>&#123;&quot;a&quot;&#58;&quot;x &lt; y&quot;,<br>"b":1&#125;\u200b</p></div>';
    expect(read(json(), html)).toEqual({ a: "x < y", b: 1 });
    expect(read(json(), '{"a":"<b>&quot;</b>"}')).toEqual({ a: "<b>&quot;</b>" });
  });

  test("takes comments, trailing commas and text after the value only when lenient", () => {
    const typed = '/* v2 */ { "a": [1, 2,], } and a remark';
    expect(read(json({ lenient: true }), typed)).toEqual({ a: [1, 2] });
    expect(() => read(json(), typed)).toThrow(/lenient/);
    for (const broken of ['{ "a": 1', '{ "a": }', "words"])
      expect(() => read(json({ lenient: true }), broken)).toThrow(/expected JSON/);
  });

  test("lays a document over defaults that no record shares", () => {
    const defaults = { keep: { a: 1, b: 2 }, drop: 1, list: [1] };
    const List = defineList("L", { x: json({ defaults }) });
    const decode = (X) => List.decode({ id: "1", fields: { X } }).x;
    const first = decode('{"keep":{"b":3},"drop":null}');
    expect(first).toEqual({ keep: { a: 1, b: 3 }, list: [1] });
    expect(decode(List.encode({ x: first }).X)).toEqual(first);
    first.list.push(2);
    decode("").keep.a = 9;
    expect([decode(""), defaults]).toEqual(Array(2).fill({ keep: { a: 1, b: 2 }, drop: 1, list: [1] }));
  });

  test.for([
    ["replace", [{ id: 1, b: 2 }, { id: 3 }]],
    ["union", [{ id: 1, a: 1 }, { id: 3 }, { id: 1, b: 2 }]],
    [{ by: "id" }, [{ id: 1, a: 1, b: 2 }, { id: 3 }]],
  ])("arrays: %j", ([arrays, list]) => {
    const column = json({ defaults: { list: [{ id: 1, a: 1 }, { id: 3 }] }, arrays });
    expect(read(column, '{"list":[{"id":1,"b":2},{"id":3}]}')).toEqual({ list });
  });

  test("a field in two shapes is a union, and a misfit names its path", () => {
    const column = col.json("X", z.object({ to: z.union([z.string(), z.array(z.string())]) }));
    expect([read(column, '{"to":"a"}'), read(column, '{"to":["a"]}')]).toEqual([{ to: "a" }, { to: ["a"] }]);
    expect(() => read(column, '{"to":1}')).toThrow(/\(to: /);
  });

  test.for([{}, { lenient: true }, { defaults: { a: {} } }])(
    "pollutes nothing, within its limits: %j",
    (options) => {
      const value = read(
        json(options),
        '{"__proto__":{"bad":1},"a":{"constructor":{"prototype":{"bad":1}}}}',
      );
      expect([value.bad, {}.bad]).toEqual([undefined, undefined]);
      expect(() => read(json(options), `${"[".repeat(64)}${"]".repeat(64)}`)).not.toThrow();
      for (const depth of [65, 200_000])
        expect(() => read(json(options), `${"[".repeat(depth)}${"]".repeat(depth)}`)).toThrow(/64 levels/);
      expect(() => read(json(options), `"${"a".repeat(1e6)}"`)).toThrow(/^.{0,300}$/);
    },
  );
});
