/** The one place where inputs are opened. No call here blocks, because a blocked thread cannot be stopped. */
import { closeSync, constants, fstatSync, openSync, readSync, statSync } from "node:fs";
import type * as net from "node:net";
import type * as tty from "node:tty";
import type * as zlib from "node:zlib";
import { Stopped, type Context } from "../../base/context.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { requireLazily } from "../../base/package.js";

export interface Bytes {
  content: Buffer;
  /** Packs other content as this was packed. */
  pack(content: Uint8Array): Uint8Array;
}

const CHUNK = 2 ** 20;
const WAIT_MILLISECONDS = 2;
const READ_FAULTS: Record<string, string> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};
const sleeper = new Int32Array(new SharedArrayBuffer(4));

export function isStandardInput(path: string): boolean {
  return path === "-" || path === "/dev/stdin";
}

/** Standard input, or what a shell makes of `<(...)`. */
export function isNameless(path: string): boolean {
  return isStandardInput(path) || /^\/(?:dev|proc\/self)\/fd\/\d+$/.test(path);
}

export function nameOf(path: string): string {
  return isStandardInput(path) ? "<stdin>" : path;
}

export function tooLarge(path: string, maxBytes: number, at?: Span): WhydlError {
  const message = `${nameOf(path)} holds over ${maxBytes / 2 ** 20} MiB, which is the limit for this kind of file`;
  return failure("limit", message, "keep large data in tables, and only the rows and columns that matter", at);
}

/** The content of a file, a pipe or standard input, unpacked if it is gzip. */
export function readBytes(path: string, maxBytes: number, context: Context, at?: Span): Bytes {
  let descriptor = 0;
  try {
    descriptor = open(path);
    const content = readAll(descriptor, path, maxBytes, context);
    if (!content) throw tooLarge(path, maxBytes, at);
    // A command that failed upstream leaves an empty pipe, which must not pass for a table without faults.
    if (content.length === 0 && isNameless(path))
      throw refusal(`${nameOf(path)} is empty`, "check the command that writes to it; it can be read only once", at);
    return content[0] === 0x1f && content[1] === 0x8b ? gunzip(content, maxBytes) : { content, pack: (same) => same };
  } catch (error) {
    if (error instanceof WhydlError || error instanceof Stopped) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") throw tooLarge(path, maxBytes, at);
    if (code.startsWith("Z_")) throw refusal(`${nameOf(path)} is damaged gzip: ${message}`, "it may be cut short", at);
    if (error instanceof RangeError) throw error;
    const place = at ? "the path is relative to the file that names it" : "check the path";
    const hint = path.includes("*")
      ? "patterns are not expanded; for the parts of a Parquet table, name their folder"
      : place;
    throw refusal(`cannot read ${nameOf(path)}: ${READ_FAULTS[code] ?? message}`, hint, at);
  } finally {
    if (descriptor > 0) closeSync(descriptor);
  }
}

function open(path: string): number {
  const flags = constants.O_RDONLY | constants.O_NONBLOCK;
  if (!isStandardInput(path)) {
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) throw new Error("it is a device");
    return openSync(path, flags);
  }
  if (process.platform === "win32") return 0;
  if ((requireLazily("node:tty") as typeof tty).isatty(0)) return openSync("/dev/stdin", flags);
  const stats = fstatSync(0);
  // Node has no fcntl, but wrapping a descriptor in a socket makes it non-blocking. Standard input is never closed.
  if (stats.isFIFO() || stats.isSocket())
    new (requireLazily("node:net") as typeof net).Socket({ fd: 0, readable: false, writable: false }).destroy();
  return 0;
}

/** Undefined if there is too much. */
function readAll(descriptor: number, path: string, maxBytes: number, context: Context): Buffer | undefined {
  const stats = fstatSync(descriptor);
  if (stats.size > maxBytes) return undefined;
  // Until its first writer comes, a named pipe reads as if it had ended.
  let awaitsWriter = stats.isFIFO() && !isNameless(path);
  const full: Buffer[] = [];
  let buffer = Buffer.allocUnsafe(stats.isFile() ? stats.size + 1 : CHUNK);
  for (let filled = 0, total = 0; total <= maxBytes; context.check()) {
    if (filled === buffer.length) {
      full.push(buffer);
      [buffer, filled] = [Buffer.allocUnsafe(CHUNK), 0];
    }
    const count = readSome(descriptor, buffer.subarray(filled, filled + 16 * CHUNK));
    if (count === 0 && !awaitsWriter)
      return full.length === 0 ? buffer.subarray(0, filled) : Buffer.concat([...full, buffer], total);
    awaitsWriter &&= count === 0;
    if (!count) Atomics.wait(sleeper, 0, 0, WAIT_MILLISECONDS);
    filled += count ?? 0;
    total += count ?? 0;
  }
  return undefined;
}

/** Undefined while the writer is silent. */
function readSome(descriptor: number, into: Buffer): number | undefined {
  try {
    return readSync(descriptor, into, 0, into.length, null);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "EOF") return 0;
    if (code === "EAGAIN" || code === "EINTR") return undefined;
    throw error;
  }
}

function gunzip(packed: Buffer, maxBytes: number): Bytes {
  const { gunzipSync, gzipSync } = requireLazily("node:zlib") as typeof zlib;
  // The file ends with its unpacked size. One chunk of that size spares a copy of everything.
  const stated = packed.length < 4 ? 0 : packed.readUInt32LE(packed.length - 4);
  const chunkSize = Math.max(CHUNK, Math.min(stated + 1, maxBytes, 100 * packed.length));
  return { content: gunzipSync(packed, { chunkSize, maxOutputLength: maxBytes }), pack: (other) => gzipSync(other) };
}
