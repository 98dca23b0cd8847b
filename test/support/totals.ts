/** Small random tables, queries with aggregates over them, and those queries' answers on any subset of the rows. */
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import { Evaluator } from "../../src/engines/eval/evaluator.js";
import { fixedPlan } from "../../src/engines/plan/plan.js";
import type { Input } from "../../src/lang/files.js";
import { load } from "../../src/tasks/pipeline/load.js";

/** Each with the number of columns that name a group. The computed ones follow. */
export const TOTALS: [query: string, keys: number][] = [
  ["SELECT sum(x) FROM r", 0],
  ["SELECT count(*), count(x), count(DISTINCT g) FROM r", 0],
  ["SELECT g, sum(x), count(*), avg(x), min(x), max(x) FROM r GROUP BY g", 1],
  ["SELECT avg(x), min(x), max(x) FROM r WHERE x > 0", 0],
  ["SELECT g, avg(x) FROM r GROUP BY g", 1],
  ["SELECT h, sum(x), count(*) FROM r JOIN s USING (g) GROUP BY h", 1],
  ["SELECT s.g, avg(x), max(x) FROM r JOIN s USING (g) GROUP BY s.g", 1],
  ["SELECT min(x), avg(x), sum(DISTINCT x) FROM r JOIN s USING (g)", 0],
  ["SELECT h, count(k), coalesce(sum(x), 0) FROM s LEFT JOIN r USING (g) GROUP BY h", 1],
  ["SELECT g, sum(x) FROM r GROUP BY g HAVING sum(x) > 4", 1],
  ["SELECT sum(x), avg(x) FROM r HAVING sum(x) >= 6 AND 2 * sum(x) < 29", 0],
  ["SELECT g, avg(x), max(x) FROM r GROUP BY g HAVING count(*) >= 2", 1],
  ["SELECT g, count(*), sum(k) FROM r GROUP BY g HAVING avg(x) < 4 OR max(x) = 7", 1],
  ["SELECT sum(x), count(*) FROM r HAVING sum(x) <= 9 AND sum(x) <> 7", 0],
  ["SELECT max(x) - min(x), round(avg(x), 1), abs(sum(x) - 8), 3 - 2 * sum(x) FROM r", 0],
  ["SELECT sum(k) / sum(x), sum(x) * count(*) FROM r", 0],
  ["SELECT max(t), sum(t) FROM (SELECT sum(x) AS t FROM r GROUP BY g) AS totals", 0],
  ["SELECT sum(a.x) FROM r a, r b WHERE a.g = b.g AND a.k < b.k", 0],
  ["SELECT sum(x) FROM r WHERE g NOT IN (SELECT g FROM s WHERE h = 1)", 0],
  ["q(G, S, C) :- s(G, _), S = #sum{X, K : r(K, G, X)}, C = #count{K : r(K, G, _)}. ?- q(G, S, C).", 1],
  ["q(G, A) :- s(G, _), S = #sum{K : r(K, G, _)}, C = #count{K : r(K, G, _)}, A = S / C. ?- q(G, A).", 1],
  ["q(G, M) :- s(G, _), M = #max{X : r(_, G, X)}. ?- q(a, M).", 1],
  ["p(K) :- r(K, a, _). p(L) :- p(K), r(K, G, _), r(L, G, _). ?- N = #count{K : p(K)}.", 0],
  ["?- M = #max{Y : r(_, _, Y)}, C = #count{K : r(K, _, M)}.", 0],
];

export function totalsInstance(seed: number, query: string, statements: string, rows = 7) {
  const random = new Random(seed);
  const pick = <T>(from: T[]) => from[random.below(from.length)];
  const r = Array.from({ length: rows }, (_, at) => ({
    k: 1 + random.below(4),
    g: at === 0 ? "a" : pick(["a", "a", "b"]),
    x: at === 0 ? 5 : pick([null, -3, 0, 1, 2, 2.5, 4, 7, 7]),
  }));
  const s = Array.from({ length: 3 }, (_, at) => ({ g: at === 0 ? "a" : pick(["a", "b"]), h: 1 + random.below(2) }));
  const isSql = query.startsWith("SELECT");
  const input: Input = {
    tables: { r, s },
    text: `${statements} ${isSql ? "" : query}`,
    sql: isSql ? query : undefined,
  };
  const context = new Context();
  const { db, rules, query: asked } = load(input, undefined, context);
  const { goals, fixed } = fixedPlan(db, [asked!.rule], rules);
  const ids = Array.from({ length: db.size }, (_, tuple) => db.id(tuple));
  /** By group, the values of its computed columns in each of its answers. */
  const answersWithout = (gone: string[], keys: number) => {
    const found = new Map<string, number[][]>();
    const evaluator = new Evaluator(db, fixed, context, {
      rowsOf: ({ tuples }) => [...tuples.keys()].filter((row) => !gone.includes(ids[tuples[row]])),
    });
    for (const goal of goals)
      evaluator.heads(goal, (head) => {
        const name = `${asked!.name}(${Array.from(head, (value, at) => (at < keys ? db.values.show(value) : "_"))})`;
        found.set(name, [...(found.get(name) ?? []), [...head].slice(keys)]);
      });
    return found;
  };
  const players = ids.filter((_, tuple) => !db.exogenous[tuple]);
  return { input, values: db.values, players, answersWithout, label: `seed ${seed}: ${JSON.stringify(input)}` };
}
