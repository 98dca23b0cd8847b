import { expect, test } from "vitest";
import type { ClosestMatches } from "../../../src/base/api/why.js";
import { ask } from "../../support/run.js";

const tables = {
  customer: ["Ada Chile", "Bo Chile", "Cy Peru", "Di Fiji"].map((row, at) => ({
    id: at + 1,
    name: row.split(" ")[0],
    country: row.split(" ")[1],
  })),
  sale: [
    [1, 8],
    [1, 9.5],
    [2, 1],
    [3, 19],
  ].map(([customer, total]) => ({ customer, total })),
};
const JOINED = "FROM customer c JOIN sale s ON s.customer = c.id";
const TOP = `SELECT name ${JOINED} GROUP BY c.id ORDER BY sum(total) DESC LIMIT 1`;

const textsOf = (all: ClosestMatches[] = []): string[] =>
  all.flatMap(({ matches }) => matches.flatMap(({ text, closest }) => [text, ...textsOf(closest)]));
const closest = (sql: string, query?: string) => textsOf(ask("why", { tables, sql }, { query }).results[0].closest);

test("the closest matches of a total are the nearest totals, in the query's words", () => {
  expect(closest(`SELECT 1 ${JOINED} GROUP BY country HAVING sum(total) > 20`)).toEqual([
    "sum(total) > 20 fails, as sum(total) is 19, given the group with country = 'Peru'",
    "sum(total) > 20 fails, as sum(total) is 18.5, given the group with country = 'Chile'",
  ]);
  expect(closest(`SELECT 1 ${JOINED} GROUP BY name HAVING avg(total) = 5`)[0]).toBe(
    "avg(total) = 5 fails, as avg(total) is 8.75, given the group with name = 'Ada'",
  );
});

test("a condition is told as it is written, with the values that it reads", () => {
  expect(
    closest("SELECT 1 FROM customer WHERE lower(name) LIKE 'z%' AND id NOT IN (SELECT customer FROM sale)"),
  ).toEqual(["lower(name) LIKE 'z%' fails, as lower(name) is 'di', given customer#4"]);
  expect(closest(`SELECT country, count(*) ${JOINED} GROUP BY 1`, 'answer("Chile",5)')).toEqual([
    "count(*) = 5 fails, as count(*) is 3, given the group with country = 'Chile'",
  ]);
});

test("a row that is not at the top is told its place, or what it lacks to have one", () => {
  expect(closest(TOP, 'answer("Bo")')).toEqual([
    "LIMIT 1 fails, as the number of rows before it is 2, given the group with id = 2 and name = 'Bo'",
  ]);
  expect(closest(TOP, 'answer("Di")')).toEqual(
    expect.arrayContaining([
      "there is no group with name = 'Di'",
      "there is no row of sale with customer = 4, given customer#4",
    ]),
  );
});

test("a proof has the query's groups and conditions, and none of the steps in between", () => {
  const [{ proof }] = ask("why", { tables, sql: TOP.replace("GROUP", "WHERE total BETWEEN 2 AND 20 GROUP") }).results;
  expect(proof!.map(({ atom, conditions = [] }) => [atom, ...conditions].join(" | ")).slice(0, 2)).toEqual([
    'answer("Cy") | LIMIT 1, as the number of rows before it is 0 | sum(total) is 19',
    "group with id = 3 and name = 'Cy' | total BETWEEN 2 AND 20, as total is 19",
  ]);
});
