import { expect, test } from "vitest";
import { Context } from "../../src/base/context.js";
import { failure } from "../../src/base/diagnostics/problems.js";
import { bestEffort } from "../../src/tasks/explain/best-effort.js";

test("a look-up survives the run's deadline, gives way to a size limit, and hides no fault", () => {
  const late = new Context({ deadline: 0 });
  expect(bestEffort(late, (context) => (context.check(), "found"))).toBe("found");
  const failing = (kind: "limit" | "internal") => () => {
    throw failure(kind, "too much");
  };
  expect(bestEffort(new Context(), failing("limit"))).toBeUndefined();
  expect(() => bestEffort(new Context(), failing("internal"))).toThrow("too much");
});
