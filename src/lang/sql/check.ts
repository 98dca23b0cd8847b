/** A table's CHECK as a rule, for rows that the database has not seen. */
import type { ResTarget } from "libpg-query";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import type { Entry } from "../check/catalog.js";
import type { Lowering } from "../check/lowering.js";
import type { Rule } from "../../model/rules.js";
import { negation } from "./algebra.js";
import { SqlText, unsupported } from "./parse.js";
import { lowerResolved } from "./query.js";
import { conditionOf } from "./resolve/conditions.js";
import { asFrom } from "./resolve/from.js";
import { Names, Resolution } from "./resolve/names.js";
import { tableOf } from "./resolve/tables.js";

/** The head holds each row for which the expression is false, and not unknown. The rule's views join `lowering.rules`. */
export function failingRows(expression: Span, table: Entry, lowering: Lowering): Rule {
  const { catalog, context } = lowering;
  const text = new SqlText(expression, context, "SELECT ");
  const { targetList = [], fromClause } = text.statement;
  if (targetList.length !== 1 || fromClause) throw refusal("a CHECK is one condition", undefined, expression);
  const shared = new Resolution(text, [table], catalog, context.problems, () => {
    throw unsupported("a subquery in a CHECK", expression);
  });
  const stored = tableOf({ ...table, derived: undefined }, expression, shared);
  const { source, fields } = asFrom(stored, table.name);
  const condition = conditionOf(
    (targetList[0] as { ResTarget: ResTarget }).ResTarget.val,
    new Names(shared, undefined, fields),
  );
  const violating = { kind: "filter" as const, source, condition: negation(condition) };
  const columns = stored.identity.map((value) => ({ name: "row", value }));
  return lowerResolved({ ...stored, source: violating, columns }, lowering).rule;
}
