import { col, defineList, SchemaError, ValidationError } from "listwise";
import { expect, test } from "vitest";

test.for([
  [{ a: col.text("X"), b: col.integer("X") }, /"a" writes the same column/],
  [{ id: col.text("X") }, /has an id already/],
  [{ a: col.boolean("X").many() }, /no multi-value form/],
  [{ __proto__: col.text("X") }, /__proto__/],
  [{ ["__proto__"]: col.text("X") }, /__proto__/],
  [{ OR: col.text("X") }, /AND, OR or NOT/],
  [{ a: col.text("") }, /internal name/],
  [{ a: col.text }, /expected a column/],
  [{ a: col.choice("X", []) }, /at least one/],
  [{ a: col.choice("X", { a: "A", b: "A" }) }, /same choice/],
  [{ a: col.number("X", { locale: "xx-nope" }) }, /language tag/],
  [{ a: col.date("X", { format: "DD/MM/YY" }) }, /yyyy, MM and dd/],
  [{ a: col.text("X").pipe(String) }, /zod schema/],
  [{ a: col.number("X", { locales: "de-DE" }) }, /no option "locales"/],
  [{ a: col.date("X", "dd/MM/yyyy") }, /takes { format }/],
  [{ a: col.json("X") }, /zod schema/],
])("refuses a schema that is wrong in itself: %#", ([columns, message]) => {
  expect(() => defineList("L", columns)).toThrow(SchemaError);
  expect(() => defineList("L", columns)).toThrow(message);
});

test("a modifier leaves its column as it was, and a second key may read a column", () => {
  const base = col.text("X");
  base.required();
  const List = defineList("L", { a: base, b: col.integer("X").readOnly() });
  expect(List.decode({ id: "1", fields: {} })).toEqual({ id: "1", a: null, b: null });
});

test("encode gives Graph's payloads, and names every value that it cannot write", () => {
  const List = defineList("L", {
    tags: col.choice("Tags", ["a", "b"]).many(),
    vendor: col.lookup("Vendor"),
    owners: col.person("Owners").many(),
    name: col.text("Title").required(),
    etag: col.etag(),
  });
  expect(List.encode({ tags: null, vendor: "3", owners: [{ id: "4" }], name: undefined })).toEqual({
    "Tags@odata.type": "Collection(Edm.String)",
    Tags: [],
    VendorLookupId: 3,
    "OwnersLookupId@odata.type": "Collection(Edm.Int32)",
    OwnersLookupId: [4],
  });
  expect(() => List.encode({ name: null, etag: "x", vendr: 1 })).toThrow(
    /required.*read-only.*mean "vendor"/s,
  );
  expect(() => List.encode({ owners: ["ada@contoso.com"] })).toThrow(ValidationError);
});

test("a misspelt option of a list or a conversion is refused", () => {
  const List = defineList("L", {});
  const item = { id: "1", fields: {} };
  expect(() => defineList("L", {}, { ignorecase: true })).toThrow(/"ignoreCase"/);
  expect(() => List.variants({ A: {} }, { fallbak: "A" })).toThrow(/"fallback"/);
  expect(() => List.decode(item, { timezone: "UTC" })).toThrow(/"timeZone"/);
  expect(() => List.encode({}, { timezone: "UTC" })).toThrow(/"timeZone"/);
  expect([item].map(List.decode)).toEqual([{ id: "1" }]);
});
