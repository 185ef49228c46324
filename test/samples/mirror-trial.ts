import { expect } from "vitest";
import { dice } from "../support/site.js";

/** Edits a list at random between runs of a mirror that is often killed, and compares the two after each whole run. */
export async function mirrorTrial({ stored, licences, database, name, rounds, run }) {
  const roll = dice(Number(process.env.SEED ?? 6));
  const add = () =>
    stored.addItem({ Title: `P${stored.lastId}`, Column3: `${roll(99)}`, VendorLookupId: roll(4) + 1 });
  for (let count = 0; count < 30; count++) add();
  const tally = { killed: 0, expired: 0, compared: 0 };

  for (let round = 1; round <= rounds; round++) {
    for (let edits = 4 + roll(8); edits > 0; edits--) {
      const ids = stored.items().map(({ id }) => id);
      const id = ids[roll(ids.length)];
      const edit = [
        add,
        () => stored.deleteItem(id),
        () => stored.editItem(id, { Column3: roll(6) === 0 ? "many" : `${roll(99)}` }),
        () => stored.editItem(id, { VendorLookupId: roll(5) || null }),
      ][roll(4)];
      edit();
    }
    if (round % 4 === 2) {
      stored.expireDeltaTokens();
      tally.expired++;
    }
    const survived = await run(round % 3 === 0 || round === rounds ? Number.POSITIVE_INFINITY : 3 + roll(12));
    if (!survived) {
      tally.killed++;
      continue;
    }
    const { rows } = await database.query("select record from mirror_items where list = $1 order by id", [
      name,
    ]);
    const records = await licences.findMany({ onInvalid: () => undefined });
    expect(rows.map(({ record }) => record)).toEqual(JSON.parse(JSON.stringify(records)));
    tally.compared++;
  }
  expect(Math.min(...Object.values(tally)), JSON.stringify(tally)).toBeGreaterThanOrEqual(3);
}
