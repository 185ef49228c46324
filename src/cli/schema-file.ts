import { resolve } from "node:path";
import { looksLikeUrl } from "../graph/address.js";
import * as listwise from "../index.js";
import { loadEnvFile } from "./env-file.js";
import { readSettings, type SiteFlags } from "./settings.js";
import { readTextFile } from "./text-file.js";

export const MAX_BYTES = 10_000_000;

/** Runs a TypeScript or JavaScript file, and gives the lists that it exports, alone or in an array or object. */
export async function loadSchemas(path: string): Promise<listwise.AnyList[]> {
  // PowerShell's ">" saves UTF-16, which a module loader would not read.
  const source = readTextFile(path, MAX_BYTES);
  const filename = resolve(path);
  const { createJiti } = await import("jiti");
  // The file gets this copy of listwise, so that it works where none is installed.
  const jiti = createJiti(filename, { fsCache: false, tsconfigPaths: true, virtualModules: { listwise } });
  let exported: unknown;
  try {
    exported = await jiti.evalModule(source, { filename, async: true, forceTranspile: true });
  } catch (cause) {
    const why = cause instanceof Error ? cause.message.replace(/\nRequire stack:.*/s, "") : String(cause);
    throw new listwise.ConfigError(`Cannot load ${path}: ${why}`, { cause });
  }
  const lists = [...new Set(listsIn(exported, 2))];
  if (lists.length > 0) return lists;
  throw new listwise.ConfigError(`${path} exports no list. Write "export const Tasks = defineList(…)".`);
}

function listsIn(value: unknown, depth: number): listwise.AnyList[] {
  if (typeof value !== "object" || value === null) return [];
  if (Object.hasOwn(value, "~model")) return [value as listwise.AnyList];
  return depth > 0 ? Object.values(value).flatMap((entry) => listsIn(entry, depth - 1)) : [];
}

/** The file's lists on the site. Where no site is set, a list that is named by its URL tells it. */
export async function connectSchemas(
  path: string,
  flags: SiteFlags,
): Promise<listwise.ListClient<listwise.AnyList>[]> {
  // The file may read settings of its own.
  loadEnvFile(".env");
  const lists = await loadSchemas(path);
  const url = lists.map(({ name }) => name).find(looksLikeUrl);
  const site = listwise.connect(
    readSettings(flags, flags.site || process.env.SHAREPOINT_SITE ? undefined : url),
  );
  return lists.map((list) => site.list(list));
}
