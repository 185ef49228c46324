// Reads what people really keep in text columns. It needs no tenant: run it with `npm run sample:columns`.
import { col, defineList } from "listwise";
import { z } from "zod";

class Version {
  constructor(readonly parts: number[]) {}
  static parse(text: string): Version {
    if (!/^\d+(\.\d+)*$/.test(text)) throw new Error("that is no version number");
    return new Version(text.split(".").map(Number));
  }
}

const Settings = z.object({ retries: z.number(), notify: z.array(z.string()) });

const Contracts = defineList("Contracts", {
  serial: col.bigint("Serial"),
  price: col.decimal("Price", { locale: "de-DE" }),
  renews: col.boolean("Renews").default(false),
  signed: col.date("Signed", { format: "dd/MM/yyyy" }),
  ends: col.date("Ends"),
  response: col.duration("Response"),
  status: col.choice("Status", { active: "Active", onHold: "On hold" }),
  tenant: col.text("Tenant").pipe(z.guid()),
  version: col.custom("Release", { decode: Version.parse, encode: ({ parts }) => parts.join(".") }),
  settings: col.json("Settings", Settings, { lenient: true, defaults: { retries: 3, notify: [] } }),
  key: col.integer("Key").sensitive(),
  rest: col.extra(),
});

const fields = {
  Serial: "9007199254740993",
  Price: "1.234,50 €",
  Renews: " Yes ",
  Signed: "01/02/2022",
  Ends: "2024-03-09T23:00:00Z",
  Response: "PT1H30M",
  Status: "On hold",
  Tenant: "0a1b2c3d-0000-4000-8000-000000000001",
  Release: "2.10.1",
  Settings: '{ "notify": ["ops"], } // typed by hand',
  Region: "EMEA",
};
const site = { timeZone: "Europe/Berlin" };

console.log("Graph sends:", fields);
console.log("\nYou get:", Contracts.decode({ id: "1", fields }, site));
console.log(
  "\nA write sends:",
  Contracts.encode({ status: "active", response: 900_000, ends: "2027-03-01" }, site),
);

const bad = Contracts.safeDecode(
  { id: "2", fields: { Signed: "30/02/2022", Release: "new", Key: "x-9" } },
  site,
);
if (!bad.ok) console.log(`\nA bad item says why:\n${bad.error.message}`);
