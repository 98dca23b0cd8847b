/** Replays calls that were recorded from a released commit. Their results may gain fields, but never lose or change one. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { LONG, whydl } from "../support/run.js";

const FOLDER = "test/fixtures/release-65fa228";

/** A verdict's reason is a message, and the wording of those is not promised. */
const parsed = (text: string) => JSON.parse(text, (key, value) => (key === "reason" ? typeof value : value));
const linesOf = (text: string) => text.trimEnd().split("\n").map(parsed);
const recorded = (file: string) => linesOf(readFileSync(join(FOLDER, file), "utf8"));

test.for(recorded("commands.jsonl").slice(0, LONG ? undefined : 4))("whydl $args", ({ args, status, stdout }) => {
  const now = whydl(args, FOLDER);
  expect(now.status, now.stderr).toBe(status);
  if (args.includes("json")) expect(parsed(now.stdout)).toMatchObject(parsed(stdout));
  else if (args.includes("jsonl")) expect(linesOf(now.stdout)).toMatchObject(linesOf(stdout));
  else expect(now.stdout).toBe(stdout);
});

test("the library's calls", () => {
  const calls = recorded("calls.jsonl");
  const program = `
    import * as whydl from "${pathToFileURL(resolve("dist/index.js"))}";
    for (const { name, args } of ${JSON.stringify(calls)}) {
      const outcome = await whydl[name](...args).then(
        (result) => ({ result }),
        ({ kind, diagnostics }) => ({ error: { kind, diagnostics } }),
      );
      console.log(JSON.stringify({ name, args, ...outcome }));
    }`;
  const { stdout } = spawnSync(process.execPath, ["--input-type=module"], {
    cwd: FOLDER,
    input: program,
    encoding: "utf8",
  });
  expect(linesOf(stdout)).toMatchObject(calls);
});
