import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeWorkload } from "../../../bench/workloads.js";
import { CLI, folderWith, longTest, whydl } from "../../support/run.js";

const specs = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`in/${at}.dl`, `p(${at}). r(${at}). :- p(X), r(X).`]));
const parse = (text: string) =>
  text
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
const recordsIn = (folder: string) => parse(readFileSync(join(folder, "out.jsonl"), "utf8"));
const jobsOf = (records: { file: string; options: { engine: string; semantics: string } }[]) =>
  records.map(({ file, options }) => `${file} ${options.engine} ${options.semantics}`).sort();

longTest("engines and semantics are crossed, and each job is one full record", () => {
  const folder = folderWith(specs(1));
  const { status, stdout } = whydl(
    [
      "batch",
      "in/*.dl",
      "--task",
      "count",
      "--engine",
      "native,asp",
      "--semantics",
      "subset,null",
      "--out",
      "out.jsonl",
    ],
    folder,
  );
  expect([status, stdout]).toEqual([0, expect.stringMatching(/asp +null +1 +1 +0 +0 +0/)]);
  expect(jobsOf(recordsIn(folder))).toEqual([
    "in/0.dl asp null",
    "in/0.dl asp subset",
    "in/0.dl native null",
    "in/0.dl native subset",
  ]);
  expect(recordsIn(folder)[0]).toMatchObject({
    ...{ format: 1, task: "count", status: "ok", sizes: { tuples: 2 }, result: { count: "2" } },
    ...{
      hash: expect.stringMatching(/^[0-9a-f]{64}$/),
      versions: { whydl: expect.any(String) },
      times: { total: expect.any(Number) },
    },
  });
  expect(whydl(["batch", "in/*.dl", "--out", "out.jsonl"], folder)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--resume"),
  });
});

longTest("bad input, a hard instance, a hang and running out of memory each harm only their own job", () => {
  const folder = folderWith({ ...specs(1), "bad.dl": "p(" });
  const hard = writeWorkload("dense-hypergraph", folder, 1, 4);
  spawnSync("mkfifo", [join(folder, "hang.dl")]);
  const statuses = (...args: string[]) =>
    Object.fromEntries(
      parse(whydl(["batch", ...args, "in/0.dl"], folder).stdout).map(({ file, status, error }) => [
        file,
        error?.kind ?? status,
      ]),
    );
  expect(statuses("bad.dl", "hang.dl", hard, "--task", "count", "--timeout", "3")).toEqual({
    "bad.dl": "input",
    "hang.dl": "timeout",
    [hard]: "timeout",
    "in/0.dl": "ok",
  });
  const large = writeWorkload("fd-skewed", folder, 1, 3);
  expect(statuses(large, "--memory", "130")).toEqual({ [large]: "limit", "in/0.dl": "ok" });
});

longTest("after kill -9, --resume loses no finished job and repeats none", async () => {
  const folder = folderWith(specs(12));
  const args = ["batch", "in/*.dl", "--jobs", "1", "--out", "out.jsonl", "--resume"];
  const child = spawn(process.execPath, [CLI, ...args], { cwd: folder });
  child.stderr.on("data", (chunk) => /\[[3-9]\//.test(String(chunk)) && child.kill("SIGKILL"));
  await once(child, "exit");
  const before = recordsIn(folder);
  appendFileSync(join(folder, "out.jsonl"), '{"format":1,"file":"in/');
  expect(whydl(args, folder).status).toBe(0);
  expect(recordsIn(folder).slice(0, before.length)).toEqual(before);
  expect(jobsOf(recordsIn(folder))).toEqual(
    Object.keys(specs(12))
      .map((file) => `${file} auto subset`)
      .sort(),
  );
});

longTest("results in format 1 are resumed as they are, until a table changes", () => {
  const folder = folderWith();
  cpSync("test/fixtures/batch-format-1", folder, { recursive: true });
  const args = ["batch", "spec.dl", "--timeout", "60", "--out", "out.jsonl", "--resume"];
  const stored = recordsIn(folder);
  expect(whydl(args, folder).stderr).toContain("1 job already done");
  expect(recordsIn(folder)).toEqual(stored);
  writeFileSync(join(folder, "t.csv"), "k,v\n1,1\n");
  whydl(args, folder);
  expect(recordsIn(folder)).toHaveLength(2);
});

test("a file that holds something else is left alone", () => {
  const folder = folderWith({ ...specs(1), "out.jsonl": "my notes" });
  expect(whydl(["batch", "in/0.dl", "--out", "out.jsonl", "--resume"], folder).status).toBe(2);
  expect(readFileSync(join(folder, "out.jsonl"), "utf8")).toBe("my notes");
});

longTest("the shards together equal the whole, whatever the order of the arguments", () => {
  const folder = folderWith(specs(4));
  const batch = (...args: string[]) =>
    jobsOf(parse(whydl(["batch", "--semantics", "subset,cardinality", ...args], folder).stdout));
  const shards = ["1/3", "2/3", "3/3"].map((shard) => batch("in/*.dl", "--shard", shard));
  expect(shards.flat().sort()).toEqual(batch("in/*.dl"));
  expect(batch(...Object.keys(specs(4)).reverse(), "--shard", "0/3")).toEqual(shards[2]);
});

longTest("a job has the stack of the same command, and so takes the same algorithm", () => {
  const folder = folderWith({
    "cap.dl": `${Array.from({ length: 1990 }, (_, at) => `s(${at}).`).join(" ")} :- #count{S : s(S)} > 1987.`,
  });
  const [record] = parse(whydl(["batch", "cap.dl", "--task", "count", "--timeout", "100"], folder).stdout);
  expect(record).toMatchObject({ status: "ok", result: { count: String((1990 * 1989 * 1988) / 6) } });
});
