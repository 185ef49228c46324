import { median, node, repeat } from "./support.js";

async function importTime(...modules) {
  const source = `const started = performance.now();
    await import("data:text/javascript,${modules.map((name) => `import '${import.meta.resolve(name)}';`).join("")}");
    console.log(String(performance.now() - started));`;
  return Number(await node("--input-type=module", "-e", source));
}

/** How long importing listwise takes, as a multiple of importing what it is built on. */
export async function measureImport(rounds) {
  const ratios = await repeat(
    rounds,
    async () =>
      (await importTime("../dist/index.js")) / (await importTime("zod", "@microsoft/microsoft-graph-client")),
  );
  return median(ratios);
}
