/** Writing files safely: all at once, and never over an input. */
import {
  closeSync,
  existsSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import { WhydlError } from "../../base/diagnostics/error.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Spec } from "../../model/rules.js";

export function inputPaths({ inputs, db }: Spec): string[] {
  return [
    ...inputs.files.map(({ path }) => path),
    ...inputs.databases,
    ...[...db.relations.values()].map(({ table }) => table?.path),
  ].filter((path) => path !== undefined);
}

/** By device and inode, so that links and other spellings of a path are seen through. */
function identity(path: string): string | undefined {
  const stats = existsSync(path) ? statSync(path, { bigint: true }) : undefined;
  return stats && `${stats.dev}:${stats.ino}`;
}

export function refuseToOverwrite(targets: string[], inputs: string[]): void {
  const protectedFiles = new Set(inputs.map(identity));
  for (const target of targets.filter((path) => existsSync(path))) {
    if (protectedFiles.has(identity(target)))
      throw refusal(`${target} is an input, and inputs are never overwritten`, "write somewhere else");
    if (!statSync(target).isFile()) throw refusal(`${target} exists and is not a plain file`, "write somewhere else");
  }
}

export function cannotWrite(path: string, error: unknown): WhydlError {
  return refusal(
    `cannot write ${path}: ${(error as Error).message}`,
    "check the path, its permissions and the free space",
  );
}

export function guardingWrites<Result>(path: string, write: () => Result): Result {
  try {
    return write();
  } catch (error) {
    if (error instanceof WhydlError || !(error as NodeJS.ErrnoException).syscall) throw error;
    throw cannotWrite(path, error);
  }
}

/** A replacement is open to the same people as the file it replaces. */
function inheritAccess(descriptor: number, replaced: string): void {
  const stats = statSync(replaced, { throwIfNoEntry: false });
  if (!stats) return;
  // Only root may give a file away, and only a member may choose its group. Another group must not gain its rights.
  const keepsGroup = [stats.uid, -1].some((owner) => {
    try {
      fchownSync(descriptor, owner, stats.gid);
      return true;
    } catch {
      return false;
    }
  });
  fchmodSync(descriptor, stats.mode & (keepsGroup ? 0o777 : 0o707));
}

/** A new folder appears whole, by one rename. In an existing one, each file is replaced whole once all are written. */
export function writeAtomically(folder: string, files: Map<string, Uint8Array | string>, inputs: string[]): void {
  guardingWrites(folder, () => {
    refuseToOverwrite(
      [...files.keys()].map((name) => join(folder, name)),
      inputs,
    );
    const exists = existsSync(folder);
    const home = exists ? folder : dirname(resolve(folder));
    mkdirSync(home, { recursive: true });
    const scratch = mkdtempSync(join(home, ".whydl-"));
    try {
      const staged = join(scratch, "files");
      mkdirSync(staged);
      for (const [name, content] of files) {
        const descriptor = openSync(join(staged, name), "wx");
        try {
          writeFileSync(descriptor, content);
          inheritAccess(descriptor, join(folder, name));
          fsyncSync(descriptor);
        } finally {
          closeSync(descriptor);
        }
      }
      if (exists) for (const name of files.keys()) renameSync(join(staged, name), join(folder, name));
      else renameSync(staged, folder);
    } finally {
      rmSync(scratch, { recursive: true, force: true });
    }
  });
}
