import { readFileSync, statSync } from "node:fs";
import { ConfigError } from "../errors.js";

/**
 * Reads a file as editors and PowerShell save it: UTF-8 or UTF-16, with or without a byte-order mark.
 *
 * @throws {@link ConfigError} if it is unreadable, larger than `maxBytes`, or in another encoding.
 */
export function readTextFile(path: string, maxBytes: number): string {
  let bytes: Buffer;
  try {
    const { size } = statSync(path);
    if (size > maxBytes) throw new Error(`it has ${size} bytes, and the limit is ${maxBytes}`);
    bytes = readFileSync(path);
  } catch (cause) {
    const { code, message } = cause as NodeJS.ErrnoException;
    const why = code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : message;
    throw new ConfigError(`Cannot read ${path}: ${why}.`, { cause });
  }
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    const before = new TextDecoder(encoding).decode(bytes).split("\uFFFD", 1)[0] ?? "";
    const line = before.split("\n").length;
    throw new ConfigError(`${path}:${line}: this is not ${encoding.toUpperCase()} text. Save it as UTF-8.`, {
      cause,
    });
  }
}

/** Without a mark, UTF-16 shows by the zero byte in its first character, which is ASCII in these files. */
function encodingOf([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || first === 0) return "utf-16be";
  return "utf-8";
}
