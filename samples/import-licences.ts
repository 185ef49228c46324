// Imports 500 made-up licences, matched by product name. Run it with `npm run sample:import`.
// On a real tenant it only shows what it would do, unless you add `-- --yes`.
import type { CreateOf, WriteProgress } from "listwise";
import { Licences } from "./lists.js";
import { runSample } from "./support/run.js";

const rows: CreateOf<typeof Licences>[] = Array.from({ length: 500 }, (_, at) => ({
  product: `Imported product ${at + 1}`,
  active: at % 5 !== 0,
  // One row is bad on purpose, and stops no other.
  seats: at === 41 ? -1 : at,
  expires: new Date(Date.UTC(2030, 0, 1 + at)).toISOString().slice(0, 10),
  status: "Open",
}));

function summary({ done, total, created, updated, unchanged, failed, unknown }: WriteProgress): string {
  return `${done}/${total}: ${created} created, ${updated} updated, ${unchanged} unchanged, ${failed} failed, ${unknown} unknown`;
}

await runSample(async ({ site, fake }) => {
  const dryRun = !fake && !process.argv.includes("--yes");
  fake?.fault({ kind: "throttle", rate: 0.1 });

  for (const title of dryRun ? ["Dry run (add -- --yes to write)"] : ["First run", "Second run"]) {
    let line = "";
    const results = await site.list(Licences).upsertMany(rows, {
      by: "product",
      dryRun,
      onProgress(progress) {
        line = `${title}: ${summary(progress)}`;
        if (process.stderr.isTTY) process.stderr.write(`\r${line}`);
      },
    });
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    console.log(line);
    for (const [at, { error }] of results.entries())
      if (error) console.log(`  Row ${at + 1}: ${error.message}`);
  }
});
