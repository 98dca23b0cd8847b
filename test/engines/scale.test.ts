/** Inputs on which a naive method would never finish. Nothing here is timed. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeWorkload } from "../../bench/workloads.js";
import { Context, Stopped } from "../../src/base/context.js";
import { run } from "../../src/entry/commands.js";
import { ask, errorsOf, folderWith, longTest, sizes } from "../support/run.js";

const count = (length: number) => [...Array(length).keys()];

test("3^2000 repairs are counted, cut and queried without being listed", () => {
  const input = {
    text: "#key r: 1. q(K) :- r(K,_). ?- q(K).",
    tables: { r: count(6000).map((row) => [Math.floor(row / 3), row % 3]) },
  };
  expect(ask("count", input).count).toBe(String(3n ** 2000n));
  expect(ask("repairs", input, { limit: 2 })).toMatchObject({ complete: false, sets: { length: 2 } });
  for (const semantics of ["subset", "cardinality", "global"] as const)
    expect(ask("answers", input, { semantics }).answers).toHaveLength(2000);
});

longTest("a component of 100,000 tuples overflows nothing", () => {
  const files = [
    join(
      folderWith({
        "path.edges": count(100_000)
          .map((v) => `${v} ${v + 1}`)
          .join("\n"),
      }),
      "path.edges",
    ),
  ];
  const found = sizes({ files });
  expect([found["v(1)"], found["v(2)"], Object.keys(found).length]).toEqual([50_000, 50_001, 100_001]);
  expect(ask("repairs", { files }, { limit: 2 }).sets).toHaveLength(2);
});

test("a dependency does no work for each pair of rows", () => {
  const rows = count(60_000).map((row) => [row, row % 2, row % 100 < 2 ? "typo" : "right"]);
  const found = sizes({ text: "#fd t: 2 -> 3.", tables: { t: rows } }, { maxWitnesses: 10 });
  expect([found["t#1"], found["t#3"]]).toEqual([1200, 600 + 29_400]);
});

test("nor does a key with thousands of different values", () => {
  const input = { text: "#key t: 1.", tables: { t: count(20_000).map((row) => [row % 2, Math.max(row, 5), row % 2]) } };
  const found = sizes(input, { maxWitnesses: 10 });
  expect([found["t#1"], found["t#7"]]).toEqual([9999 + 9997, 9997 + 9997]);
  expect(ask("count", input, { maxWitnesses: 10 }).count).toBe(String(9998 * 9998));
});

test.each(["native", "asp"] as const)(
  "%s refuses an accidental cross product, naming the rule and the flag",
  (engine) => {
    const input = {
      text: "\nq :- t(X), t(Y), t(Z), X < Y, Y < Z. ?- q.",
      tables: { t: count(3000).map((row) => [row]) },
    };
    expect(errorsOf(() => ask("causes", input, { engine }))).toMatchObject([
      { line: 2, hint: expect.stringContaining("--max-witnesses") },
    ]);
  },
);

longTest("reachability is cut without listing its paths", () => {
  const files = [writeWorkload("reachability", folderWith())];
  const [cut] = ask("repairs", { files }, { semantics: "cardinality", limit: 1 }).sets;
  expect(cut.length).toBeLessThanOrEqual(20);
  expect(ask("verify", { files }, { semantics: "cardinality", remove: cut, engine: "asp" }).valid).toBe(true);
});

longTest("a long chain of views is no problem", () => {
  const views = count(5000).map((at) => `v${at + 1}(X) :- v${at}(X).`);
  expect(sizes(`v0(a). ${views.join(" ")} ?- v5000(a).`)).toEqual({ "v0(a)": 1 });
});

/** Runs out of time after a set number of looks at the clock, once solving has begun. */
class Impatient extends Context {
  private solving = false;
  constructor(private looks: number) {
    super();
  }
  override stage(name?: string) {
    this.solving ||= name === "solve";
    super.stage(name);
  }
  override check() {
    if (this.solving && this.looks-- <= 0) throw new Stopped("timeout");
    super.check();
  }
}

longTest.each([
  ["star", 0.7, "native"],
  ["chain-1k", 1, "native"],
  ["clinics", 1, "native"],
  ["chain-1k", 0.2, "asp"],
] as const)("wherever %s is stopped, every cause has true bounds (%s, %s)", (name, scale, engine) => {
  const files = [writeWorkload(name, folderWith(), 1, scale)];
  const exact = sizes({ files });
  for (const looks of [0, 1, 3, 10]) {
    const { stopped, results } = run("causes", { files }, { engine, contingency: looks === 3 }, new Impatient(looks));
    expect([stopped, results[0].causes.length]).toEqual(["timeout", Object.keys(exact).length]);
    const untrue = results[0].causes.filter(
      ({ id, size, sizeAtLeast = size, contingency }) =>
        sizeAtLeast! > exact[id] || exact[id] > size! || (contingency && contingency.length !== size! - 1),
    );
    expect(untrue).toEqual([]);
  }
});
