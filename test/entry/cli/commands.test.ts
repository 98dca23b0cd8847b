import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeWorkload } from "../../../bench/workloads.js";
import { widthOf } from "../../../src/present/text/text.js";
import { CLI, folderWith, LONG, longTest, whydl } from "../../support/run.js";

const FIRST = "examples/paper/example-01.dl";
const json = (...args: string[]) => JSON.parse(whydl([...args, "--format", "json"]).stdout);
const flowing = (text: string) => text.replace(/\s+/g, " ");

test("causes are sorted by size, then in input order", () => {
  const causes = [
    ["s(a3)", 1],
    ["r(a4,a3)", 2],
    ["r(a3,a3)", 2],
    ["s(a4)", 2],
  ].map(([id, size]) => ({ id, size, responsibility: 1 / Number(size), exact: true }));
  expect(json("causes", FIRST)).toEqual({
    complete: true,
    results: [{ query: "q", holds: true, smallest: 1, causes }],
  });
  expect(json("causes", FIRST, "--tuple", "s( a4 )").results[0].causes).toEqual([
    { ...causes[3], contingency: ["r(a3,a3)"] },
  ]);
});

longTest("a cut list says so, in every format", () => {
  const cut = (format: string) => whydl(["conflicts", FIRST, "--limit", "1", "--format", format]);
  expect(JSON.parse(cut("json").stdout)).toMatchObject({ complete: false, sets: { length: 1 } });
  expect(cut("jsonl").stdout).toMatch(/^\[.*\]\n\{"complete":false\}\n$/);
  expect(cut("csv")).toMatchObject({ status: 0, stderr: expect.stringContaining("The list stops at its limit") });
  expect(cut("dot").stdout).toContain("Only 1 of the conflicts");
  expect(cut("table").stdout).toContain("More than 1 minimal conflict");
  expect(json("repairs", FIRST, "--limit", "3").complete).toBe(true);
});

longTest.each([
  [["verify", FIRST, "--remove", "s(a3)"], 0, ""],
  [["verify", FIRST, "--remove", "s(a4)"], 1, ""],
  [["causes", "missing.dl"], 2, "there is no such file"],
  [["causes", FIRST, "--top", "0"], 2, "positive whole number"],
  [["causes", FIRST, "--query", "qq"], 2, "--query:1:4"],
  [["couses", FIRST], 2, "Did you mean causes?"],
  [["repairs", FIRST, "--count", "--write", "x"], 2, "cannot be combined"],
  [["causes", FIRST, "--max-witnesses", "1"], 3, "--max-witnesses"],
  [["repairs", FIRST, "--check", "--limit", "1"], 0, "agree"],
  [[], 2, "Usage"],
])("%j exits with %i", (args, status, words) => {
  const done = whydl(args);
  expect([done.status, done.stderr]).toEqual([status, expect.stringContaining(words)]);
  expect(done.stderr).not.toMatch(/\n\s+at /);
});

test("it says plainly when there is nothing to explain", () => {
  const folder = folderWith({ "a.dl": "p(a). r(b). x(b). #exogenous x. q :- p(X), r(X). given :- x(b). ?- q." });
  expect(whydl(["causes", "a.dl"], folder).stdout).toMatch(/^q is false\.\n/);
  expect(whydl(["causes", "a.dl", "--query", "given"], folder).stdout).toMatch(/nothing is a cause.*x\(b\).*exogenous/);
});

test("the story of a tuple shows its row, its rule, the clash, a contingency set and what is left", () => {
  const story = flowing(whydl(["causes", "staff.dl", "--violations", "--tuple", "staff#5"], "examples/staff").stdout);
  for (const part of [
    "name Elif",
    "responsibility 1/4",
    "staff.dl:4 #fd staff: zip -> city.",
    'city is "Hamburg", as in 2 of the 3 rows with this zip; 1 says "Bremen"',
    "set staff#3, staff#6,",
    "is left",
  ])
    expect(story).toContain(part);
});

longTest.each([
  ["r(c)", [], "It takes part in no violation"],
  ["x(a)", [], "It is exogenous"],
  ["s(a)", [], "this is enough without it: r(a), x(a)"],
  ["r(b)", ["--semantics", "global"], "because of the priorities"],
  ["r(b)", ["--above", "1/2"], "below what --above"],
])("the story says why %s is no cause with %j", (tuple, flags, words) => {
  const folder = folderWith({
    "a.dl": "r(a). r(b). r(c). s(a). s(b). x(a). #exogenous x. :- r(X), s(X). :- r(X), x(X). #prefer r(X) > s(X).",
  });
  expect(flowing(whydl(["causes", "a.dl", "--tuple", tuple, ...flags], folder).stdout)).toContain(words);
});

const HOSTILE = `k,v,note\n1,"=1+1","\x1b[2J${"語".repeat(80)}"\n1,"a""];x&lt;\\",\u202eevil\n`;

