import { expect, test } from "vitest";
import {
  add,
  calculate,
  compareRationals,
  multiply,
  parseRational,
  ZERO,
  type Rational,
} from "../../src/base/rational.js";
import type { Input } from "../../src/lang/files.js";
import { errorsOf, seeds } from "../support/run.js";
import { scored } from "../support/scores.js";
import { TOTALS, totalsInstance } from "../support/totals.js";

const factorial = (k: number): bigint => (k < 2 ? 1n : BigInt(k) * factorial(k - 1));
const ones = (mask: number) => mask.toString(2).replaceAll("0", "").length;

function byDefinition(worths: Rational[], n: number, v: number, isShapley: boolean) {
  return worths.reduce((sum, without, mask) => {
    if (mask & (1 << v)) return sum;
    const weight: Rational = isShapley
      ? [factorial(ones(mask)) * factorial(n - 1 - ones(mask)), factorial(n)]
      : [2n, 2n ** BigInt(n)];
    return add(sum, multiply(weight, calculate("-", worths[mask | (1 << v)], without)!));
  }, ZERO);
}

const EXOGENOUS = ["", "#exogenous s.", "#exogenous r(1, _, _)."];

test.each(TOTALS.map((total, at) => [...total, at] as const))(
  "%s is shared out as the definition says",
  (query, keys, at) => {
    for (const seed of seeds(6, 1).map((own) => own + at)) {
      const { input, values, players, answersWithout, label } = totalsInstance(seed, query, EXOGENOUS[seed % 3], 4);
      const score = seed % 2 ? "shapley" : "banzhaf";
      const worlds = Array.from({ length: 2 ** players.length }, (_, mask) =>
        answersWithout(
          players.filter((_, v) => !(mask & (1 << v))),
          keys,
        ),
      );
      const groups = worlds.at(-1)!;
      for (const column of ([...groups.values()][0]?.[0] ?? []).keys()) {
        const options = { score, value: keys + column + 1 } as const;
        const { results, complete } = scored(input, options);
        const floats = scored(input, options, { fractionsUpTo: 0 }).results;
        expect([complete, ...results.map((result) => result.query)], label).toEqual([
          true,
          ...[...groups.keys()].sort(),
        ]);
        results.forEach(({ query: name, value, causes }, place) => {
          expect(value, label).toBe(values.show(groups.get(name)![0][column]));
          const worths = worlds.map((world) => values.rational(world.get(name)?.[0][column] ?? 0) ?? ZERO);
          players.forEach((id, v) => {
            const expected = byDefinition(worths, players.length, v, score === "shapley");
            const fraction = causes.find((cause) => cause.id === id)?.fraction ?? "0";
            expect(compareRationals(parseRational(fraction), expected), `${label} ${name} ${column} ${id}`).toBe(0);
          });
          expect(
            floats[place].causes.map(({ id }) => id),
            label,
          ).toEqual(causes.map(({ id }) => id));
          floats[place].causes.forEach((cause, rank) => expect(cause.score, label).toBeCloseTo(causes[rank].score, 9));
        });
      }
    }
  },
  60_000,
);

const sales = (rows: number, sql: string): Input => ({
  tables: {
    sale: Array.from({ length: rows }, (_, at) => ({ shop: at % 7, item: at % 5, x: ((at * 37) % 101) + 0.5 })),
    shop: Array.from({ length: 7 }, (_, shop) => ({ shop })),
    item: Array.from({ length: 5 }, (_, item) => ({ item })),
  },
  sql,
});
const JOINED = "sale JOIN shop USING (shop) JOIN item USING (item)";

test.each([
  "SELECT avg(x) FROM sale",
  "SELECT min(x) FROM sale",
  "SELECT max(x) - min(x) FROM sale",
  "SELECT avg(x) FROM sale JOIN shop USING (shop) WHERE shop.shop = 3",
  `SELECT sum(x) FROM ${JOINED}`,
  `SELECT count(DISTINCT x) FROM ${JOINED}`,
  "SELECT max(x) FROM sale JOIN shop USING (shop) WHERE x > 80",
])("%s is exact beyond enumeration, and the shares add up to the value", (sql) => {
  const [{ value, causes }] = scored(sales(300, sql), { score: "shapley", value: true }).results;
  const [top, bottom] = parseRational(value!);
  expect(causes.every(({ exact }) => exact)).toBe(true);
  expect(causes.reduce((sum, { score }) => sum + score, 0)).toBeCloseTo(Number(top) / Number(bottom), 6);
});

test.each(["shapley", "banzhaf"] as const)(
  "what has no closed form is estimated, and the %s intervals hold",
  (score) => {
    const truth = scored(sales(30, "SELECT avg(x) FROM sale"), { score, value: true }).results[0].causes;
    const input = sales(30, "SELECT avg(x) FROM sale HAVING sum(x) > 0");
    const { causes } = scored(input, { score, value: true }, { samplingWork: 1e7 }).results[0];
    const covered = truth.filter(({ id, score: real }) =>
      causes.some(
        (cause) => cause.id === id && !cause.exact && cause.scoreAtLeast! <= real && real <= cause.scoreAtMost!,
      ),
    );
    expect(covered.length).toBeGreaterThanOrEqual(28);
    expect(causes[0].scoreAtLeast).toBeGreaterThan(0);
  },
);

test("a column is chosen by name, --check applies the definition, and the rest is refused", () => {
  const input = sales(3, "SELECT shop, sum(x) AS total, count(*) AS n FROM sale JOIN shop USING (shop) GROUP BY shop");
  expect(scored(input, { score: "shapley", value: "N", check: true, top: 1 })).toMatchObject({
    checked: true,
    results: [0, 1, 2].map((shop) => ({ query: `answer(${shop},_,_)`, value: "1", causes: [{ fraction: "1/2" }] })),
  });
  const refusal = (own: string | Input, value: boolean | string) =>
    errorsOf(() => scored(own, { score: "shapley", value }))[0];
  expect(refusal(input, true).hint).toMatch("2 (total), 3 (n)");
  expect(refusal(input, "shop").message).toMatch("no aggregate computes");
  expect(refusal("r(a). ?- r(X).", true).message).toMatch("has none");
  expect(refusal("r(a). r(b). ?- M = #max{X : r(X)}.", true).message).toMatch("the text b");
  expect(refusal("r(1,2). r(2,3). q(S) :- r(K,_), S = #sum{X : r(K,X)}. ?- q(S).", true).message).toMatch(
    "several values",
  );
});
