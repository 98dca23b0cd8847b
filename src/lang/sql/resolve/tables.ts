/** A predicate of the specification as a table of SQL. */
import type { Name } from "../../../../grammar/syntax.js";
import { refusal } from "../../../base/diagnostics/problems.js";
import { WhydlError } from "../../../base/diagnostics/error.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { didYouMean } from "../../../base/diagnostics/suggest.js";
import { lazy } from "../../../base/lazy.js";
import type { Catalog, Entry } from "../../check/catalog.js";
import { isPlainDecimal, NULL } from "../../../model/values.js";
import { tidied } from "../../../io/cells/cells.js";
import { DATE_ORDERS, parseMoment } from "../../../io/cells/dates.js";
import { holdsMoments } from "../../../io/sources/schema.js";
import { Whole, type MomentType, type SelectQuery } from "../algebra.js";
import { INTEGER } from "./expressions.js";
import { called, type Resolution } from "./names.js";
import { INTEGER_TYPE, storedColumn } from "./stored-columns.js";

const SAMPLED_CELLS = 200;

export function entryOf({ text, span }: Name, catalog: Catalog): Entry {
  const names = catalog.definedNames();
  // A database's table may also have a schema, or a name that no predicate could have.
  const isSource = (name: string): boolean => {
    const origin = catalog.entries.get(name)!.table?.origin;
    return origin !== undefined && origin.source.lookUp(text)?.from === origin.schema.from;
  };
  const alike = called(names, text, (name) => name);
  const found = alike.length > 0 ? alike : names.filter(isSource).slice(0, 1);
  if (found.length === 1) return catalog.entries.get(found[0])!;
  if (found.length > 1)
    throw refusal(
      `${found.length} tables are named ${text}`,
      `write ${found.map((name) => `"${name}"`).join(" or ")}`,
      span,
    );
  if (catalog.lenient) throw new WhydlError("input", []);
  throw refusal(`there is no table ${text}`, didYouMean(text, catalog.usableNames(), "the tables are"), span);
}

/** The distinct cells of a stored column, after those of its facts and without the nulls. */
function textsIn({ table, stored }: Entry, column: number, { db }: Catalog): string[] {
  const facts = stored!.relation!.facts.flatMap((fact) =>
    fact[column] === NULL ? [] : db.values.spelling(fact[column]),
  );
  const cells = table && table.size > 0 ? tidied(table.column(column), table) : [];
  return [...facts, ...cells.filter((text) => text !== undefined)];
}

/** A file declares no types, so its cells decide, as they do when a database imports it. */
function wholeness(entry: Entry, column: number, catalog: Catalog): Whole {
  if (entry.derived) return Whole.No;
  if (entry.table?.columns) return INTEGER_TYPE.test(entry.table.columns[column].type) ? Whole.Yes : Whole.No;
  return textsIn(entry, column, catalog).every((text) => /^[-+]?\d+$/.test(text)) ? Whole.AsCellsAre : Whole.No;
}

/** The first cells decide, since this only chooses between arithmetic on numbers and on dates. */
function momentIn(entry: Entry, column: number, catalog: Catalog): MomentType | undefined {
  if (entry.derived) return undefined;
  const kind = entry.table?.columns?.[column].kind;
  if (kind && kind !== "any") return holdsMoments({ kind }) ? (kind as MomentType) : undefined;
  const lengths = textsIn(entry, column, catalog)
    .slice(0, SAMPLED_CELLS)
    .map((text) =>
      isPlainDecimal(text) ? 0 : Math.max(...DATE_ORDERS.map((order) => parseMoment(text, order)?.local.length ?? 0)),
    );
  if (lengths.length === 0 || Math.min(...lengths) < 10) return undefined;
  return Math.max(...lengths) > 10 ? "timestamp" : "date";
}

/** A view is a set, so its values tell its rows apart. */
export function tableOf(entry: Entry, span: Span, shared: Resolution): SelectQuery {
  const { catalog } = shared;
  const predicate = catalog.predicate(entry);
  const columns = Array.from({ length: entry.arity }, (_, column) => {
    const name = entry.columns?.[column] ?? `column${column + 1}`;
    if (shared.typing.isVerbatim) return storedColumn(entry, column, name, span, shared);
    const type = entry.textColumns.has(column) ? "text" : "any";
    const whole = lazy(() => wholeness(entry, column, catalog));
    const moment = type === "any" ? lazy(() => momentIn(entry, column, catalog)) : undefined;
    return shared.newColumn(name, { type, whole, moment }, span);
  });
  const row = predicate.relation && shared.newColumn("", INTEGER, span);
  return {
    source: { kind: "table", predicate, columns, row, span },
    columns: columns.map((value) => ({ name: value.name, value })),
    identity: row ? [row] : columns,
    span,
  };
}
