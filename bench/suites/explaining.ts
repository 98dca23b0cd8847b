/** What explaining costs beside asking, on real recursive programs, and beside the system's clingo. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { range } from "../../src/base/collections/int-list.js";
import { Random } from "../../src/base/random.js";
import type { AnswersResult, CausesResult, WhyResult } from "../../src/base/types.js";
import { rounded, timeWhydl } from "../measure.js";
import type { Bench } from "../suite.js";

export const HEADER = ["Input", "Task", "Result", "whydl", "Native clingo"];

const PEER_SECONDS = 60;
const MOST_RESPONSIBLE = ["0", "--opt-mode=optN", "--opt-strategy=usc", "--enum-mode=brave"];

/** The part of the EL calculus of Kazakov, Krötzsch and Simančík (2014) that Galen needs. clingo reads it as it is. */
const SUBSUMPTION = `
  init(C) :- ex(_,_,C).
  sub(C,C) :- init(C).
  sub(C,E) :- sub(C,D), axiom(D,E).
  sub(C,A) :- sub(C,D), conj(D,A,_).
  sub(C,B) :- sub(C,D), conj(D,_,B).
  sub(C,D) :- sub(C,A), sub(C,B), conj(D,A,B), negative(D).
  ex(E,R,C) :- sub(E,D), some(D,R,C).
  sub(E,F) :- ex(E,R,C), sub(C,D), role(R,S), some(F,S,D), negative(F).
  isa(A,B) :- sub(A,B), named(A), named(B).`;
const GALEN_FILES = {
  axiom: "subClassOf",
  conj: "conj",
  some: "exists",
  role: "subProp",
  named: "isMainClass",
  negative: "isSubClass",
};
const galenClass = (name: string): string => `"<http://www.co-ode.org/ontologies/galen#${name}>"`;

interface Input {
  name: string;
  /** Its files and flags. */
  args: string[];
  /** The query with variables, and the one answer that is explained. */
  open?: string;
  answer: string;
  /** A program that gives clingo the query. */
  forClingo?: () => string;
  ranksAll?: boolean;
}

function clingo(program: string, flags: string[]): string {
  const started = performance.now();
  const options = { input: program, timeout: 1000 * PEER_SECONDS, killSignal: "SIGKILL" } as const;
  const { error, status } = spawnSync("clingo", [...flags, "--quiet=2", "--warn=none"], options);
  const seconds = (performance.now() - started) / 1000;
  if (seconds >= PEER_SECONDS) return `over ${PEER_SECONDS} s`;
  // These two exit codes say that it found a model.
  return error || (status !== 10 && status !== 30) ? "could not be run" : `${rounded(seconds)} s`;
}

function factsOf(name: string, path: string, separator: string): string {
  const rows = readFileSync(path, "utf8").trimEnd().split("\n");
  return rows.map((row) => `${name}(${row.split(separator).map((cell) => JSON.stringify(cell))}).`).join("\n");
}

function* inputs({ scratch, data }: Bench): Generator<Input> {
  const write = (name: string, text: string): string => (
    writeFileSync(join(scratch, name), `${text}\n`),
    join(scratch, name)
  );
  const random = new Random(1);
  const needs = range(300).flatMap((from) =>
    range(from === 0 ? 0 : 3).map(() => `dep(p${from},p${random.below(from)}).`),
  );
  const wanted = range(50).map((at) => `wanted(p${299 - at}).`);
  const installing = "installed(P) :- wanted(P). installed(Q) :- installed(P), dep(P,Q).";
  yield {
    name: "300 packages",
    args: [write("packages.dl", [...needs, ...wanted, installing].join("\n"))],
    answer: "installed(p0)",
  };

  const galen = resolve(data ?? "", "galen", "data");
  const tables = Object.entries(GALEN_FILES).map(([name, file]) => [name, join(galen, `${file}.csv`)]);
  for (const isAll of data && existsSync(galen) ? [true, false] : []) {
    const rules = `init(C) :- named(C)${isAll ? "" : `, C = ${galenClass("Appendicitis")}`}.${SUBSUMPTION}`;
    const declarations = tables.map(
      ([name, path]) =>
        `#input ${name} from ${JSON.stringify(path)} with header = no.${name === "axiom" ? "" : ` #exogenous ${name}.`}`,
    );
    yield {
      name: isAll ? "Galen" : "Galen, from one class",
      args: [write("galen.dl", [...declarations, rules].join("\n"))],
      open: "isa(A,B)",
      answer: `isa(${galenClass("Appendicitis")},${galenClass("Anonymous-631")})`,
      forClingo: () => [...tables.map(([name, path]) => factsOf(name, path, ",")), rules, "#show."].join("\n"),
      ranksAll: true,
    };
  }
  const hmmer = resolve(data ?? "", "souffle", "tests", "example", "hmmer");
  if (data && existsSync(hmmer))
    yield {
      name: "hmmer",
      args: [join(hmmer, "hmmer.dl"), "--facts", join(hmmer, "facts")],
      open: "CPtrLoad(A,B)",
      answer: 'CPtrLoad("Cluster_50","Cluster_is_in252")',
    };
}

export function* rows(bench: Bench): Generator<string[]> {
  for (const { name, args, open, answer, forClingo, ranksAll } of inputs(bench)) {
    if (bench.only?.test(name) === false) continue;
    const row = <Result>(
      task: string[],
      query: string,
      summary: (result: Result) => string,
      peer?: () => string,
    ): string[] => {
      const { seconds, megabytes, output } = timeWhydl(
        [...task, ...args, "--query", query, "--format", "json", "--stats"],
        bench.scratch,
      );
      const result = summary(JSON.parse(output()) as Result);
      return [
        name,
        `\`${task.join(" ")}\``,
        result,
        `${rounded(seconds)} s, ${megabytes} MiB`,
        bench.alone ? "" : (peer?.() ?? ""),
      ];
    };
    const counted = ({ results: [{ causes }] }: CausesResult): string => `${causes.length} causes`;
    const emitted = (): string =>
      timeWhydl(["emit", ...args, "--query", answer, "--semantics", "cardinality"], bench.scratch, 0).output();
    if (open)
      yield row<AnswersResult>(
        ["query"],
        open,
        ({ answers }) => `${answers.length.toLocaleString("en")} answers`,
        forClingo && (() => clingo(forClingo(), [])),
      );
    yield row<WhyResult>(["why"], answer, ({ results }) => `${results[0].proof!.length} steps`);
    yield row(["causes", "--most-responsible"], answer, counted, () => clingo(emitted(), MOST_RESPONSIBLE));
    if (ranksAll) yield row(["causes"], answer, counted);
  }
}
