// tsc checks the source and writes the types. The code is bundled, because loading it as 130 small
// modules took as long as loading zod and the Graph client together.
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
await build({
  entryPoints: ["src/index.ts", "src/testing/index.ts", "src/testing/msw.ts", "src/cli/main.ts"],
  outdir: "dist",
  bundle: true,
  // The entries must share one copy of each error class.
  splitting: true,
  format: "esm",
  target: "node20.19",
  packages: "external",
});
