/** The FROM clause. */
import type { Alias, JoinExpr, Node, RangeVar } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { NO_CONDITION, and, type ColumnReference, type SelectQuery, type Rows, type Scalar } from "../algebra.js";
import { tableNameOf } from "../declaration.js";
import { namesIn, unsupported } from "../parse.js";
import { conditionOf } from "./conditions.js";
import { INTEGER, literal } from "./expressions.js";
import { called, type NamedColumn, type Names } from "./names.js";
import { unionOf } from "./set-operations.js";
import { entryOf, tableOf } from "./tables.js";

export interface From {
  source: Rows;
  fields: NamedColumn[];
  identity: Scalar[];
  /** All that `fields` and `identity` rest on. An outer join makes them null. */
  columns: ColumnReference[];
}

/** `span` is that of the SELECT. */
export function fromOf(items: Node[], span: Span, outer: Names): From {
  const nothing: From = { source: { kind: "one", span }, fields: [], identity: [], columns: [] };
  const beside = (left: From, item: Node): From =>
    outer.shared.meaning.looseJoins && "JoinExpr" in item && !item.JoinExpr.alias
      ? joined(beside(left, item.JoinExpr.larg!), item.JoinExpr, span, outer)
      : joined(left, { jointype: "JOIN_INNER", rarg: item }, span, outer);
  return items.reduce(beside, nothing);
}

/** The names of the columns, of which `aliases` replace the first. */
export function renamed(columns: { name: string }[], aliases: Node[] | undefined, span: Span): string[] {
  const [names, given] = [columns.map(({ name }) => name), namesIn(aliases)];
  if (given.length <= names.length) return names.map((name, at) => given[at] ?? name);
  throw refusal(`${given.length} names are given to ${names.length} columns`, `they are ${names.join(", ")}`, span);
}

function aliased(fields: NamedColumn[], span: Span, alias?: Alias, table?: string): NamedColumn[] {
  const names = renamed(fields, alias?.colnames, span);
  return fields.map(({ value }, at) => ({ table: alias?.aliasname ?? table, name: names[at], value }));
}

/** Pre: the query's values and identity are columns. */
export function asFrom({ source, columns, identity, span }: SelectQuery, table?: string, alias?: Alias): From {
  const own = [...columns.map(({ value }) => value), ...identity] as ColumnReference[];
  return { source, fields: aliased(columns, span, alias, table), identity, columns: own };
}

function rangeOf(node: RangeVar, span: Span, outer: Names): SelectQuery {
  const { shared } = outer;
  const name = tableNameOf(node, shared.text);
  const definition = outer.definition(name.text);
  if (!definition) return { ...tableOf(entryOf(name, shared.catalog), span, shared), span: name.span };
  const { query, names, isSet } = definition;
  const columns = query.columns.map((column) => shared.newColumn(column.name, column, span));
  return {
    source: { kind: "named", query, columns, span },
    columns: names.map((own, at) => ({ name: own, value: columns[at] })),
    identity: isSet ? columns : columns.slice(names.length),
    span: name.span,
  };
}

/** `before` are the fields to its left, which only LATERAL can see. */
function itemOf(node: Node, before: NamedColumn[], span: Span, outer: Names): From {
  const { shared } = outer;
  if ("RangeVar" in node)
    return asFrom(rangeOf(node.RangeVar, span, outer), node.RangeVar.relname, node.RangeVar.alias);
  if ("JoinExpr" in node) {
    const { larg, alias } = node.JoinExpr;
    const from = joined(itemOf(larg!, before, span, outer), node.JoinExpr, span, outer, before);
    const visible = from.fields.filter(({ isMerged }) => !isMerged);
    return alias ? { ...from, fields: aliased(visible, span, alias) } : from;
  }
  if (!("RangeSubselect" in node) || !("SelectStmt" in node.RangeSubselect.subquery!))
    throw unsupported("RangeTableSample" in node ? "TABLESAMPLE" : "a function in FROM", shared.text.startOf(node));
  const { subquery, alias, lateral } = node.RangeSubselect;
  const query = shared.query(subquery.SelectStmt, lateral ? outer.inside(before) : outer);
  return asFrom(unionOf([query], true, shared), undefined, alias);
}

function isLateral(node: Node): boolean {
  if ("JoinExpr" in node) return isLateral(node.JoinExpr.larg!) || isLateral(node.JoinExpr.rarg!);
  return "RangeSubselect" in node && Boolean(node.RangeSubselect.lateral);
}

/** The fields that USING or NATURAL pairs. */
function commonFields(left: From, right: From, { isNatural, usingClause }: JoinExpr, span: Span): NamedColumn[][] {
  const sides = [left, right].map(({ fields }) => fields.filter(({ isMerged }) => !isMerged));
  const find = (fields: NamedColumn[], name: string): NamedColumn[] => called(fields, name, (field) => field.name);
  const inBoth = sides[0].map(({ name }) => name).filter((name) => isNatural && find(sides[1], name).length > 0);
  return [...inBoth, ...namesIn(usingClause)].map((name) =>
    sides.map((fields, at) => {
      const found = find(fields, name);
      if (found.length === 1) return found[0];
      const message = `the ${at === 0 ? "left" : "right"} side of this join has ${found.length || "no"} columns named ${name}`;
      throw refusal(message, "join with ON", span);
    }),
  );
}

function joined(left: From, node: JoinExpr, span: Span, outer: Names, before: NamedColumn[] = []): From {
  const { shared } = outer;
  const { jointype, rarg, quals } = node;
  const place = shared.text.startOf(rarg);
  const keepsLeft = jointype === "JOIN_LEFT" || jointype === "JOIN_FULL";
  const keepsRight = jointype === "JOIN_RIGHT" || jointype === "JOIN_FULL";
  if (keepsRight && isLateral(rarg!)) throw unsupported("LATERAL in a RIGHT or FULL JOIN", place);
  if (node.join_using_alias) throw unsupported("an alias after USING", place);
  let right = itemOf(rarg!, [...before, ...left.fields], span, outer);
  const twice = right.fields.find(
    ({ table }) => table !== undefined && left.fields.some((field) => field.table === table),
  );
  if (twice) throw refusal(`FROM has two tables named ${twice.table}`, "give one an alias", place);
  if (keepsLeft && keepsRight) {
    // Two rows without partners could otherwise have one identity: all null.
    const mark = shared.newColumn("", INTEGER, span);
    const arms = [{ source: right.source, values: [literal("1", span, "number")] }];
    const source: Rows = { kind: "union", arms, columns: [mark] };
    right = { ...right, source, identity: [...right.identity, mark], columns: [...right.columns, mark] };
  }

  const common = commonFields(left, right, node, place);
  const merged = common.map(([a, b]) => ({
    name: a.name,
    value: !keepsRight ? a.value : keepsLeft ? shared.typing.coalesced([a.value, b.value], place) : b.value,
  }));
  const fields = [...left.fields, ...right.fields];
  const equalities = common.map(([a, b]) => shared.typing.compared("=", a.value, b.value));
  const on = and([...equalities, quals ? conditionOf(quals, outer.inside(fields)) : NO_CONDITION]);
  return {
    source: {
      kind: "join",
      left: left.source,
      right: right.source,
      on,
      isLateral: isLateral(rarg!),
      leftNulls: keepsRight ? left.columns : undefined,
      rightNulls: keepsLeft ? right.columns : undefined,
    },
    fields: [
      ...merged,
      ...fields.map((field) => (common.flat().includes(field) ? { ...field, isMerged: true } : field)),
    ],
    identity: [...left.identity, ...right.identity],
    columns: [...left.columns, ...right.columns],
  };
}
