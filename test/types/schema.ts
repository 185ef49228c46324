import { type CreateOf, col, defineList, type PatchOf, type RecordOf } from "listwise";
import { expectTypeOf } from "vitest";
import { z } from "zod";

export const People = defineList("People", {
  name: col.text("Title").required(),
  team: col.lookup("Team", () => Teams),
  boss: col.lookup("Boss", () => People),
});
export const Teams = defineList("Teams", {
  name: col.text("Title").required("write"),
  members: col.lookup("Members", () => People).many(),
});

export const Things = defineList("Things", {
  title: col.text("Title").required(),
  size: col.integer("Size").default(0),
  big: col.bigint("Big"),
  on: col.boolean("On"),
  day: col.date("Day"),
  at: col.dateTime("At"),
  state: col.choice("State", { open: "Open", onHold: "On hold" }),
  tags: col.choice("Tags", ["a", "b"]).many(),
  buyer: col.person("Buyer"),
  owners: col.person("Owners").many(),
  settings: col.json("Settings", z.object({ retries: z.number() })),
  length: col.text("Code").pipe(z.string().transform((text) => text.length)),
  term: col.term("Term"),
  etag: col.etag(),
});

expectTypeOf<RecordOf<typeof Things>>().toEqualTypeOf<{
  id: string;
  title: string;
  size: number;
  big: bigint | null;
  on: boolean | null;
  day: string | null;
  at: Date | null;
  state: "open" | "onHold" | null;
  tags: ("a" | "b")[];
  buyer: { id: string; name: string | null } | null;
  owners: { id: string; name: string | null; email: string | null }[];
  settings: { retries: number } | null;
  length: number | null;
  term: { id: string; label: string | null } | null;
  etag: string;
}>();
expectTypeOf<RecordOf<typeof Teams>>().toEqualTypeOf<{
  id: string;
  name: string | null;
  members: { id: string; label: string | null }[];
}>();

const Open = defineList("L", { state: col.choice("State", ["A"], { allowOthers: true }) });
expectTypeOf<Extract<RecordOf<typeof Open>["state"], "A">>().toEqualTypeOf<"A">();
Open.encode({ state: "other" });

const Assets = defineList("Assets", {}).variants({
  Software: { seats: col.integer("Seats") },
  Hardware: { serial: col.text("Serial") },
});
expectTypeOf<RecordOf<typeof Assets>>().toEqualTypeOf<
  | { id: string; contentType: "Software"; seats: number | null }
  | { id: string; contentType: "Hardware"; serial: string | null }
>();
expectTypeOf(Things.map(({ title }) => new URL(title)).decode({})).toEqualTypeOf<URL>();

export const creates: CreateOf<typeof Things>[] = [
  { title: "a", buyer: "ada@contoso.com", owners: [{ id: "1" }], big: null },
  // @ts-expect-error a required column is missing
  { size: 1 },
];
export const patches: PatchOf<typeof Things>[] = [
  { size: null, day: undefined },
  // @ts-expect-error a required column cannot be cleared
  { title: null },
  // @ts-expect-error read-only
  { etag: "x" },
  // @ts-expect-error a one-way transform is read-only
  { length: 1 },
  // @ts-expect-error Graph cannot write terms
  { term: null },
  // @ts-expect-error the code name is the value
  { state: "Open" },
];
// @ts-expect-error a schema of numbers does not take text
col.text("X").pipe(z.number());
