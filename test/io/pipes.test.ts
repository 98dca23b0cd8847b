import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { CLI, folderWith } from "../support/run.js";

const STOCK = "bin,item\n7,bolt\n7,nut\n";
const command = (file: string, ...flags: string[]) => [
  CLI,
  "causes",
  file,
  "--key",
  "bin",
  "--format",
  "json",
  ...flags,
];

function start(file: string, ...flags: string[]) {
  const child = spawn(process.execPath, command(file, ...flags));
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (output += chunk));
  return { child, ended: once(child, "close").then(([status]) => [status as number, output]) };
}

function namedPipe() {
  const path = join(folderWith(), "t.csv");
  execFileSync("mkfifo", [path]);
  return path;
}

test("standard input is a table, also when it is packed, and an error when it is empty", () => {
  const read = (input: Uint8Array | string) => spawnSync(process.execPath, command("-"), { input, encoding: "utf8" });
  expect(JSON.parse(read(gzipSync(STOCK)).stdout).results[0].causes).toMatchObject([
    { id: "stdin#1" },
    { id: "stdin#2" },
  ]);
  const { status, stdout, stderr } = read("");
  expect([status, stdout + stderr]).toEqual([2, expect.stringContaining("<stdin> is empty")]);
});

describe.skipIf(process.platform === "win32")("a read that waits", () => {
  test.each([
    ["standard input", () => "-"],
    ["a named pipe with no writer", namedPipe],
  ])("for %s ends at the timeout", async (_, file) => {
    expect(await start(file(), "--timeout", "0.5").ended).toEqual([3, expect.stringMatching(/time/)]);
  });

  test("ends on Ctrl-C, and gives no verdict on the rows so far", async () => {
    const path = namedPipe();
    const { child, ended } = start(path);
    // Opening a pipe for writing waits until its reader has it open.
    const writer = await open(path, "w");
    await writer.write("bin,item\n7,bolt\n");
    child.kill("SIGINT");
    const [status, output] = await ended;
    await writer.close();
    expect([status, output]).toEqual([3, expect.stringContaining(`"stopped":"interrupt","results":[]`)]);
  });

  test("takes all that a late writer sends", async () => {
    const path = namedPipe();
    const { ended } = start(path);
    const writer = await open(path, "w");
    for (const line of STOCK.split(/(?<=\n)/)) await writer.write(line);
    await writer.close();
    expect(await ended).toEqual([0, expect.stringContaining("t#2")]);
  });
});
