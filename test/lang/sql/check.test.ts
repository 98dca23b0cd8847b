import { expect, test } from "vitest";
import { Context } from "../../../src/base/context.js";
import { Source } from "../../../src/base/diagnostics/source.js";
import { Evaluator } from "../../../src/engines/eval/evaluator.js";
import { failingRows } from "../../../src/lang/sql/check.js";
import { load } from "../../../src/tasks/pipeline/load.js";
import { errorsOf } from "../../support/run.js";

function isViolated(condition: string, row: string) {
  const context = new Context({});
  const { catalog, db, rules } = load({ text: `#relation t(a, b). t(${row}).` }, undefined, context);
  const lowering = { catalog, rules, context, problems: context.problems, mentions: [], components: false };
  const expression = { source: new Source("schema", `CHECK (${condition})`), start: 7, end: 7 + condition.length };
  let matches = 0;
  const rule = failingRows(expression, catalog.entries.get("t")!, lowering);
  new Evaluator(db, rules, context).heads(rule, () => matches++);
  return matches > 0;
}

test("a CHECK is violated where it is false, and not where it is unknown", () => {
  const rows = ["1, x", "0, x", "null, x", "1, y", "null, y", "1, null"];
  expect(rows.filter((row) => isViolated("a > 0 AND t.b IN ('x')", row))).toEqual(["0, x", "1, y", "null, y"]);
});

test("an error in a CHECK has its place", () => {
  expect(errorsOf(() => isViolated("a > 0 AND b ~ 'x'", "1, x"))).toMatchObject([{ file: "schema", column: 20 }]);
});
