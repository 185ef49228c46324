import { fakeSite } from "listwise/testing";
import { expectTypeOf } from "vitest";
import { type Licence, Licences, Vendors } from "../../samples/lists.js";

declare const licence: Licence;

const site = fakeSite({
  lists: [Vendors],
  records: [[Licences, [licence, { product: "A", status: "Open", owners: ["ada@contoso.com"] }]]],
});
expectTypeOf(await site.list(Licences).findMany()).toEqualTypeOf<Licence[]>();

// @ts-expect-error: not a choice
fakeSite({ records: [[Licences, [{ status: "Late" }]]] });
// @ts-expect-error: a key of another list
fakeSite({ lists: [Vendors], records: [[Licences, [{ country: "DE" }]]] });
// @ts-expect-error: not a schema
fakeSite({ lists: ["Vendors"] });
// @ts-expect-error: a number is not text
site.edit(Vendors, "1", { name: 1 });
