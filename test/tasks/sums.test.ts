import { describe, expect, test } from "vitest";
import { range } from "../../src/base/collections/int-list.js";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { SetsResult } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import { ask, normal, seeds, sizes } from "../support/run.js";

type Pay = [id: number, team: number, boss: number, amount: number, hours: number];

const total = (rows: Pay[], column = 3) => rows.reduce((sum, row) => sum + row[column], 0);
const teams = (rows: Pay[]) => [0, 1].map((team) => rows.filter((row) => row[1] === team));
const idsOf = (rows: Pay[]) => rows.map(([id]) => `pay#${id + 1}`);
const SUMS = "S = #sum{A, I : pay(I, _, _, A, _)}, H = #sum{B, I : pay(I, _, _, _, B)}";

function payOf(random: Random, count: number): Pay[] {
  return range(count).map((id) => [
    id,
    random.below(2),
    random.below(3) ? id : random.below(count),
    random.below(24) - 4,
    random.below(7) - 1,
  ]);
}

/** The minimal sets of rows whose deletion passes the test, and each row's size. */
function exhaustively(rows: Pay[], passes: (left: Pay[]) => boolean) {
  const minimal: number[] = [];
  const among = (mask: number) => rows.filter(([id]) => (mask >> id) & 1);
  for (const mask of range(1 << rows.length))
    if (!minimal.some((other) => (other & mask) === other) && passes(among(~mask))) minimal.push(mask);
  const sets = minimal.map((mask) => idsOf(among(mask)));
  const bySize = sets.toSorted((a, b) => b.length - a.length);
  return {
    sets,
    left: minimal.map((mask) => among(~mask)),
    sizes: Object.fromEntries(bySize.flatMap((set) => set.map((id) => [id, set.length]))),
  };
}

const CONSTRAINTS: [rule: string, holds: (rows: Pay[]) => boolean][] = [
  [
    ":- pay(_, T, _, _, _), #sum{A, I : pay(I, T, _, A, _)} > 25.",
    (rows) => teams(rows).every((team) => total(team) <= 25),
  ],
  [":- #count{I : pay(I, _, _, _, _)} > 9.", (rows) => rows.length <= 9],
  [":- #sum{A, I : pay(I, _, _, A, _)} != 50.", (rows) => total(rows) === 50],
  [
    ":- pay(_, T, _, _, _), #count{I : pay(I, T, _, _, _)} < 4.",
    (rows) => teams(rows).every(({ length }) => length === 0 || length >= 4),
  ],
  [`:- ${SUMS}, S / H > 3.`, (rows) => total(rows, 4) === 0 || total(rows) / total(rows, 4) <= 3],
  [`:- ${SUMS}, S > 40, H > 15.`, (rows) => total(rows) <= 40 || total(rows, 4) <= 15],
  ["#foreign pay: 3 -> pay: 1.", (rows) => rows.every((row) => rows.some(([id]) => id === row[2]))],
  ["#fd pay: 4 -> 2.", (rows) => rows.every((a) => rows.every((b) => a[3] !== b[3] || a[1] === b[1]))],
];

test("sums beside other constraints, with no BDD, match exhaustive search", () => {
  for (const seed of seeds(36, 8)) {
    const random = new Random(seed);
    const [pay, shortcuts] = [payOf(random, 11), { bddWork: 0 }];
    const chosen = [CONSTRAINTS[seed % 6], ...range(random.below(3)).map(() => CONSTRAINTS[random.below(8)])];
    const text = `${chosen.map(([rule]) => rule).join("\n")}\ntotal(S) :- S = #sum{A, I : pay(I, _, _, A, _)}. ?- total(S).`;
    const [input, label] = [{ text, tables: { pay } }, `seed ${seed}\n${text}`];
    const expected = exhaustively(pay, (left) => chosen.every(([, holds]) => holds(left)));
    expect(sizes(input, { violations: true }, shortcuts), label).toEqual(expected.sizes);
    if (expected.sets.length === 0 || seed % 4 > 0) continue;
    expect(normal(ask("repairs", input, { limit: 1000 }, shortcuts).sets), label).toEqual(normal(expected.sets));
    const totals = [...new Set(expected.left.map((left) => `total(${total(left)})`))].sort();
    expect(ask("answers", input, { possible: true }).answers.sort(), label).toEqual(totals);
    expect(ask("answers", input, {}).answers, label).toEqual(totals.length === 1 ? totals : []);
  }
});

