// Measures listwise beside its peers. --write puts the result in docs/; --quick only shows that it all runs.
import { readFileSync, writeFileSync } from "node:fs";
import { drawChart } from "./chart.js";
import { measureNetwork } from "./network.js";
import { toMarkdown } from "./report.js";
import { measureImport } from "./startup.js";
import { node, pathOf, repeat } from "./support.js";
import { measureTypes } from "./types.js";

const quick = process.argv.includes("--quick");
const [processes, runs] = quick ? [1, 1] : [5, 20];
const network = quick
  ? { items: 2000, creates: 40, latency: 1, rounds: 1 }
  : { items: 100_000, creates: 500, latency: 50, rounds: 3 };

function step(title, work) {
  console.error(`${title}…`);
  return work();
}
const decode = (rows, ...flags) =>
  repeat(processes, async () => JSON.parse(await node(...flags, "decode.js", runs, rows)));
const FORBIDDEN = "--disallow-code-generation-from-strings";

const results = {
  sparse: await step("Decoding sparse rows", () => decode("sparse")),
  full: await step("Decoding full rows", () => decode("full")),
  sparseForbidden: await step("Decoding without generated code", () => decode("sparse", FORBIDDEN)),
  fullForbidden: await decode("full", FORBIDDEN),
  importing: await step("Importing", () => measureImport(3 * processes)),
  types: await step("Type checking", async () => [await measureTypes(150), await measureTypes(300)]),
  ...(await step("Reading, creating and streaming", () => measureNetwork(network))),
};

const markdown = toMarkdown(results);
console.log(markdown);
if (process.argv.includes("--write") && !quick) {
  const page = pathOf("../docs/performance.md");
  const marked = /(?<=<!-- results -->).*(?=<!-- end -->)/s;
  writeFileSync(
    page,
    readFileSync(page, "utf8").replace(marked, () => `\n\n${markdown}\n\n`),
  );
  writeFileSync(pathOf("../docs/performance.svg"), drawChart(results));
}
