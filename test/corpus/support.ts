import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

/** The recorded payloads are other people's, so they are read in place and never copied here. */
export const CORPUS = process.env.CORPUS ?? "../shared/corpus";

export const load = (file) => JSON.parse(readFileSync(join(CORPUS, file), "utf8"));

export const files = readdirSync(CORPUS, { recursive: true })
  .filter((file) => file.endsWith(".json"))
  .sort();
