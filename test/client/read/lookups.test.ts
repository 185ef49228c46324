import { col, defineList, SchemaError } from "listwise";
import { expect, test } from "vitest";
import { collect, failure, rawSite } from "../../support/site.js";

const Vendors = defineList("Vendors", { name: col.text("Title"), country: col.text("Country") });
const Orders = defineList("Orders", {
  title: col.text("Title"),
  vendor: col.lookup("Vendor", () => Vendors),
  others: col.lookup("Others", () => Vendors).many(),
  buyer: col.person("Buyer"),
});

function setup(count, options) {
  const vendors = [
    { Title: "Acme", Country: "DE" },
    { Title: "O'Neil", Country: "IE" },
  ];
  const columns = [
    { name: "Vendor", lookup: { listId: "Vendors" } },
    { name: "Others", lookup: { listId: "Vendors", allowMultipleValues: true } },
    { name: "Buyer", personOrGroup: {} },
  ];
  const context = rawSite(
    [
      { title: "Vendors", columns: [{ name: "Country" }], items: vendors },
      { title: "Orders", columns },
    ],
    options,
  );
  const ada = context.home.addUser({ name: "Ada", email: "ada@contoso.com" });
  for (let at = 0; at < count; at++)
    context.stored.addItem({
      Title: `O${at}`,
      VendorLookupId: (at % 2) + 1,
      OthersLookupId: [2, 1],
      BuyerLookupId: ada,
    });
  return { ...context, ada, orders: context.site.list(Orders) };
}

test("include fetches each target once, on a site in any language", async () => {
  const { orders, ada, itemReads } = setup(300, { language: "de" });
  const records = await orders.findMany({ include: ["vendor", "buyer"], pageSize: 100 });
  expect(records[299]).toMatchObject({
    vendor: { id: "2", name: "O'Neil", country: "IE" },
    buyer: { id: ada, name: "Ada", email: "ada@contoso.com" },
  });
  expect(itemReads()).toHaveLength(3 + 2 + 1);
});

test("select narrows the request and reaches through lookups", async () => {
  const { orders, itemReads } = setup(1);
  expect(await orders.findMany({ select: ["title", "others.country"] })).toEqual([
    {
      id: "1",
      title: "O0",
      others: [
        { id: "2", country: "IE" },
        { id: "1", country: "DE" },
      ],
    },
  ]);
  expect(new Set(itemReads().map(({ query }) => query.$expand))).toEqual(
    new Set(["fields($select=Title,Others)", "fields($select=Country)"]),
  );
});

test.for(["empty", "id"])(
  "a deleted target is null or left out, where Graph shows it as %s",
  async (danglingLookups) => {
    const { orders, home } = setup(1, { danglingLookups });
    home.list("Vendors").deleteItem(1);
    expect(await orders.get(1, { include: ["vendor", "others"] })).toMatchObject({
      vendor: null,
      others: [{ id: "2" }],
    });
  },
);

test("a label or address in a filter is resolved to its id first", async () => {
  const { orders, ada, itemReads } = setup(4);
  expect(await orders.count({ where: { vendor: { label: "o'neil" }, buyer: "ADA@contoso.com" } })).toBe(2);
  expect(itemReads().at(-1).query.$filter).toBe(
    `fields/VendorLookupId eq '2' and fields/BuyerLookupId eq '${ada}'`,
  );
  expect(await orders.count({ where: { vendor: { label: "Nobody" } } })).toBe(0);
});

test("a lookup that is declared with the wrong target is refused", async () => {
  const Wrong = defineList("Orders", { vendor: col.lookup("Vendor", () => Orders) });
  expect(
    await failure(
      setup(1)
        .site.list(Wrong)
        .findMany({ include: ["vendor"] }),
    ),
  ).toBeInstanceOf(SchemaError);
});

test.for(["list", "query", "error"])(
  "past twelve lookups none reads as empty (limit by %s)",
  async (lookupLimit) => {
    const names = Array.from({ length: 15 }, (_, at) => `L${at}`);
    const { site } = rawSite(
      [
        { title: "Targets", items: [{ Title: "A" }] },
        {
          title: "Wide",
          columns: names.map((name) => ({ name, lookup: { listId: "Targets" } })),
          items: [Object.fromEntries(names.map((name) => [`${name}LookupId`, 1])), {}],
        },
      ],
      { lookupLimit },
    );
    const each = (value) => Object.fromEntries(names.map((name) => [name, value(name)]));
    const wide = site.list(defineList("Wide", each(col.lookup)));
    const all = [
      { id: "1", ...each(() => ({ id: "1", label: "A" })) },
      { id: "2", ...each(() => null) },
    ];
    expect(await wide.findMany()).toEqual(all);
    expect(await wide.findMany({ where: { L14: "1" }, select: ["L14"] })).toEqual([
      { id: "1", L14: all[0].L14 },
    ]);
    if (lookupLimit !== "error") expect((await collect(wide.changes()))[0].upserted).toEqual(all);
  },
);