describe("a quotient of sums", () => {
  const ratio = (rows: Pay[]) => (total(rows, 4) === 0 ? NaN : total(rows) / total(rows, 4));
  const rounded = (number: number) => Math.sign(number) * Math.round(Math.abs(number));
  const OPERATORS = { "=": [0], "<>": [-1, 1], "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };

  test.each([
    ["1.0 * sum(amount) / sum(hours)", ratio],
    ["round(1.0 * sum(amount) / sum(hours))", (rows: Pay[]) => rounded(ratio(rows))],
    ["floor(1.0 * sum(amount) / sum(hours))", (rows: Pay[]) => Math.floor(ratio(rows))],
    ["round(avg(amount))", (rows: Pay[]) => rounded(total(rows) / rows.length)],
  ])("%s is compared as exhaustive search has it", (expression, valueOf) => {
    for (const seed of seeds(18, 6)) {
      const pay = payOf(new Random(seed), 7);
      const [operator, orders] = Object.entries(OPERATORS)[seed % 6];
      if (Number.isNaN(valueOf(pay))) continue;
      const bound = Math.round(valueOf(pay)) - (operator.includes("=") ? 0 : orders[0]);
      const holds = (rows: Pay[]) =>
        orders.includes(Math.sign(valueOf(rows) - bound) || (valueOf(rows) === bound ? 0 : NaN));
      if (!holds(pay)) continue;
      const tables = { pay: pay.map(([id, , , amount, hours]) => ({ id, amount, hours })) };
      const sql = `SELECT 1 FROM pay HAVING ${expression} ${operator} ${bound}`;
      expect(sizes({ tables, sql }, {}), `seed ${seed}: ${sql}`).toEqual(
        exhaustively(pay, (left) => !holds(left)).sizes,
      );
    }
  });

  test.each(["100.0 * sum(amount) / sum(hours)", "round(avg(amount), 2)"])(
    "%s is explained without listing its values",
    (expression) => {
      const pay = range(60).map((id) => ({ id, amount: (id * id * 7919) % 1_000_003, hours: 1 + (id % 7) }));
      const [{ smallest, causes }] = ask(
        "causes",
        { tables: { pay }, sql: `SELECT ${expression} FROM pay` },
        {},
      ).results;
      expect([smallest, causes.length]).toEqual([1, 60]);
    },
  );
});

test("a group's average is one inequality, however SQL asks that the group is there", () => {
  const pay = range(80).map((id) => ({ team: 1, amount: 1 + ((id * id * 7919) % 9973) }));
  const context = new Context();
  run("causes", { tables: { pay }, sql: "SELECT team FROM pay GROUP BY team HAVING avg(amount) > 4000" }, {}, context);
  expect(context.stats.flatMap(({ choices }) => [...choices])).toContain("linear inequalities");
});

const SALARIES = range(300).map((id) => [id, 3500 + ((id * id * 7919) % 3499)]);

test("one budget over many rows is ranked exactly, in a few questions and with no solver", () => {
  const sorted = SALARIES.map(([, salary]) => salary).sort((a, b) => b - a);
  // The 40 largest are just enough, so only those that tie with them are in a smallest repair.
  const budget = sorted.slice(40).reduce((sum, salary) => sum + salary);
  const input = { text: `:- #sum{S, I : pay(I, S)} > ${budget}.`, tables: { pay: SALARIES } };
  expect(sizes(input, {})).toEqual(
    Object.fromEntries(SALARIES.map(([id, salary]) => [`pay#${id + 1}`, salary >= sorted[39] ? 40 : 41])),
  );
  const context = new Context();
  run("causes", input, {}, context);
  const counts = Object.assign({}, ...context.stats.map((stage) => stage.sizes));
  expect(counts["linear questions"]).toBeLessThan(20);
  expect(counts["integer programs"]).toBeUndefined();
});

test("a run that is stopped before any search has a minimal repair and a real lower bound", () => {
  const interrupt = new Int32Array(1);
  const context: Context = new Context({
    interrupt,
    shortcuts: { linearWork: 0 },
    onProgress: (status) => void (status().startsWith("solve") && (interrupt[0] = 1)),
  });
  const rules = [7, 11].map(
    (modulus) =>
      `:- pay(J, _), K = J \\ ${modulus}, #sum{S, I : pay(I, S), I \\ ${modulus} = K} > ${(1_200_000 / modulus) | 0}.`,
  );
  const input = { text: rules.join("\n"), tables: { pay: SALARIES } };
  const { stopped, best } = run("repairs", input, { semantics: "cardinality", limit: 1 }, context) as SetsResult;
  context.close();
  expect(stopped).toBe("interrupt");
  expect(best!.size).toBeLessThan(1.2 * best!.sizeAtLeast);
  expect(ask("verify", input, { remove: best!.set }).valid).toBe(true);
});
