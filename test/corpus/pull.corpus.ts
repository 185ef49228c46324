import { dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { loadSchemas } from "../../src/cli/schema-file.js";
import { workplace } from "../cli/support.js";
import { expectToCompile } from "../support/compile.js";
import { CORPUS, files, load } from "./support.js";

const isItems = (file) => /\/(items?|item-\w+|fields)\.json$/.test(file);
const itemsIn = (body) => body.value ?? [body.fields ? body : { id: "1", fields: body }];

test("each columns and items file gives a module that compiles and decodes its folder's items", async () => {
  const { cwd, run } = workplace();
  const sources = files.filter((file) => isItems(file) || /\/(columns|list)\.json$/.test(file));
  expect(sources.length).toBeGreaterThan(15);
  for (const [at, file] of sources.entries()) {
    expect(await run("pull", "--from", resolve(CORPUS, file), "--out", `${at}.ts`), file).toMatchObject({
      code: 0,
    });
    const [List] = await loadSchemas(join(cwd, `${at}.ts`));
    const items = files
      .filter((each) => dirname(each) === dirname(file) && isItems(each))
      .map(load)
      .flatMap(itemsIn);
    const filled = items.filter(({ fields }) => fields);
    for (const { id, ...values } of List.decodePage(filled))
      expect(
        Object.values(values).filter((value) => value !== null),
        `${file}, item ${id}`,
      ).not.toEqual([]);
    expect(List["~model"].declared.size > 0, file).toBe(filled.length > 0 || file.endsWith("columns.json"));
  }
  await expectToCompile(cwd);
});
