import { describe, expect, test } from "vitest";
import * as whydl from "../../../src/entry/library/index.js";
import { longTest } from "../../support/run.js";

const STAFF = {
  text: "#fd staff: zip -> city. lives(C) :- staff{city: C}. ?- lives(C).",
  tables: {
    staff: [
      { zip: 1, city: "a" },
      { zip: 1n, city: "a" },
      { zip: "1.0", city: "b" },
      { zip: 2, city: null },
    ],
  },
};

test("the exports are exactly the promised ones", () => {
  expect(Object.keys(whydl).sort()).toEqual([
    "WhydlError",
    "answers",
    "causes",
    "conflicts",
    "contingencies",
    "countRepairs",
    "diagnose",
    "discover",
    "emit",
    "fix",
    "query",
    "repairs",
    "update",
    "validate",
    "verify",
    "why",
  ]);
});

describe.each(["auto", "asp"] as const)("%s", (engine) => {
  test("every function answers from rows in memory, several at once", async () => {
    const results = await Promise.all([
      whydl.causes(STAFF, { engine, violations: true, mostResponsible: true }),
      whydl.contingencies(STAFF, { engine, violations: true, tuple: "staff#1" }),
      whydl.repairs(STAFF, { engine }),
      whydl.countRepairs(STAFF, { engine }),
      whydl.conflicts(STAFF, { engine }),
      whydl.diagnose(STAFF, { engine, minimum: true }),
      whydl.answers(STAFF, { engine }),
      whydl.verify(STAFF, { engine, remove: ["staff#1"] }),
    ]);
    expect(results).toMatchObject([
      { results: [{ causes: [{ id: "staff#3", size: 1 }] }] },
      { sets: [["staff#2"]] },
      { sets: [["staff#3"], ["staff#1", "staff#2"]] },
      { count: "2" },
      {
        sets: [
          ["staff#1", "staff#3"],
          ["staff#2", "staff#3"],
        ],
      },
      { sets: [["staff#3"]] },
      { answers: ["lives(null)"] },
      { valid: false, counterexample: ["staff#2", "staff#3"] },
    ]);
  });

  longTest("an abort ends a run that would not end, and the next run is unharmed", async () => {
    const edge = (v: number, step: number) => `:- v(${v}), v(${(step * v + 1) % 211}).`;
    const edges = Array.from({ length: 211 }, (_, v) => `v(${v}). ${edge(v, 1)} ${edge(v, 7)} ${edge(v, 53)}`).join(
      " ",
    );
    expect(await whydl.countRepairs(edges, { engine, signal: AbortSignal.timeout(1000) })).toMatchObject({
      complete: false,
      stopped: "interrupt",
    });
    expect(await whydl.causes(STAFF, { engine, signal: AbortSignal.abort() })).toEqual({
      complete: false,
      stopped: "interrupt",
      results: [],
    });
    expect(await whydl.countRepairs(STAFF, { engine })).toEqual({ complete: true, count: "2" });
  });
});

test("errors carry their diagnostics, and warnings go to the callback", async () => {
  const error = await whydl.causes("r(Bob). :- r(X).").catch((thrown) => thrown);
  expect(error).toBeInstanceOf(whydl.WhydlError);
  expect(error).toMatchObject({ kind: "input", diagnostics: [{ line: 1, column: 3 }] });
  await expect(whydl.causes({ text: ":- t(X).", tables: { t: [[{} as never]] } })).rejects.toThrow("cell 0 of t#1");
  const warnings: whydl.Diagnostic[] = [];
  expect(await whydl.emit("r(a). :- r(X), s(X).", { onWarning: (warning) => warnings.push(warning) })).toContain(
    "db_r(T,X)",
  );
  expect(warnings).toMatchObject([{ severity: "warning", column: 16 }]);
});
