import { col, connect, defineList } from "listwise";
import { describe, expect, it } from "vitest";
import { emptySite } from "./support.js";

const Teams = defineList("Teams", { name: col.text("Title") });
const Tasks = defineList("Tasks", {
  title: col.text("Title"),
  status: col.choice("Status", { open: "Open", done: "Done" }),
  due: col.date("Due").indexed(),
  code: col.text("Code").unique(),
  team: col.lookup("Team", () => Teams),
  created: col.dateTime("Created"),
});

function fitting() {
  const made = emptySite();
  made.live.addList({ title: "Teams" });
  const list = made.live.addList({
    title: "Tasks",
    columns: [
      { name: "Status", choice: { choices: ["Open", "Done"] } },
      { name: "Due", dateTime: { format: "dateOnly" }, indexed: true },
      { name: "Code", enforceUniqueValues: true },
      { name: "Team", lookup: { listId: "Teams" } },
      { name: "Notes" },
    ],
  });
  return { ...made, list };
}

describe("check", () => {
  it("finds nothing in a list that fits, and reads no item", async () => {
    const { site, tenant, writes } = fitting();
    expect(await site.list(Tasks).check()).toEqual({ list: "Tasks", fits: true, differences: [] });
    expect(writes()).toEqual([]);
    expect(tenant.requests.filter(({ path }) => path.includes("/items"))).toEqual([]);
  });

  it.each([
    ["Due", { boolean: {} }, "retyped", /yes\/no/],
    ["Status", { choice: { choices: ["Open"] } }, "choices", /does not offer "Done"/],
    ["Status", { choice: { choices: ["Open", "Done", "Late"] } }, "choices", /also offers "Late"/],
    ["Status", { choice: { allowTextEntry: true } }, "choices", /allowOthers/],
    ["Status", { choice: { displayAs: "checkBoxes" } }, "retyped", /\.many\(\)/],
    ["Status", { required: true }, "required", /\.required\(\)/],
    ["Notes", { required: true }, "required", /schema lacks it/],
    ["Status", { readOnly: true }, "read-only", /\.readOnly\(\)/],
    ["Due", { indexed: false }, "missing-index", /no index/],
    ["Code", { enforceUniqueValues: false }, "not-unique", /duplicate/],
  ])(
    "reports %s changed by %j, also on a list that was used before",
    async (column, patch, kind, message) => {
      const { site, list } = fitting();
      await site.list(Tasks).findMany();
      list.updateColumn(column, patch);
      expect(await site.list(Tasks).check()).toMatchObject({
        fits: false,
        differences: [{ kind, column, message: expect.stringMatching(message) }],
      });
    },
  );

  it("reports every difference at once", async () => {
    const { site, list, live } = fitting();
    list.removeColumn("Due");
    list.updateColumn("Team", { lookup: { listId: live.addList({ title: "Other" }).id } });
    const { differences } = await site.list(Tasks).check();
    expect(differences.map(({ kind, key }) => [kind, key])).toEqual([
      ["missing-column", "due"],
      ["retyped", "team"],
    ]);
  });

  it("does not ask for a required column that SharePoint fills in", async () => {
    const { site, list } = fitting();
    list.updateColumn("Notes", { required: true, defaultValue: { value: "none" } });
    expect((await site.list(Tasks).check()).fits).toBe(true);
  });

  it("takes a missing list for a difference, and a missing site for an error", async () => {
    const { site, tenant } = emptySite();
    expect((await site.list(Tasks).check()).differences).toMatchObject([{ kind: "missing-list" }]);
    const { fetch, credential } = tenant;
    const elsewhere = connect({ site: `https://${tenant.host}/sites/none`, fetch, credential });
    await expect(elsewhere.list(Tasks).check()).rejects.toThrow(/no site/);
  });
});

it("a variant without its content type is a difference, and a step of every provisioning", async () => {
  const { site, live } = emptySite();
  live.addList({ title: "Assets", contentTypes: [{ id: "0x0100AB", name: "Software" }] });
  const assets = site.list(
    defineList("Assets", {}).variants({ Software: {}, Hardware: {} }, { fallback: "Other" }),
  );
  expect((await assets.check()).differences).toMatchObject([
    { kind: "missing-content-type", message: expect.stringContaining("Hardware") },
  ]);
  expect(await assets.provision()).toMatchObject([
    { action: "manual", description: 'add the content types "Hardware" in SharePoint.' },
  ]);
});
