/** Tables, joins, unions and WITH as branches. */
import { unsupported } from "../parse.js";
import type { Atom } from "../../../model/rules.js";
import type { ColumnReference, NamedQuery, Rows } from "../algebra.js";
import { emptyBranch, extended, withValues, type Branch } from "./branch.js";
import { where } from "./conditions.js";
import { checkDetermined, groupsOf } from "./groups.js";
import type { SqlLowering } from "./lowering.js";
import { windowOf } from "./places.js";
import { assigned, rowsOf } from "./values.js";
import { atomOf, MOST_BRANCHES, type LoweredRow } from "./views.js";

type Of<Kind> = Extract<Rows, { kind: Kind }>;

export function branchesOf(rows: Rows, outer: Branch | undefined, sql: SqlLowering): Branch[] {
  switch (rows.kind) {
    case "one":
      return [emptyBranch(rows.span, outer)];
    case "table":
      return [scan(rows, outer, sql)];
    case "named":
      return isInlined(rows.query, sql) ? inlined(rows, outer, sql) : [scan(rows, outer, sql)];
    case "with":
      if (!isInlined(rows.query, sql)) define(rows.query, outer, sql);
      return branchesOf(rows.source, outer, sql);
    case "filter":
      return where(branchesOf(rows.source, outer, sql), rows.condition, { is: true }, sql);
    case "join":
      return sql.views.few(join(rows, outer, sql));
    case "union":
      return sql.views.few(rows.arms.flatMap((arm) => armOf(arm, rows.columns, outer, sql)));
    case "group":
      return groupsOf(rows, outer, sql);
    case "determined":
      return checkDetermined(branchesOf(rows.source, outer, sql), rows.grouping, sql);
    case "window":
      return windowOf(rows, outer, sql);
  }
}

/** Totals can be compared in pairs only in the rule that adds them up. */
function isInlined({ isRecursive, columns }: NamedQuery, { isPairwise }: SqlLowering): boolean {
  return isPairwise && !isRecursive && columns.some(({ isTotal }) => isTotal);
}

/** Its inner values are left behind, since a subquery may use the same WITH for other rows. */
function inlined({ query, columns }: Of<"named">, outer: Branch | undefined, sql: SqlLowering): Branch[] {
  return rowsOf(branchesOf(query.source, outer, sql), query.columns, sql).map(({ branch, values }) =>
    assigned({ ...branch, values: new Map() }, columns, values),
  );
}

/** Every column gets a variable. Those that nothing uses are dropped at the end. */
function scan(rows: Of<"table" | "named">, outer: Branch | undefined, { views, named }: SqlLowering): Branch {
  const args = rows.columns.map(({ name }) => views.variable(name));
  const branch = assigned(emptyBranch(rows.span, outer), rows.columns, args);
  if (rows.kind === "named") return extended(branch, { atoms: [atomOf(named.get(rows.query)!, args)] });
  rows.predicate.relation?.table?.columns?.forEach(
    ({ notNull, kind }, at) => notNull && kind === "number" && views.required.add(args[at]),
  );
  const atom: Atom = { predicate: rows.predicate, args, row: rows.row && views.variable("") };
  return extended(rows.row ? assigned(branch, [rows.row], [atom.row!]) : branch, { atoms: [atom] });
}

function armOf(
  { source, values, span }: Of<"union">["arms"][number],
  columns: ColumnReference[],
  outer: Branch | undefined,
  sql: SqlLowering,
): Branch[] {
  return rowsOf(branchesOf(source, outer, sql), values, sql).map((row) =>
    assigned(span ? { ...row.branch, body: { ...row.branch.body, span } } : row.branch, columns, row.values),
  );
}

function define(query: NamedQuery, outer: Branch | undefined, sql: SqlLowering): void {
  const { views, named } = sql;
  const { name, columns, source, span } = query;
  const rows = (): LoweredRow[] => rowsOf(branchesOf(source, outer, sql), columns, sql);
  const noun = `row of ${name}`;
  const view = query.isRecursive
    ? views.declare(name, [], columns.length, noun)
    : views.viewOf(name, rows(), columns.length, noun);
  view.predicate.sql!.columns.splice(view.keys.length, columns.length, ...columns.map((column) => column.name));
  named.set(query, view);
  if (!query.isRecursive) return;
  if (query.isUncounted) sql.uncounted.push([query, view]);
  const own = rows();
  if (views.dependsOnOuter(own))
    throw unsupported(
      "a recursion that uses a column of an outer query",
      span,
      "define it outside, with that column as its first",
    );
  views.define(view, own);
}

function paired(left: Branch, right: Branch): Branch {
  return withValues(extended(left, right.body), right.values);
}

/** An outer join adds the rows of one side for which no row of the other satisfies ON. */
function join(
  { on, isLateral, leftNulls, rightNulls, ...sides }: Of<"join">,
  outer: Branch | undefined,
  sql: SqlLowering,
): Branch[] {
  const { views } = sql;
  let left = branchesOf(sides.left, outer, sql);
  let right = isLateral ? [] : branchesOf(sides.right, outer, sql);
  while (left.length * right.length > MOST_BRANCHES)
    [left, right] = left.length > right.length ? [views.few(left, 1), right] : [left, views.few(right, 1)];
  const partners = new Map(left.map((own) => [own, isLateral ? branchesOf(sides.right, own, sql) : right]));
  const matching = (branches: Branch[]): Branch[] => where(branches, on, { is: true }, sql);
  const alone = (own: Branch, others: Branch[], nulls: ColumnReference[]): Branch =>
    assigned(views.without(own, matching(others.map((other) => ({ ...other, outer: own })))), nulls);
  return [
    ...matching(left.flatMap((own) => partners.get(own)!.map((other) => paired(own, other)))),
    ...(rightNulls ? left.map((own) => alone(own, partners.get(own)!, rightNulls)) : []),
    ...(leftNulls ? right.map((own) => alone(own, left, leftNulls)) : []),
  ];
}
