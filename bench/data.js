import { createTenant } from "../dist/testing/index.js";
import { GRAPH, LEAN, STATES, TAGS, ZONE } from "./schema.js";

const DAY = 86_400_000;
const TEN_YEARS = 3653;

/** A fake tenant whose list has twelve mixed columns, ten years of days, and unless `full` a quarter of its cells empty. */
export function seed(count, { full = false } = {}) {
  const tenant = createTenant({ tokens: "any" });
  const site = tenant.addSite(ZONE);
  site.addList({
    title: "Vendors",
    items: Array.from({ length: 50 }, (_, at) => ({ Title: `Vendor ${at}` })),
  });
  const list = site.addList({
    title: "Orders",
    columns: [
      ...["Code", "Active", "Seats"].map((name) => ({ name })),
      { name: "Notes", text: { allowMultipleLines: true } },
      { name: "Paid", boolean: {} },
      { name: "Price", number: {} },
      { name: "Due", dateTime: { format: "dateOnly" } },
      { name: "Sent", dateTime: {} },
      { name: "State", choice: { choices: STATES } },
      { name: "Tags", choice: { choices: TAGS, displayAs: "checkBoxes" } },
      { name: "Vendor", lookup: { listId: "Vendors" } },
    ],
  });
  let state = 1;
  const roll = (sides) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * sides);
  };
  for (let at = 0; at < count; at++) {
    const day = Date.UTC(2017, 0, 1) + (at % TEN_YEARS) * DAY;
    const cells = Object.entries({
      Code: `C-${roll(1e6)}`,
      Notes: `Call back about order ${at} once the quote is approved.`,
      Active: roll(2) ? "true" : "false",
      Paid: roll(2) === 1,
      Seats: String(roll(500)),
      Price: roll(1e6) / 100,
      Due: new Date(day).toISOString().slice(0, 10),
      Sent: new Date(day + roll(86_400) * 1000).toISOString(),
      State: STATES[roll(3)],
      Tags: TAGS.slice(roll(3)),
      VendorLookupId: roll(50) + 1,
    });
    list.addItem({ Title: `Order ${at}`, ...Object.fromEntries(cells.filter(() => full || roll(4) > 0)) });
  }
  return { tenant, path: `/sites/${site.id}/lists/${list.id}/items` };
}

/** The text of one page, as listwise would get it. */
export async function leanPage({ tenant, path }, count) {
  const url = `${GRAPH}/v1.0${path}?$select=${LEAN.select}&$expand=${LEAN.expand}&$top=${count}`;
  return (await tenant.fetch(url, { headers: { ...LEAN.headers, Authorization: "Bearer any" } })).text();
}
