import { describe, expect, test } from "vitest";
import { ask, seeds } from "../../support/run.js";
import { plainAnswer, sqlInstance } from "../../support/sql-instances.js";

function causesOf(...args: Parameters<typeof ask<"causes">>) {
  const explained = ask(...args).results.filter(({ holds }) => holds);
  return Object.fromEntries(
    explained.map(({ query, causes }) => [
      plainAnswer(query),
      Object.fromEntries(causes.map(({ id, size }) => [id, size])),
    ]),
  );
}

describe.each([
  ["native", 40, 0],
  ["asp", 8, 100_000],
] as const)("random queries under %s", (engine, cases, offset) => {
  test("have SQLite's answers", () => {
    for (const seed of seeds(cases)) {
      const { input, answers, label } = sqlInstance(offset + seed);
      expect(ask("query", input, { engine }).answers.map(plainAnswer).sort(), label).toEqual(answers());
    }
  });

  test("have the causes that deleting rows in SQLite shows", () => {
    for (const seed of seeds(cases / 2)) {
      const { input, causes, label } = sqlInstance(offset + 50_000 + seed);
      expect(causesOf("causes", input, { engine }), label).toEqual(causes());
    }
  });
});

test("a query without negation or aggregates has a conflict hypergraph", () => {
  for (const seed of seeds(16)) {
    const { input, causes, label } = sqlInstance(200_000 + seed, true);
    // A general plan is refused here.
    expect(() => ask("conflicts", input), label).not.toThrow();
    expect(causesOf("causes", input), label).toEqual(causes());
  }
});
