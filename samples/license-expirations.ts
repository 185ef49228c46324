// Prints the active licences that expire in the next 90 days. Run it with `npm start`.
import { Licences } from "./lists.js";
import { runSample } from "./support/run.js";
import { printTable } from "./support/table.js";

const DAY = 86_400_000;
const DAYS_AHEAD = 90;

await runSample(async ({ site, options }) => {
  // The Swedish locale writes days as YYYY-MM-DD.
  const today = new Date().toLocaleDateString("sv", { timeZone: options.timeZone });
  const last = new Date(Date.parse(today) + DAYS_AHEAD * DAY).toISOString().slice(0, 10);

  const due = await site.list(Licences).findMany({
    where: { active: true, expires: { gte: today, lte: last } },
    orderBy: { expires: "asc" },
    onInvalid: (error) => console.error(`Set aside: ${error.message}`),
  });

  console.log(`Active licences that expire in the next ${DAYS_AHEAD} days: ${due.length}\n`);
  printTable(
    due.map((licence) => ({
      Product: licence.product,
      Expires: licence.expires,
      "Days left": licence.expires && (Date.parse(licence.expires) - Date.parse(today)) / DAY,
      Seats: licence.seats,
      Vendor: licence.vendor?.label,
      Owners: licence.owners.map((owner) => owner.email ?? owner.name).join(", "),
    })),
  );
});
