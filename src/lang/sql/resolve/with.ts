/** The queries of a WITH. */
import type { CommonTableExpr, SelectStmt } from "libpg-query";
import type { ColumnReference, NamedQuery, SelectQuery } from "../algebra.js";
import { unsupported } from "../parse.js";
import { INTEGER, literal } from "./expressions.js";
import { renamed } from "./from.js";
import type { Names } from "./names.js";
import { refuseUnsupportedClauses } from "./select.js";
import { checkWidths, unionOf, valuesOf } from "./set-operations.js";

function mentions(node: unknown, name: string): boolean {
  if (typeof node !== "object" || node === null) return false;
  return Object.entries(node).some(([key, part]) =>
    key === "relname" ? (part as string).toLowerCase() === name.toLowerCase() : mentions(part, name),
  );
}

/** The parts of a chain of UNIONs, from the last that starts the recursion. */
function recursiveParts(statement: SelectStmt, name: string, names: Names): SelectStmt[] {
  if (statement.op !== "SETOP_UNION" || statement.withClause || !mentions(statement, name)) return [statement];
  refuseUnsupportedClauses(statement, names.shared.text);
  const limit = statement.limitCount ?? statement.limitOffset;
  if (limit) throw unsupported("LIMIT or OFFSET on a recursion", names.shared.text.startOf(limit), "end it with WHERE");
  return [...recursiveParts(statement.larg!, name, names), statement.rarg!];
}

/** Adds the query to those that `names` knows. */
export function define(node: CommonTableExpr, mayRecur: boolean, names: Names): NamedQuery {
  const { shared } = names;
  const { ctename: name = "", ctequery, aliascolnames } = node;
  const span = shared.text.at(node.location);
  if (!("SelectStmt" in ctequery!))
    throw unsupported("a WITH that changes data", span, "whydl never writes to a database");
  if (node.search_clause ?? node.cycle_clause)
    throw unsupported("SEARCH or CYCLE", span, "with UNION, a cycle ends by itself");
  const statement = ctequery.SelectStmt;
  const [first, ...steps] = mayRecur ? recursiveParts(statement, name, names) : [statement];
  if (mayRecur && mentions(first, name))
    throw unsupported("this form of recursion", span, `write it as: a SELECT without ${name}, UNION, a SELECT with it`);

  const start = unionOf([shared.query(first, names)], steps.length === 0, shared);
  const visible = valuesOf(start) as ColumnReference[];
  const isRecursive = steps.length > 0;
  const isUncounted = isRecursive && statement.all;
  const hidden = isUncounted
    ? [shared.newColumn("", INTEGER, span)]
    : isRecursive
      ? []
      : (start.identity as ColumnReference[]);
  const query: NamedQuery = {
    name,
    columns: [...visible, ...hidden],
    source: start.source,
    isRecursive,
    isUncounted,
    span,
  };
  const shown = renamed(visible, aliascolnames, span);
  visible.forEach((column, at) => (column.name = shown[at]));
  names.definitions.push({ query, names: shown, isSet: isRecursive && !isUncounted });
  if (!isRecursive) return query;

  for (const column of visible) if (column.type === "open") column.type = "any";
  const parts: SelectQuery[] = [start, ...steps.map((step) => shared.query(step, names))];
  checkWidths(parts);
  const arms = parts.map((part) => ({
    source: part.source,
    values: [
      ...valuesOf(part).map((value, at) => shared.typing.fitted(value, visible[at].type)),
      ...hidden.map(() => literal(undefined, span)),
    ],
  }));
  // The recursion itself has seen the types that it starts with. The rest of the query also sees what it adds.
  const wholes = visible.map((column, at) =>
    shared.typing.common([{ ...column }, ...arms.slice(1).map(({ values }) => values[at])]),
  );
  visible.forEach((column, at) => (column.whole = wholes[at].whole));
  query.source = { kind: "union", arms, columns: query.columns };
  return query;
}
