import { connectSchemas } from "../schema-file.js";
import type { SiteFlags } from "../settings.js";
import { counted, report, say } from "../terminal.js";

export async function push(path: string, flags: SiteFlags & { readonly yes?: boolean }): Promise<void> {
  // A lookup's target is planned with the list that points to it, and again by itself.
  const shown = new Set<string>();
  let changes = 0;
  for (const client of await connectSchemas(path, flags)) {
    for (const { action, list, column, description } of await client.provision({ dryRun: !flags.yes })) {
      const line = `${list}${column ? `, column ${column}` : ""}: ${description}`;
      if (shown.has(line)) continue;
      shown.add(line);
      if (action === "manual") report("yellow", "!", line);
      else report("green", "+", line);
      changes += Number(action !== "manual");
    }
  }
  if (changes === 0) say("Nothing to create.");
  else if (flags.yes) say(`Made ${counted(changes, "change")}.`);
  else say(`Nothing was changed. Add --yes to make ${counted(changes, "change")}.`);
  if (shown.size > changes) say("What is marked ! has to be done in SharePoint or in the schema.");
}
