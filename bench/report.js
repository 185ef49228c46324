import { availableParallelism, cpus } from "node:os";
import { median } from "./support.js";

const times = (ratio) => `${ratio.toFixed(ratio < 2 ? 2 : 1)}×`;
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

/** The median and the worst of several figures, marked where the median misses the target. */
function cell(values, [sense, target], show = times) {
  const middle = median(values);
  const worst = sense === "≥" ? Math.min(...values) : Math.max(...values);
  const missed = sense === "≥" ? middle < target : middle > target;
  return `${show(middle)}${values.length > 1 ? ` (${show(worst)})` : ""}${missed ? " **missed**" : ""}`;
}

function decoding({ sparse, full, sparseForbidden, fullForbidden }) {
  const row = (title, target, over, under, sets = [sparse, full]) => [
    title,
    `${target.join(" ")}×`,
    ...sets.map((runs) =>
      cell(
        runs.map((run) => run[over] / run[under]),
        target,
      ),
    ),
  ];
  return table(
    ["Decoding", "Target", "Sparse rows", "Full rows"],
    [
      row("Parsed items: speed over `z.compile`", ["≥", 2], "zodCompiled", "listwise"),
      row("Parsed items: speed over stringify + parse + zod", ["≥", 15], "stringifyZod", "listwise"),
      row("Parsed items: time over a hand-written mapper", ["≤", 1.5], "listwise", "byHand"),
      row("Code generation forbidden: speed over zod", ["≥", 2], "zod", "listwise", [
        sparseForbidden,
        fullForbidden,
      ]),
      row("Response text: time over `JSON.parse` alone", ["≤", 1.3], "listwiseText", "jsonParse"),
      row("Response text: speed over Kiota", ["≥", 6], "kiota", "listwiseText"),
      row("Date-only: time over date and time", ["≤", 2], "days", "instants"),
    ],
  );
}

function reading({ reads }) {
  const row = (title, name, least) => {
    const { ms, requests, bytes, units } = reads[name];
    const ratio = least ? [`≥ ${least}×`, cell([ms / reads.listwise.ms], ["≥", least])] : ["", ""];
    return [title, ...ratio, requests, (bytes / 1e6).toFixed(0), units];
  };
  return table(
    ["Reading 100,000 items", "Target", "listwise's speed over it", "Requests", "MB", "Resource units"],
    [
      row("listwise", "listwise"),
      row("Graph client's `PageIterator`", "graph", 5),
      row("`@pnp/graph`", "pnp", 5),
      row("`PageIterator`, tuned by hand", "graphTuned", 1),
      row("`@pnp/graph`, tuned by hand", "pnpTuned", 1),
    ],
  );
}

function others({ streams, writes, importing, types }) {
  const row = (title, target, values, unit = "×", show = times) => [
    title,
    target.join(" ") + unit,
    cell(values, target, show),
  ];
  const growth = (of) => streams.map(([small, large]) => of(large) / of(small));
  return table(
    ["Other work", "Target", "Result"],
    [
      row(
        "1,000,000 items through `stream`: peak memory",
        ["≤", 200],
        streams.map(([, large]) => large.megabytes),
        " MB",
        (size) => `${size.toFixed(0)} MB`,
      ),
      row(
        "The same: peak memory over that for 100,000",
        ["≤", 1.2],
        growth(({ megabytes }) => megabytes),
      ),
      row(
        "The same: time per item over that for 100,000",
        ["≤", 1.2],
        growth(({ ms, count }) => ms / count),
      ),
      row("500 creates: speed over a loop of POSTs", ["≥", 10], [writes.loop.ms / writes.listwise.ms]),
      row("Import: time over zod and the Graph client alone", ["≤", 1.3], [importing]),
      row("Type instantiations for 300 columns over 150", ["≤", 2], [types[1] / types[0]]),
    ],
  );
}

export function toMarkdown(results) {
  const machine = `Node ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0].model.trim()}`;
  return [
    `${machine}. In brackets is the worst of several processes.`,
    decoding(results),
    reading(results),
    others(results),
  ].join("\n\n");
}
