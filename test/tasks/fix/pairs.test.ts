import { expect, test } from "vitest";
import { Context } from "../../../src/base/context.js";
import { Random } from "../../../src/base/random.js";
import { snapshotOf, violatingBoth } from "../../../src/tasks/fix/pairs.js";
import { load } from "../../../src/tasks/pipeline/load.js";
import { seeds } from "../../support/run.js";

test("the pairs that violate two dependencies are as many as a look at every pair finds", () => {
  let found = 0;
  for (const seed of seeds(60)) {
    const random = new Random(seed);
    const t = Array.from({ length: 14 }, () => [0, 1, 2, 3].map(() => (random.below(8) ? random.below(3) : null)));
    const context = new Context();
    const relation = load({ tables: { t } }, undefined, context).db.relations.get("t")!;
    const both = [0, 1].map(() => {
      const dependent = random.below(4);
      return { relation, dependent, keys: [0, 1, 2, 3].filter((column) => column !== dependent && !random.below(3)) };
    });
    const violates = (a: (typeof t)[0], b: (typeof t)[0]) =>
      both.every(
        ({ keys, dependent }) =>
          [...keys, dependent].every((column) => a[column] !== null && b[column] !== null) &&
          keys.every((column) => a[column] === b[column]) &&
          a[dependent] !== b[dependent],
      );
    const pairs = t.flatMap((a, at) => t.slice(0, at).filter((b) => violates(a, b))).length;
    expect(violatingBoth(snapshotOf(both[0]), snapshotOf(both[1]), context), `seed ${seed}`).toBe(pairs);
    found += pairs;
  }
  expect(found).toBeGreaterThan(100);
});
