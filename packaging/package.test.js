import { deepEqual, equal, match } from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { runInNewContext } from "node:vm";
import { build } from "esbuild";
import { demoTenant } from "../dist/testing/index.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "listwise-package-"));
after(() => rmSync(scratch, { recursive: true, force: true }));

// Under "npm --prefix", npm's own variables would point the installs below back at this folder.
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_.*prefix$/i.test(name)));
function run(cwd, command, ...args) {
  try {
    return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
  } catch ({ message, stdout }) {
    throw new Error(`${message}\n${stdout}`);
  }
}
const tool = (name) => join(ROOT, "packaging/node_modules/.bin", name);

run(ROOT, "npm", "pack", "--pack-destination", scratch);
const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const tarball = join(scratch, `listwise-${version}.tgz`);

/** A repository of the files as they are now, committed or not. */
function gitUrl() {
  const folder = join(scratch, "repository");
  const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((file) => file && existsSync(join(ROOT, file))))
    cpSync(join(ROOT, file), join(folder, file));
  run(folder, "git", "init");
  run(folder, "git", "add", ".");
  run(folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "test");
  return `git+${pathToFileURL(folder)}`;
}

for (const [name, source] of [
  ["a tarball", () => tarball],
  ["a git URL", gitUrl],
]) {
  test(`installed from ${name}, it compiles without the DOM, and runs from ESM, CommonJS and the shell`, () => {
    const project = mkdtempSync(join(scratch, "project-"));
    cpSync(join(ROOT, "packaging/consumer"), project, { recursive: true });
    writeFileSync(join(project, "package.json"), "{}");
    run(project, "npm", "install", "--no-audit", "--no-fund", source(), "zod@4", "@types/node@20");
    // TypeScript 5, then the one that builds the package.
    for (const tsc of [tool("tsc"), join(ROOT, "node_modules/.bin/tsc")]) run(project, tsc);
    for (const file of ["out/esm.mjs", "out/commonjs.cjs"])
      equal(run(project, process.execPath, file), '[{"id":"1","size":65}]\n');

    writeFileSync(join(project, "items.json"), '{"value":[{"id":"1","fields":{"Size":"65"}}]}');
    const command = join(project, "node_modules/.bin/listwise");
    match(run(project, command, "pull", "--from", "items.json"), /size: col.integer/);
  });
}

test("publint and attw find nothing", () => {
  run(ROOT, tool("publint"), "run", tarball, "--strict");
  // The package is ESM, which every Node that it supports can require.
  run(ROOT, tool("attw"), tarball, "--profile", "esm-only");
});

test("the root entry bundles for a browser, and reads a list there with the caller's client", async () => {
  const contents = `import { Client } from "@microsoft/microsoft-graph-client";
    import { col, connect, defineList } from "./dist/index.js";
    const client = Client.initWithMiddleware({ authProvider: { getAccessToken: async () => token } });
    const site = connect({ site: "https://contoso.sharepoint.com/sites/it", client });
    globalThis.result = site.list(defineList("Vendors", { name: col.text("Title") })).get(1);`;
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    platform: "browser",
    write: false,
  });
  const { fetch, credential } = demoTenant();
  const web = { URL, URLSearchParams, Headers, Request, Response, AbortController, TextDecoder, TextEncoder };
  const page = {
    ...web,
    setTimeout,
    clearTimeout,
    atob,
    btoa,
    performance,
    fetch,
    ...(await credential.getToken()),
  };
  runInNewContext(outputFiles[0].text, page);
  deepEqual({ ...(await page.result) }, { id: "1", name: "Fabrikam" });
});
