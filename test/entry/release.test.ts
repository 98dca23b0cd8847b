/** Replays calls that were recorded from released commits. Their results may gain fields, but never lose or change one. */
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { folderWith, LONG, whydl } from "../support/run.js";

/** A verdict's reason is a message, and the wording of those is not promised. */
const parsed = (text: string) => JSON.parse(text, (key, value) => (key === "reason" ? typeof value : value));
const linesOf = (text: string) => text.trimEnd().split("\n").map(parsed);

/** The results of a heuristic may get better, so only their fields and the types of those are promised. */
function fieldsOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.slice(0, 1).map(fieldsOf);
  if (typeof value !== "object" || value === null) return typeof value;
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, fieldsOf(member)]));
}

describe.for(["65fa228", "fd89d1a"])("release %s", (commit) => {
  const folder = `test/fixtures/release-${commit}`;
  const recorded = (file: string) => linesOf(readFileSync(join(folder, file), "utf8"));

  test.for(recorded("commands.jsonl").slice(0, LONG ? undefined : 3))("whydl $args", (call) => {
    const { args, status, stdout, promised } = call;
    const copy = folderWith();
    cpSync(folder, copy, { recursive: true });
    const now = whydl(args, copy);
    expect(now.status, now.stderr).toBe(status);
    if (promised === "status") return;
    if (promised === "fields") expect(fieldsOf(parsed(now.stdout))).toMatchObject(fieldsOf(parsed(stdout))!);
    else if (args.includes("json")) expect(parsed(now.stdout)).toMatchObject(parsed(stdout));
    else if (args.includes("jsonl") || args[0] === "batch") expect(linesOf(now.stdout)).toMatchObject(linesOf(stdout));
    else expect(now.stdout).toBe(stdout);
  });

  test("the library's calls", () => {
    const calls = recorded("calls.jsonl");
    const program = `
      import * as whydl from "${pathToFileURL(resolve("dist/index.js"))}";
      for (const { name, args, promised } of ${JSON.stringify(calls)}) {
        const outcome = await whydl[name](...args).then(
          (result) => ({ result }),
          ({ kind, diagnostics }) => ({ error: { kind, diagnostics } }),
        );
        console.log(JSON.stringify({ name, args, promised, ...outcome }));
      }`;
    const { stdout } = spawnSync(process.execPath, ["--input-type=module"], {
      cwd: folder,
      input: program,
      encoding: "utf8",
    });
    const promisedOf = (call: { promised?: string }) => (call.promised === "fields" ? fieldsOf(call) : call);
    expect(linesOf(stdout).map(promisedOf)).toMatchObject(calls.map(promisedOf));
  });
});
