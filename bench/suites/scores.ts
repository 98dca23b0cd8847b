/** Shapley and Banzhaf values on the witnesses of real query answers, and the counting of repairs on dirty tables. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { CountResult, ScoredCause, ScoreName, ScoresResult } from "../../src/base/types.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Input", "Task", "Time", "Result"];

const SCORES: ScoreName[] = ["shapley", "banzhaf"];

type Reference = Record<string, Record<ScoreName, number>>;

function summary(causes: ScoredCause[], score: ScoreName, reference?: Reference): string {
  const count = `${causes.length.toLocaleString("en")} ${causes.every(({ exact }) => exact) ? "exact values" : "estimates"}`;
  if (reference) {
    const error = Math.max(...causes.map((cause) => Math.abs(cause.score / reference[cause.id][score] - 1)));
    if (!(error < 1e-6) || causes.length !== Object.keys(reference).length)
      throw new Error(`the ${score} values differ from the reference`);
    return `${count}, within ${error.toExponential(0)} of the reference`;
  }
  const within = (factor: number): number =>
    causes.filter(
      ({ score: value, scoreAtLeast = value, scoreAtMost = value }) =>
        scoreAtMost <= factor * value && value <= factor * scoreAtLeast,
    ).length;
  return `${count}; ${within(1.25)} have an interval within 25%, ${within(10)} within a factor of 10`;
}

export function* rows({ fileOf, scratch, data }: Bench): Generator<string[]> {
  const timed = <Result>(args: string[]): [time: string, result: Result] => {
    const { seconds, megabytes, output } = timeWhydl([...args, "--format", "json", "--stats"], scratch, 3);
    return [`${rounded(seconds)} s, ${megabytes} MiB`, JSON.parse(output()) as Result];
  };
  function* scores(name: string, files: string[], flags: string[], reference?: Reference): Generator<string[]> {
    for (const score of SCORES) {
      const [time, { results }] = timed<ScoresResult>(["causes", ...files, "--score", score, ...flags]);
      yield [name, `\`${["--score", score, ...flags].join(" ")}\``, time, summary(results[0].causes, score, reference)];
    }
  }
  for (const workload of ["fd-100k", "fd-distinct"]) {
    const [time, { results }] = timed<ScoresResult>(["causes", fileOf(workload), "--score", "shapley"]);
    yield [workload, "`--score shapley`", time, `${results[0].causes.length.toLocaleString("en")} exact values`];
  }
  if (!data) return;

  for (const file of readdirSync(join(data, "lineages"))
    .filter((name) => name.endsWith(".edges"))
    .sort()) {
    const known = join(data, "lineages", file.replace(/edges$/, "json"));
    const reference = existsSync(known) ? (JSON.parse(readFileSync(known, "utf8")) as Reference) : undefined;
    yield* scores(
      basename(file, ".edges"),
      [join(data, "lineages", file)],
      reference ? [] : ["--approximate"],
      reference,
    );
  }
  const hospital = ["hospital.csv", "hospital_constraints.txt"].map((file) => join(data, "holoclean", file));
  yield* scores("hospital", hospital, ["--approximate"]);

  const dirty = (name: string): string[] =>
    ["dirty.csv", "constraints.txt"].map((file) => join(data, "dirty", name, file));
  for (const name of ["flights", "rayyan", "tax", "hospital"]) {
    const files = name === "hospital" ? hospital : dirty(name);
    const [time, { count, countAtLeast }] = timed<CountResult>(["repairs", ...files, "--count", "--timeout", "10"]);
    const digits = (count ?? countAtLeast!).length;
    yield [
      name,
      "`repairs --count --timeout 10`",
      time,
      `${count ? "the count has" : "stopped; a lower bound of"} ${digits} digits`,
    ];
  }
}
