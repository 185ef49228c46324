import { connect } from "listwise";
import { handlers } from "listwise/msw";
import { fakeSite } from "listwise/testing";
import { setupServer } from "msw/node";
import { expect, onTestFinished, test, vi } from "vitest";
import { Licences } from "../lists.js";
import { addSeats, reminders } from "./service.js";

function seeded() {
  const owners = ["ada@contoso.com"];
  return fakeSite({
    timeZone: "Europe/Berlin",
    records: [
      [
        Licences,
        [
          { product: "CAD Studio", status: "Open", expires: "2027-03-01", seats: 10, owners },
          { product: "Helpdesk", status: "Open", expires: "2027-03-02", owners },
          { product: "Fax Gateway", status: "Closed", expires: "2027-01-01", owners },
        ],
      ],
    ],
  });
}
const dueFirst = [{ to: "ada@contoso.com", products: ["CAD Studio"] }];

test("reminds owners of open licences up to the day, and no later", async () => {
  expect(await reminders(seeded(), "2027-03-01")).toEqual(dueFirst);
});

test("waits out throttling, which takes the test no time", async () => {
  const site = seeded();
  site.tenant.fault({ kind: "throttle", retryAfter: 120, times: 2 });
  expect(await reminders(site, "2027-03-01")).toEqual(dueFirst);
  expect(site.tenant.requests.filter(({ status }) => status === 429)).toHaveLength(2);
});

test("keeps a colleague's change of the seats", async () => {
  const site = seeded();
  site.edit(Licences, "1", { seats: 20 });
  await Promise.all([addSeats(site, "1", 5), addSeats(site, "1", 1)]);
  expect(site.stored(Licences).item("1")?.fields.Column3).toBe(26);
});

test("works behind an unmodified connect(), signing in with a client secret", async () => {
  const { tenant } = seeded();
  const server = setupServer(...handlers(tenant));
  server.listen({ onUnhandledRequest: "error" });
  onTestFinished(() => {
    server.close();
    vi.unstubAllEnvs();
  });
  vi.stubEnv("AZURE_TOKEN_CREDENTIALS", "EnvironmentCredential");
  for (const [name, value] of Object.entries(tenant.env)) vi.stubEnv(name, value);

  const site = connect({ site: "https://contoso.sharepoint.com/sites/it", timeZone: "Europe/Berlin" });
  expect(await reminders(site, "2027-03-01")).toEqual(dueFirst);
});
