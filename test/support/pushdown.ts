/** Random tables and rules, on which fetching some rows must give what fetching all gives. */
import { expect } from "vitest";
import { Context } from "../../src/base/context.js";
import { WhydlError } from "../../src/base/diagnostics/error.js";
import { Random } from "../../src/base/random.js";
import { COMMANDS } from "../../src/entry/commands.js";
import type { Input } from "../../src/lang/files.js";
import { prepare } from "../../src/tasks/pipeline/task.js";
import { ask } from "./run.js";

const COLUMNS = {
  k: ["int", 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11],
  up: ["int", 0, 1, 2, 3, 4, 5, 6, 7, 8, 9],
  s: ["text", "a", "A", "B", "b", "é", "", "1", "a ", "it's", "\\"],
  c: ["text COLLATE blind", "a", "A", "b", "B", "c", "Z"],
  n: ["numeric(9, 2)", "1", "1.5", "2", "3", "-0.25", "4.5"],
  f: ["float8", "0.1", "1", "1.5", "NaN", "Infinity", "-0"],
  d: ["date", "2026-01-30", "2026-01-31", "2026-02-01"],
  t: ["timestamp", "2026-01-31", "2026-01-31 10:00", "2026-01-31 10:00:00.25", "2026-02-01"],
  z: ["timestamptz", "2026-01-31 12:00:00+02", "2026-01-31 10:00:00.5Z", "2026-02-01 00:00:00Z"],
  b: ["boolean", "true", "false"],
};

export const TABLES = ["p", "q", "r"];

/** `blind` is a collation that ignores letter case. Only p has a primary key, and r has equal rows. */
export function randomTables(seed: number, blind: string) {
  const random = new Random(seed);
  const cell = ([, ...choices]: (string | number)[]) =>
    random.below(10) === 0 ? "NULL" : `'${String(choices[random.below(choices.length)]).replaceAll("'", "''")}'`;
  const columns = Object.entries(COLUMNS).map(([name, [type]]) => `${name} ${String(type).replace("blind", blind)}`);
  return TABLES.map((table) => {
    const rows = Array.from({ length: 10 }, (_, id) => `(${id}, ${Object.values(COLUMNS).map(cell)})`);
    return `DROP TABLE IF EXISTS ${table}; CREATE TABLE ${table} (id int ${table === "p" ? "PRIMARY KEY" : ""}, ${columns});
      INSERT INTO ${table} VALUES ${[...rows, ...(table === "r" ? rows.slice(0, 2) : [])].reverse()};`;
  }).join("\n");
}

const ON_ONE = "seen(K) :- q{k: K, b: true}.";

/** Each of these must leave out some rows. */
export const PUSHED = [
  "#fd p: k -> s, c. #fd q: c, b -> k. #key r: k, up.",
  "#fd p: f, d -> z. :- q{k: K, n: A, b: true}, q{k: K, n: B}, A != B. #fd r: t, n -> b. #weight p{id: I} = I :- I > 2.",
  '#foreign q: up -> p: id. #foreign r: up -> q: id. :- p{s: "a"}. #fd p: k -> n.',
  "#foreign p: up -> p: id. :- p{id: 3}. #foreign q: c -> r: c. #exogenous r/11.",
  '#foreign q: k, b -> p: id, b. :- r{s: S, c: C}, S < "a", C >= "a". #exogenous p{b: false}.',
  "v(S, Z) :- p{k: K, s: S}, q{k: K, up: U}, r{id: U, z: Z, f: F}, F > 0.1. ?- v(S, Z).",
  'v(T) :- p{t: T}, T > "2026-01-31". v(D) :- q{d: D}, r{t: D, k: K}, K < 6. :- r{z: Z, b: true}, Z <= "2026-01-31T11:00+01:00". ?- v(T).',
  ":- p{k: K, up: U, n: N}, K - U * N > 4. :- q{k: K, n: N}, X = N * 2, r{id: X, k: K}.",
  `${ON_ONE} v(I) :- p{id: I, k: K}, not seen(K), not r{up: K, s: "a"}. :- q{n: 1.5}. ?- v(I).`,
  `${ON_ONE} v :- p{id: 1, k: K}, not seen(K). v :- r{f: 1.5, up: U}, not p{id: U}. ?- v.`,
  "big(K) :- q{k: K, f: F}, F > 0.5. :- p{k: K, b: true}, not big(K). :- r{c: C, k: K}, local(C, N), K < N. local(a, 9). local(b, 4).",
  ":- p{k: K, n: A, t: S}, p{k: K, n: B, t: T}, A < B, S >= T. :- q{s: S}, r{c: S, b: true}. #prefer q{k: A} > r{k: B} :- A > B.",
];

/** These cannot be pushed down, or only in part. */
export const FETCHED = [
  "path(A, B) :- p{id: A, up: B}. path(A, C) :- path(A, B), path(B, C). :- path(A, A). #foreign q: up -> p: id.",
  ":- p{id: I}, #count{J : q{id: J, up: I}} > 1. #foreign r: up -> q: id.",
  ":- p{k: K, n: N}, K / N = 4. :- q{n: N, b: true}, r{f: N, b: true}. #exogenous q{k: K} :- r{k: K}.",
  "both(K) :- q{k: K}, r{k: K}. :- p{k: K, b: true}, not both(K). :- p{s: S}, q{id: S}.",
];

const QUESTIONS = [
  ["causes", {}],
  ["causes", { violations: true }],
  ["repairs", { limit: 3000 }],
  ["answers", {}],
  ["query", {}],
  ["causes", { semantics: "pareto" }],
] as const;

function answersOf(input: Input, pushdownRows: number) {
  const context = new Context({ shortcuts: { pushdownRows } });
  try {
    const spec = prepare("causes", COMMANDS.causes.task, input, {}, context);
    const answers = QUESTIONS.map(([name, options]) => {
      try {
        // Closest matches need the rows that match nothing, so after pushdown they are left to `why`.
        const result = COMMANDS[name].task.solve(spec, options, context);
        return JSON.stringify(result, (field, value) => (field === "closest" ? undefined : value));
      } catch (error) {
        if (error instanceof WhydlError && error.kind === "input") return undefined;
        throw error;
      }
    });
    return { answers, tuples: spec.db.size, choices: context.stats.flatMap(({ choices }) => [...choices]) };
  } finally {
    context.close();
  }
}

export function expectSameResults(input: Input) {
  const [pushed, whole] = [answersOf(input, 0), answersOf(input, Infinity)];
  expect(whole.answers[0]).toBeDefined();
  if (whole.answers[0]!.includes('"holds":false'))
    expect(ask("why", input, {}, { pushdownRows: 0 })).toEqual(ask("why", input, {}, { pushdownRows: Infinity }));
  // A question that has no meaning on all rows may have one where the negated table has no row that matters.
  whole.answers.forEach(
    (answer, at) =>
      answer && expect(pushed.answers[at], `${QUESTIONS[at][0]}: ${input.text ?? input.sql}`).toBe(answer),
  );
  return { saved: whole.tuples - pushed.tuples, choices: pushed.choices };
}
