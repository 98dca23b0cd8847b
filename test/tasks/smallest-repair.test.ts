import { expect } from "vitest";
import { Context } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import type { SetsResult } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import { longTest } from "../support/run.js";

const random = new Random(1);
const edges = Array.from({ length: 1500 }, () => [0, 1, 2].map(() => `x${random.below(300)}`));

/** The search is far too hard to end, and is interrupted after so many looks at the clock. */
function stoppedAfter(checks: number) {
  const interrupt = new Int32Array(1);
  let left = checks;
  const onProgress = (status: () => string) => void (interrupt[0] = +(status().startsWith("solve") && --left <= 0));
  const context = new Context({ interrupt, onProgress });
  const text = `${edges.map((edge) => `:- ${edge.map((v) => `v(${v})`).join(", ")}.`).join("\n")}
    ${[...new Set(edges.flat())].map((v) => `v(${v}).`).join(" ")}`;
  return run("repairs", { text }, { semantics: "cardinality", limit: 1 }, context) as SetsResult;
}

longTest("a stopped search gives the best repair that it has, and the longer it ran the better", () => {
  const [early, late] = [5, 600].map(stoppedAfter);
  for (const { sets, stopped, best } of [early, late]) {
    expect([sets, stopped, best!.set.length]).toEqual([[], "interrupt", best!.size]);
    expect(edges.filter((edge) => !edge.some((v) => best!.set.includes(`v(${v})`)))).toEqual([]);
  }
  expect(late.best!.size).toBeLessThan(early.best!.size);
  expect(late.best!.sizeAtLeast).toBeGreaterThan(early.best!.sizeAtLeast);
  expect(late.best!.sizeAtLeast).toBeLessThan(late.best!.size);
});
