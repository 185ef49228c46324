import { getEventListeners } from "node:events";
import { expect, test } from "vitest";
import { pages } from "../../src/graph/paging.js";
import { failureOf, GRAPH, json, never, refusal, setup, tick } from "./support.js";

const page = (value, next) => json({ value, "@odata.nextLink": next && `${GRAPH}/items?$skiptoken=${next}` });
async function collect(iterable) {
  const all = [];
  for await (const each of iterable) all.push(each);
  return all;
}
const settle = () => tick().then(tick).then(tick);

test("follows links past an empty page, with the same headers on each", async () => {
  const last = json({ value: [2], "@odata.deltaLink": "d" });
  const { transport, sent } = setup([page([1], "a"), page([], "b"), refusal(503), last]);
  const all = await collect(pages(transport, { path: "/items", headers: { Prefer: "p" } }));
  expect(all.map(({ value, deltaLink }) => [value, deltaLink])).toEqual([
    [[1], null],
    [[], null],
    [[2], "d"],
  ]);
  expect(sent.map(({ url, headers }) => `${new URL(url).search} ${headers.get("prefer")}`)).toEqual([
    " p",
    "?$skiptoken=a p",
    "?$skiptoken=b p",
    "?$skiptoken=b p",
  ]);
});

test("loads exactly one page ahead, and leaves no listener while it is suspended", async () => {
  const { signal } = new AbortController();
  const { transport, sent } = setup(() => page([1], String(sent.length)));
  await pages(transport, { path: "/items", signal }).next();
  await settle();
  expect(sent).toHaveLength(2);
  expect(getEventListeners(signal, "abort")).toEqual([]);
});

test("leaving early aborts the page that is being loaded", async () => {
  const { transport, sent } = setup([page([1], "a"), never]);
  for await (const _ of pages(transport, { path: "/items" })) {
    await settle();
    break;
  }
  expect(sent[1].signal.aborted).toBe(true);
});

test("a page that fails ahead of a slow consumer throws only when it is reached", async () => {
  const reader = pages(setup([page([1], "a"), refusal(400)]).transport, { path: "/items" });
  expect((await reader.next()).value.value).toEqual([1]);
  await settle();
  expect((await failureOf(reader.next())).status).toBe(400);
});

test("an abort between pages rejects with its reason, though the next page is there", async () => {
  const controller = new AbortController();
  const reader = pages(setup([page([1], "a"), page([2])]).transport, {
    path: "/items",
    signal: controller.signal,
  });
  await reader.next();
  await settle();
  controller.abort("enough");
  await expect(reader.next()).rejects.toBe("enough");
});

test.each([
  ["links that go in a circle", [page([1], "a"), page([2], "b"), page([3], "a")], "already read", 3],
  ["a body with no value", [json({ id: "1" })], '"value"', 1],
  ["a link that is no text", [json({ value: [], "@odata.nextLink": 1 })], "not text", 1],
  [
    "a link to another origin",
    [json({ value: [], "@odata.nextLink": "https://o.test/v1.0/a" })],
    "Refused",
    1,
  ],
])("%s is an error", async (_, script, text, requests) => {
  const { transport, sent } = setup(script);
  await expect(collect(pages(transport, { path: "/items" }))).rejects.toThrow(text);
  expect(sent).toHaveLength(requests);
});
