/** Prints, for each instance of a batch, what each engine found. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";

const records = readFileSync(process.argv[2], "utf8")
  .trimEnd()
  .split("\n")
  .map((line) => JSON.parse(line));

for (const file of new Set(records.map((record) => record.file).sort())) {
  const results = records
    .filter((record) => record.file === file && record.status === "ok")
    .map((record) => record.result.results[0]);
  const agree = results.length > 1 && new Set(results.map((result) => JSON.stringify(result))).size === 1;
  const verdict = agree ? "the engines agree" : "the engines differ, or one did not finish";
  console.log(
    `${basename(file)}: ${results[0]?.causes.length} causes, smallest repair ${results[0]?.smallest}, ${verdict}`,
  );
}