longTest.each([["causes"], ["causes", "--tuple", "t#1"], ["conflicts"], ["repairs"]])(
  "%s fits the width, and data cannot steer the terminal",
  (...args) => {
    const { stdout } = whydl([...args, "t.csv", "--fd", "k -> v"], folderWith({ "t.csv": HOSTILE }), { COLUMNS: "50" });
    expect(stdout).toContain("t#2");
    expect(["\x1b", "\u202e"].filter((character) => stdout.includes(character))).toEqual([]);
    expect(Math.max(...stdout.split("\n").map(widthOf))).toBeLessThanOrEqual(50);
  },
);

test("DOT keeps text as text", () => {
  const { stdout } = whydl(
    ["conflicts", "a.dl", "--format", "dot"],
    folderWith({ "a.dl": 'p("a\\"]&lt;\\\\N"). r(1). s(1). :- p(X), r(Y), s(Y).' }),
  );
  expect(stdout).toContain(String.raw`t0 [label="p(\"a\\\"]&amp;lt;\\\\N\")"];`);
  expect(stdout).toContain("c1 -- t2;");
});

test("DOT spells out what would reorder a label", () => {
  const { stdout } = whydl(["conflicts", "a.dl", "--format", "dot"], folderWith({ "a.dl": 'p("a\u202eb"). :- p(X).' }));
  expect(stdout).toMatch(/a\\+u.?202e/i);
});

test.runIf(process.platform === "linux")("a full disk is no internal fault", () => {
  const done = spawnSync("sh", ["-c", '"$0" "$1" causes "$2" >/dev/full', process.execPath, CLI, FIRST], {
    encoding: "utf8",
  });
  expect([done.status, done.stderr]).toEqual([2, expect.stringContaining("cannot write")]);
});

test("a file that is replaced keeps its permissions", () => {
  const folder = folderWith({ "k.csv": "k,v\n1,a\n1,b\n", "out/k.csv": "", "report.html": "" });
  const replaced = ["out/k.csv", "report.html"].map((file) => join(folder, file));
  for (const path of replaced) chmodSync(path, 0o600);
  whydl(["repairs", "k.csv", "--key", "k", "--write", "out"], folder);
  whydl(["report", "k.csv", "--key", "k"], folder);
  expect(replaced.map((path) => [statSync(path).mode & 0o777, statSync(path).size > 0])).toEqual([
    [0o600, true],
    [0o600, true],
  ]);
});

test("a closed pipe ends an endless list quietly", () => {
  const file = writeWorkload("keys", folderWith(), 1, 0.05);
  const done = spawnSync(
    "bash",
    ["-c", 'set -o pipefail; "$0" "$1" repairs "$2" --all --format jsonl | head -1', process.execPath, CLI, file],
    { encoding: "utf8" },
  );
  expect([done.status, done.stderr, JSON.parse(done.stdout).length]).toEqual([0, "", 200]);
});

longTest("out of time, the result is marked and the exit code is 3", () => {
  const { status, stdout } = whydl([
    "repairs",
    writeWorkload("dense-hypergraph", folderWith(), 1, 4),
    "--count",
    "--timeout",
    "1",
    "--format",
    "json",
  ]);
  expect([status, JSON.parse(stdout)]).toMatchObject([3, { complete: false, stopped: "timeout" }]);
  expect(JSON.parse(stdout).count).toBeUndefined();
});

test("on Ctrl-C, what is known is printed as valid JSON", async () => {
  const child = spawn(process.execPath, [
    CLI,
    "repairs",
    writeWorkload("keys", folderWith(), 1, 0.05),
    "--all",
    "--format",
    "json",
  ]);
  let output = "";
  child.stdout.once("data", () => child.kill("SIGINT")).on("data", (chunk) => (output += chunk));
  const [status] = await once(child, "close");
  expect([status, JSON.parse(output)]).toMatchObject([3, { complete: false, stopped: "interrupt" }]);
});

// The flags are those of util-linux's script.
test.runIf(LONG && process.platform === "linux")(
  "a terminal gets colour unless NO_COLOR is set, and progress once work has taken a second",
  () => {
    const file = join(folderWith(), "transcript");
    const onTerminal = (command: string, NO_COLOR: string) =>
      spawnSync("script", ["-qec", `${process.execPath} ${CLI} ${command}`, file], {
        encoding: "utf8",
        env: { ...process.env, TERM: "xterm", NO_COLOR },
      }).stdout;
    expect(onTerminal(`causes ${FIRST}`, "")).toContain("\x1b[1m");
    expect(onTerminal(`causes ${FIRST}`, "1")).not.toContain("\x1b[1m");
    expect(
      onTerminal(`repairs ${writeWorkload("dense-hypergraph", folderWith(), 1, 4)} --count --timeout 3`, "1"),
    ).toMatch(/\r\d s {2}\w+/);
  },
);
