/** A check that cannot fail is worthless, so the native side is broken on purpose here. */
import { afterEach, expect, test, vi } from "vitest";
import { WitnessList } from "../../src/engines/conflict-graph.js";
import { Lineage } from "../../src/engines/provenance/witnesses.js";
import { ask } from "../support/run.js";

const TEXT = "p(a). r(a). p(b). r(b). s(b). :- p(X), r(X). :- s(X), r(X). ?- p(X).";
const TASKS = [
  ["causes", { violations: true }],
  ["causes", { violations: true, tuple: "p(b)" }],
  ["repairs", {}],
  ["repairs", { limit: 1 }],
  ["count", {}],
  ["conflicts", {}],
  ["contingencies", { violations: true, tuple: "r(b)" }],
  ["answers", {}],
  ["verify", { remove: ["p(a)", "r(b)"] }],
] as const;

afterEach(() => vi.restoreAllMocks());

test.each(TASKS)("%s %j passes its check, and fails it once the joins lose a conflict", (command, options) => {
  expect(ask(command, TEXT, { ...options, check: true })).toEqual(ask(command, TEXT, { ...options, engine: "native" }));
  const original = Lineage.prototype.forEachRule;
  vi.spyOn(Lineage.prototype, "forEachRule").mockImplementation(function (this: Lineage, node, visit) {
    // Tuples 0 and 1 are p(a) and r(a).
    original.call(this, node, (list, from, to) =>
      list[from] === 0 && to - from === 2 ? undefined : visit(list, from, to),
    );
  });
  expect(() => ask(command, TEXT, { ...options, check: true })).toThrow(
    expect.objectContaining({ kind: "mismatch", message: expect.stringMatching(/ASP|native/) }),
  );
});

test("the first difference is named", () => {
  const original = WitnessList.prototype.graph;
  vi.spyOn(WitnessList.prototype, "graph").mockImplementation(function (this: WitnessList, weightOf, given) {
    return original.call(this, given ? weightOf : () => 2, given);
  });
  expect(() => ask("causes", TEXT, { violations: true, check: true })).toThrow(
    "the size of p(a) for violations is 2 by ASP, but 4 by the native engine",
  );
});
