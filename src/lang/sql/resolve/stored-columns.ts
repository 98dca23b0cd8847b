/** The type of a database's column, for a query that means what it means there. */
import type { Span } from "../../../base/diagnostics/source.js";
import { lazy } from "../../../base/lazy.js";
import { tidied } from "../../../io/cells/cells.js";
import type { SchemaColumn } from "../../../io/sources/schema.js";
import { FUNCTIONS } from "../../../model/functions.js";
import type { Entry } from "../../check/catalog.js";
import { Whole, type Collation, type ColumnReference, type Type, type Typed } from "../algebra.js";
import { affinityOf, wholenessOf } from "./affinities.js";
import { collationNamed } from "./collations.js";
import type { Resolution } from "./names.js";
import { PADDED } from "./padding.js";

/** In the words of PostgreSQL, DuckDB and SQLite. */
export const INTEGER_TYPE = /int(?:eger)?\d*\b(?<!point)/i;

interface DistinctCell {
  text: string;
  isNumber: boolean;
}

/** Without the nulls. Undefined if some rows were not fetched. */
function cellsOf(
  { table, stored, textColumns }: Entry,
  column: number,
  { catalog }: Resolution,
): DistinctCell[] | undefined {
  if (table!.origin!.isPartial) return undefined;
  const { values } = catalog.db;
  const cells = table!.column(column);
  const own = tidied(cells, table!).flatMap((text, code) =>
    text === undefined ? [] : { text, isNumber: cells.exact![code] && !textColumns.has(column) },
  );
  const facts = stored!.relation!.facts.flatMap(({ [column]: value }) =>
    value ? { text: values.spelling(value), isNumber: values.isNumber(value) } : [],
  );
  return [...own, ...facts];
}

function declaredType({ kind, type }: SchemaColumn): Typed {
  const whole = INTEGER_TYPE.test(type) ? Whole.Yes : Whole.No;
  return {
    type: kind === "opaque" ? "text" : kind,
    whole: () => whole,
    float: /^(?:float4|FLOAT)$/.test(type) ? 4 : /^(?:float8|DOUBLE)$/.test(type) ? 8 : undefined,
    isVarchar: type === "varchar",
    isBig: type === "int8",
    foreignType: kind === "opaque" || type === PADDED ? type : undefined,
  };
}

function typeByCells(cells: DistinctCell[] | undefined, { kind }: SchemaColumn): Type {
  if (kind === "text") return kind;
  if (cells?.every(({ isNumber }) => isNumber)) return "number";
  return cells?.every(({ isNumber }) => !isNumber) ? "text" : "any";
}

/** A column with a numeric affinity stores a real without a fraction as an integer. One without any keeps it. */
function wholenessByCells(cells: DistinctCell[] | undefined, { type }: SchemaColumn): Whole {
  const affinity = affinityOf(type);
  if (affinity === "real") return Whole.No;
  if (affinity === "blob" && (cells?.some(({ text, isNumber }) => isNumber && !text.includes(".")) ?? true))
    return Whole.Untold;
  const [whole = Whole.Yes, other] = new Set(cells?.map(({ text }) => wholenessOf(text)));
  return cells && other === undefined ? whole : Whole.ByValue;
}

/** Most columns are never used, so what needs a look at the cells waits until it is asked. */
export function storedColumn(
  entry: Entry,
  column: number,
  name: string,
  span: Span,
  shared: Resolution,
): ColumnReference {
  const { meaning, typing } = shared;
  const declared = entry.table!.columns![column];
  const cells = lazy(() => cellsOf(entry, column, shared));
  const collation = lazy((): Collation | undefined => {
    // In SQLite, a column without a collation still overrules that of a column on its right.
    if (!declared.collation) return meaning.collationSpreads ? undefined : { folds: [] };
    const own = collationNamed(declared.collation, meaning, span);
    const fold = (text: string): number =>
      own.folds.reduce((value, step) => FUNCTIONS[step](value, value, typing.values), typing.values.text(text));
    const hasVariants = lazy(() => {
      const texts = cells() && new Set(cells()!.map(({ text }) => text));
      return !texts || new Set([...texts].map(fold)).size < texts.size;
    });
    return { ...own, hasVariants };
  });
  const isText = entry.textColumns.has(column);
  const named = isText ? "text" : affinityOf(declared.type);
  const affinity = named === "text" || named === "blob" ? named : "numeric";
  const typed: Typed =
    meaning.types === "affinities"
      ? { type: "any", whole: lazy(() => wholenessByCells(cells(), declared)), affinity }
      : declaredType(declared);
  const type = lazy(() => (isText ? "text" : typed.affinity ? typeByCells(cells(), declared) : typed.type));
  return {
    ...shared.newColumn(name, typed, span),
    get type(): Type {
      return type();
    },
    get collation(): Collation | undefined {
      return collation();
    },
  };
}
