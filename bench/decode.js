// One process of the decoding measurements. It prints each contender's best nanoseconds per item.
import { deepStrictEqual, equal } from "node:assert";
import { JsonParseNode } from "@microsoft/kiota-serialization-json";
import { createListItemCollectionResponseFromDiscriminatorValue } from "@microsoft/msgraph-sdk/models/index.js";
import { z } from "zod";
import { col, defineList } from "../dist/index.js";
import { leanPage, seed } from "./data.js";
import { byHand, zodFields, zodOrder } from "./mappers.js";
import { columns, Orders, ZONE } from "./schema.js";

const COUNT = 5000;
const rounds = Number(process.argv[2]);
const body = await leanPage(seed(COUNT, { full: process.argv[3] === "full" }), COUNT);
const items = JSON.parse(body).value;

// A service has several schemas alive, which keeps the engine from specialising shared code to one.
for (const skip of [1, 2, 3, 4]) {
  const some = (object) => Object.fromEntries(Object.entries(object).filter((_, at) => at % 5 !== skip));
  const Other = defineList("Other", some(columns));
  const other = z.object({ fields: z.object(some(zodFields.shape)) });
  for (const schema of [other, z.compile(other)]) for (const item of items) schema.parse(item);
  Other.decodePage(items, ZONE);
}

const compiled = z.compile(zodOrder);
const kiota = () =>
  new JsonParseNode(JSON.parse(body)).getObjectValue(createListItemCollectionResponseFromDiscriminatorValue);
const [Days, Instants] = [col.date, col.dateTime].map((kind) => defineList("Dates", { due: kind("Due") }));

const building = {
  listwise: () => Orders.decodePage(items, ZONE),
  byHand: () => items.map(byHand),
  zodCompiled: () => items.map((item) => compiled.parse(item)),
  zod: () => items.map((item) => zodOrder.parse(item)),
  stringifyZod: () => items.map((item) => zodOrder.parse(JSON.parse(JSON.stringify(item)))),
  listwiseText: () => Orders.decodePage(JSON.parse(body), ZONE),
};
const others = {
  jsonParse: () => JSON.parse(body).value,
  kiota: () => kiota().value,
  days: () => Days.decodePage(items, ZONE),
  instants: () => Instants.decodePage(items, ZONE),
};
const expected = building.byHand();
for (const [name, run] of Object.entries(building))
  deepStrictEqual(run(), expected, `${name} builds other records`);
for (const run of Object.values(others)) equal(run().length, COUNT);

const contenders = Object.entries({ ...building, ...others }).map(([name, run]) => ({
  name,
  run,
  times: [],
}));
for (let round = 0; round < rounds; round++) {
  // Each pays for the garbage of the one before it, so the order changes from round to round.
  for (const contender of contenders.toSorted(() => Math.random() - 0.5)) {
    const started = performance.now();
    // The records live until the next round, as a service's would.
    contender.kept = contender.run();
    contender.times.push(((performance.now() - started) * 1e6) / COUNT);
  }
}
console.log(
  JSON.stringify(Object.fromEntries(contenders.map(({ name, times }) => [name, Math.min(...times)]))),
);
