// A small service, to show how one is tested: see service.test.ts.
import type { Site } from "listwise";
import { type Licence, Licences } from "../lists.js";

export interface Reminder {
  readonly to: string;
  readonly products: string[];
}

/** One reminder per owner, for the open licences that expire on or before `day`. */
export async function reminders(site: Site, day: string): Promise<Reminder[]> {
  const due = await site.list(Licences).findMany({
    where: { status: "Open", expires: { lte: day } },
    select: ["product", "owners"],
    orderBy: { expires: "asc" },
  });
  const byOwner = new Map<string, string[]>();
  for (const { product, owners } of due) {
    for (const { email } of owners) if (email) byOwner.set(email, [...(byOwner.get(email) ?? []), product]);
  }
  return [...byOwner].map(([to, products]) => ({ to, products }));
}

/** Adds seats to whatever the count is by then, even while someone else is changing it. */
export function addSeats(site: Site, id: string, more: number): Promise<Licence> {
  return site.list(Licences).modify(id, ({ seats }) => ({ seats: (seats ?? 0) + more }));
}
