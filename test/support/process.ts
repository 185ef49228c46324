import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A folder for one test, in which `listwise` is installed and no `.env` of the developer's is found. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "listwise-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/listwise"), "junction");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
}

/** Runs Node with none of the developer's settings, so that it cannot reach their tenant. */
export function node(args, { cwd = scratchFolder(), env = {} } = {}) {
  const { PATH, SystemRoot, AZURE_TOKEN_CREDENTIALS } = process.env;
  const child = spawn(process.execPath, args, {
    cwd,
    env: { PATH, SystemRoot, AZURE_TOKEN_CREDENTIALS, ...env },
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
    });
  }
  const ended = new Promise((done) => child.on("close", (code, signal) => done({ code, signal, ...output })));
  /** The first match in standard output. */
  const prints = (pattern) =>
    new Promise((found, failed) => {
      const look = () => pattern.test(output.stdout) && found(pattern.exec(output.stdout)[0]);
      look();
      child.stdout.on("data", look);
      ended.then(({ stderr }) => failed(new Error(`It ended without printing ${pattern}: ${stderr}`)));
    });
  return Object.assign(ended, { child, prints });
}

const TSX = new URL("../../node_modules/tsx/dist/loader.mjs", import.meta.url).href;

export const script = (file, args = [], options = {}) =>
  node(["--import", TSX, resolve(ROOT, file), ...args], options);

export const cli = (args, options) => node([join(ROOT, "dist/cli/main.js"), ...args], options);
