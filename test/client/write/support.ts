import { col, defineList } from "listwise";
import { rawSite } from "../../support/site.js";

export const Vendors = defineList("Vendors", { name: col.text("Title") });
export const Items = defineList("Items", {
  sku: col.text("Title").required(),
  count: col.integer("Count"),
  active: col.boolean("Active"),
  day: col.date("Day"),
  at: col.dateTime("At"),
  state: col.choice("State", ["Open", "Closed", "Retired"]),
  tags: col.choice("Tags", ["a", "b"]).many(),
  vendor: col.lookup("Vendor", () => Vendors),
  others: col.lookup("Others").many(),
  buyer: col.person("Buyer"),
  owners: col.person("Owners").many(),
  link: col.hyperlink("Link"),
  sum: col.number("Sum"),
  etag: col.etag(),
});

export function setup({ items = [], unique = true, ...options } = {}) {
  const columns = [
    { name: "Title", enforceUniqueValues: unique, indexed: true },
    { name: "Count", number: { minimum: 0 } },
    { name: "Active", text: {} },
    { name: "Day", dateTime: { format: "dateOnly" } },
    { name: "At", dateTime: {} },
    { name: "State", choice: { choices: ["Open", "Closed"] } },
    { name: "Tags", choice: { choices: ["a", "b"], displayAs: "checkBoxes" } },
    { name: "Vendor", lookup: { listId: "Vendors" } },
    { name: "Others", lookup: { listId: "Vendors", allowMultipleValues: true } },
    { name: "Buyer", personOrGroup: {} },
    { name: "Owners", personOrGroup: { allowMultipleSelection: true } },
    { name: "Link", type: "url" },
    { name: "Sum", calculated: { outputType: "number" } },
  ];
  const vendors = ["Acme", "O'Neil", "Twin", "twin"].map((Title) => ({ Title }));
  const context = rawSite(
    [
      { title: "Vendors", items: vendors },
      { title: "Items", columns, items },
    ],
    options,
  );
  const people = ["Ada", "Bob"].map((name) => context.home.addUser({ name, email: `${name}@contoso.com` }));
  return { ...context, people, items: context.site.list(Items) };
}

export const on = (method) => (request) => request.method === method && request.path.includes("/items");
export const statuses = (results) => results.map(({ status }) => status);
