import { col, defineList } from "listwise";
import { fakeSite } from "listwise/testing";
import { describe, expect, it } from "vitest";
import { z } from "zod";
import { Licences, Vendors } from "../../samples/lists.js";

describe("fakeSite", () => {
  it("reads back a record of every kind as it was seeded", async () => {
    const Things = defineList("Things", {
      title: col.text("Title").required(),
      notes: col.text("Notes", { multiline: true }),
      big: col.bigint("Big"),
      price: col.decimal("Price"),
      on: col.boolean("On"),
      day: col.date("Day"),
      fixedDay: col.date("FixedDay").readOnly(),
      at: col.dateTime("At"),
      span: col.duration("Span"),
      tags: col.choice("Tags", { a: "A", b: "B" }).many(),
      other: col.lookup("Other"),
      others: col.lookup("Others").many(),
      owner: col.person("Owner"),
      team: col.person("Team").many(),
      link: col.hyperlink("Link"),
      terms: col.term("Terms").many(),
      image: col.image("Image"),
      place: col.location("Place"),
      point: col.geolocation("Point"),
      formula: col.text("Formula", { calculated: true }),
      data: col.json("Data", z.object({ n: z.number() })),
      created: col.created(),
      author: col.author(),
    });
    const address = { street: null, city: "Oslo", state: null, postalCode: null, countryOrRegion: "NO" };
    const record = {
      id: "7",
      title: "T",
      notes: "x".repeat(300),
      big: 9007199254740993n,
      price: "0.10",
      on: false,
      day: "2027-03-01",
      fixedDay: "2027-07-01",
      at: new Date("2027-03-01T10:00:00Z"),
      span: 90_000,
      tags: ["a", "b"],
      other: { id: "4", label: "Four" },
      others: [{ id: "1", label: "One" }],
      owner: { id: "30", name: "Ada" },
      team: [{ id: "31", name: "Grace", email: "grace@contoso.com" }],
      link: { url: "https://a.test/", label: "A" },
      terms: [{ id: "0a1b2c3d-0000-4000-8000-000000000001", label: "Oslo" }],
      image: { fileName: "a.png", url: "https://contoso.sharepoint.com/a.png" },
      place: { displayName: "HQ", uri: null, address, coordinates: null },
      point: { latitude: 1.5, longitude: 2.5 },
      formula: "12",
      data: { n: 1 },
      created: new Date("2020-01-01T00:00:00Z"),
      author: { id: "30", name: "Ada" },
    };
    const site = fakeSite({ records: [[Things, [record]]], timeZone: "Pacific/Auckland" });
    expect(site.tenant.requests).toEqual([]);
    expect(await site.list(Things).findMany()).toEqual([record]);
    expect(site.stored(Things).item("7").fields.Day).toBe("2027-02-28T11:00:00Z");
    expect((await site.list(Things).check()).differences).toEqual([]);
  });

  it("links records in any order, and adds the people and targets that they name", async () => {
    const site = fakeSite({
      users: ["linus@contoso.com"],
      language: "de",
      records: [
        [
          Licences,
          [
            { product: "A", vendor: { label: "fabrikam" }, owners: ["ada@contoso.com"] },
            { product: "B", vendor: { label: "New" }, owners: ["ADA@contoso.com"] },
          ],
        ],
        [Vendors, [{ name: "Fabrikam", country: "DE" }]],
      ],
    });
    const licences = site.list(Licences);
    const [a, b] = await licences.findMany({ include: ["vendor"] });
    expect([a.vendor, b.vendor]).toEqual([
      { id: "1", name: "Fabrikam", country: "DE" },
      { id: "2", name: "New", country: null },
    ]);
    expect(b.owners).toEqual(a.owners);
    const { owners } = await licences.update(a.id, { owners: ["linus@contoso.com"] });
    expect(owners).toMatchObject([{ email: "linus@contoso.com" }]);
  });

  it("edits and adds as a colleague, with no request", async () => {
    const site = fakeSite({ records: [[Licences, [{ product: "A", seats: 1, status: "Open" }]]] });
    const { etag } = await site.list(Licences).get("1");
    site.tenant.clearRequests();
    site.edit(Licences, "1", { seats: 2, status: null });
    expect(site.add(Licences, [{ product: "B" }, { id: 9, product: "C" }])).toEqual(["10", "9"]);
    expect(site.tenant.requests).toEqual([]);
    expect(await site.list(Licences).get("1")).toMatchObject({ product: "A", seats: 2, status: null });
    await expect(site.list(Licences).update("1", { seats: 3 }, { ifMatch: etag })).rejects.toMatchObject({
      name: "ConflictError",
    });
  });

  it("never hands out the id of a deleted item again", () => {
    const site = fakeSite({ records: [[Vendors, [{ name: "A" }, { name: "B" }]]] });
    site.stored(Vendors).deleteItem("2");
    expect(site.add(Vendors, [{ name: "C" }])).toEqual(["3"]);
  });

  it("stores $fields unchecked, to make a bad row", async () => {
    const site = fakeSite({ records: [[Licences, [{ product: "A", $fields: { Column3: "many" } }]]] });
    await expect(site.list(Licences).findMany()).rejects.toMatchObject({ issues: [{ key: "seats" }] });
  });

  it("shares nothing between two sites", async () => {
    const [one, two] = [fakeSite({ lists: [Vendors] }), fakeSite({ lists: [Vendors] })];
    await one.list(Vendors).create({ name: "A" });
    expect([one.stored(Vendors).items().length, two.stored(Vendors).items().length]).toEqual([1, 0]);
  });

  it("does not wait in real time", async () => {
    const site = fakeSite({ lists: [Vendors] });
    const before = site.tenant.clock.now();
    site.tenant.fault({ kind: "throttle", retryAfter: 300 });
    expect(await site.list(Vendors).count()).toBe(0);
    expect(site.tenant.clock.now() - before).toBeGreaterThanOrEqual(300_000);
  });

  it("holds variants and libraries", async () => {
    const Assets = defineList("Assets", { title: col.text("Title") }).variants(
      { Software: { seats: col.integer("Seats").required() }, Hardware: { serial: col.text("Serial") } },
      { ids: { Hardware: "0x0100AB" } },
    );
    const Files = defineList("Files", { name: col.fileName(), size: col.fileSize() });
    const assets = [
      { id: "1", contentType: "Software", title: "S", seats: 3 },
      { id: "2", contentType: "Hardware", title: "H", serial: "9" },
    ];
    const files = [{ id: "1", name: "a.pdf", size: 12 }];
    const site = fakeSite({
      records: [
        [Assets, assets],
        [Files, files],
      ],
    });
    expect(await site.list(Assets).findMany()).toEqual(assets);
    expect(await site.list(Files).findMany()).toEqual(files);
  });

  it.each([
    "0A1B2C3D-0000-4000-8000-000000000001",
    "https://fabrikam.sharepoint.us/teams/hr/Lists/My%20Tasks/AllItems.aspx",
    "https://fabrikam.sharepoint.us/teams/hr/Shared%20Documents",
  ])("finds a list named %s", async (name) => {
    const Named = defineList(name, { title: col.text("Title") });
    const site = fakeSite({
      site: "https://fabrikam.sharepoint.us/teams/hr/",
      records: [[Named, [{ title: "T" }]]],
    });
    expect(await site.list(Named).findMany()).toEqual([{ id: "1", title: "T" }]);
  });

  const Upper = defineList("U", {
    up: col.text("Up").pipe(z.string().transform((text) => text.toUpperCase())),
  });
  it.each([
    [[[Licences, [{ prodcut: "A" }]]], /Did you mean "product"/],
    [[[Licences, [{ seats: "9" }]]], /seats/],
    [[[Licences, [{ vendor: "5" }]]], /"Vendors" has no item 5/],
    [[[Upper, [{ up: "A" }]]], /\$fields/],
    [[[defineList("https://other.sharepoint.com/Lists/A", {}), []]], /Pass its site/],
    [[["Tasks", []]], /takes/],
    [[Vendors], /takes/],
  ])("refuses a wrong seed (%#)", (records, message) => {
    expect(() => fakeSite({ records })).toThrow(message);
  });
});

it("a misspelt option or fault is refused", () => {
  expect(() => fakeSite({ timezone: "Europe/Berlin" })).toThrow(/no option "timezone".*timeZone/);
  expect(() => fakeSite({}).tenant.fault({ kind: "throttle", time: 3 })).toThrow(/no option "time"/);
});
