import type { CheckResult } from "../../index.js";
import { connectSchemas } from "../schema-file.js";
import type { SiteFlags } from "../settings.js";
import { counted, report } from "../terminal.js";

const DRIFT = 2;

export async function check(path: string, flags: SiteFlags & { readonly json?: boolean }): Promise<void> {
  const results: CheckResult[] = [];
  for (const list of await connectSchemas(path, flags)) results.push(await list.check());
  if (!results.every(({ fits }) => fits)) process.exitCode = DRIFT;
  if (flags.json) return void process.stdout.write(`${JSON.stringify(results, null, 2)}\n`);

  for (const { list, fits, differences } of results) {
    if (fits) report("green", "✓", `${list} fits`);
    else report("red", "✗", `${list}: ${counted(differences.length, "difference")}`);
    for (const { key, column, message } of differences) {
      const place = key ? `${key} (column ${column}): ` : column && `column ${column}: `;
      report("red", "  -", place + message);
    }
  }
}
