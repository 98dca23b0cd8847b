import { expect, test, vi } from "vitest";
import { Context, Stopped } from "../../src/base/context.js";
import { ClingoSession } from "../../src/solvers/clingo.js";
import { Solver } from "../../src/solvers/pool.js";
import { longTest } from "../support/run.js";

function models(program: string, context = new Context()) {
  try {
    const session = new ClingoSession(`${program} #project p/1.`, context);
    session.watch(session.atoms("p", 1).map(({ literal }) => literal));
    return [...session.models("all", [])].length;
  } finally {
    context.close();
  }
}

longTest("a program of 20 MB works, and so does the next", () => {
  const facts = Array.from({ length: 100_000 }, (_, at) => `f(${at},"${"é".repeat(100)}").`).join("\n");
  expect(Buffer.byteLength(facts)).toBeGreaterThan(20 * 2 ** 20);
  expect(models(`${facts} { p(X) : f(X,_), X > 99996 }.`)).toBe(8);
  expect(models("{ p(1..8) }.")).toBe(256);
});

test("a command may end anywhere in clingo's input buffer", () => {
  for (let padding = 960; padding < 1040; padding++) expect(models(`{ p(1) }.${" ".repeat(padding)}`)).toBe(2);
});

test("an error is never read as 'no models', and never affects the next run", () => {
  expect(() => models("p(")).toThrow(/syntax error/);
  expect(models("{ p(1) }.")).toBe(2);
});

test.each([
  ["grounding", "n(1..2000). p(1) :- n(A), n(B), n(C), n(D), A + B + C + D < 0."],
  ["solving", "1 { in(P,1..19) } 1 :- P = 1..20. :- in(P,H), in(Q,H), P < Q."],
])("the deadline stops %s", (_, program) => {
  expect(() => models(program, new Context({ deadline: Date.now() + 700 }))).toThrow(Stopped);
  expect(models("{ p(1) }.")).toBe(2);
});

longTest(
  "many open sessions share a few threads, and each keeps its clauses, its guards and its place in a list",
  () => {
    const acquire = vi.spyOn(Solver, "acquire");
    const context = new Context();
    const opened = Array.from({ length: 7 }, (_, at) => {
      const session = new ClingoSession(`{ p(${at}..${at + 7}) }. q("${at}", X) :- p(X). #project p/1.`, context);
      const literals = session.atoms("p", 1).map(({ literal }) => literal);
      session.watch(literals);
      session.clause([-literals[at]]);
      session.any([]);
      const guard = session.guard();
      session.clause([-guard, literals[7]]);
      return { session, literals, guard, listed: [] as number[][] };
    });
    const lists = opened.map(({ session }) => session.models("all", []));
    for (let round = 0; round < 4; round++)
      lists.forEach((list, at) => {
        for (let step, taken = 0; taken < 40 && !(step = list.next()).done; taken++) opened[at].listed.push(step.value);
      });
    opened.forEach(({ session, literals, guard, listed }, at) => {
      expect([listed.length, new Set(listed.map(String)).size]).toEqual([128, 128]);
      expect(listed.flat()).not.toContain(at);
      expect(session.any([guard, -literals[7]]).model).toBeUndefined();
      expect(session.any([-literals[7]]).model).toBeDefined();
    });
    context.close();
    expect(acquire.mock.calls.length).toBeGreaterThan(14);
    expect(new Set(acquire.mock.results.map(({ value }) => value)).size).toBeLessThanOrEqual(4);
    expect(() => opened[0].session.any([])).toThrow(/closed/);
  },
);
