import { connect } from "listwise";
import { demoTenant } from "listwise/testing";
import { expect, test } from "vitest";
import { LicenseExpirations } from "./pulled-schema.js";

// What users have stored must open in every later release. Add to this folder, and never edit what is in it.
const PAGE_CURSOR_1 = "p1_ec865cc0WyJjMDc0MDBlNyIsMSwiMjAyNy0wMS0xMyJd";
const CHANGE_CURSOR_1 =
  "c1_27a993d3WyIwNjAzNDNmYiIsWyI4NTVmMDk0YSIsImVjOGY5ZGE3IiwiNTQzYTRhYjciXSxbIjNlMjJjZGI1IiwiZThlNjJmMmEiLCJkODkzNjdkMSIsIjYyZWNkODkxIiwiMWQ1YzNhNmEiLCI0ODY0N2Y0ZiIsIjViNDM0MjAxIl0sImRlbHRhPyRleHBhbmQ9ZmllbGRzJiR0b3A9MjAwMCZ0b2tlbj1PR1ptTXpobU1tWXROamM1TkMwMFl6ZzBMVGd3TkdRdE16WTNaakkyTXpRd1pHUTNPekE3T1RzIix0cnVlXQ";

function setup() {
  const { sites, fetch, credential } = demoTenant({ now: "2027-01-01T12:00:00Z" });
  const [home] = sites;
  const site = connect({ site: home.url, timeZone: home.timeZone, fetch, credential });
  return { stored: home.list("LicenseExpirations"), licences: site.list(LicenseExpirations) };
}

test("a page cursor of format 1", async () => {
  const query = { where: { status: "Open" }, orderBy: { expires: "asc" }, limit: 3 };
  const { records } = await setup().licences.page({ ...query, cursor: PAGE_CURSOR_1 });
  expect(records.map(({ product }) => product)).toEqual(["R&D Notebook", "Mail Archive", "Helpdesk"]);
});

test("a change cursor of format 1", async () => {
  const { stored, licences } = setup();
  stored.deleteItem(4);
  const { value } = await licences.changes({ cursor: CHANGE_CURSOR_1 }).next();
  expect(value).toMatchObject({ upserted: [], deleted: ["4"], reset: false, done: true });
});

test("a pulled schema", async () => {
  const { licences } = setup();
  expect((await licences.check()).fits).toBe(true);
  expect(await licences.get(1, { select: ["expires", "vendor.country"] })).toEqual({
    id: "1",
    expires: "2027-01-13",
    vendor: { id: "1", country: "Germany" },
  });
});
