/** Our comparisons in SQL. Each is given only where the database is sure to accept every pair that we accept. */
import type { Operator } from "../../../grammar/syntax.js";
import type { Relation } from "../../model/relation.js";
import { isPlainDecimal, NULL, type Value, type Values } from "../../model/values.js";
import { parseMoment } from "../../io/cells/dates.js";
import { NUMBER_CELL, TEXT_CELL, textOf, type StoredCell } from "../../io/sources/batch.js";
import { quoted, reference, type Dialect } from "../../io/sources/dialects/dialect.js";
import { holdsMoments, holdsText, type SchemaColumn } from "../../io/sources/schema.js";

/** The database compares two operands as we do if they are of one domain. */
type Domain = "text" | "exact" | "float4" | "float8" | "moment" | "own type";

export interface Operand {
  sql: string;
  domain: Domain;
  /** Absent for the result of arithmetic. */
  column?: SchemaColumn;
  /** Its text is not kept in UTF-8. Only ASCII is then sure to be taken in a query, and to be ordered as we do. */
  isLegacyText?: boolean;
  /** The aliases that it reads. */
  aliases: string[];
}

/** A constant that is of another kind than the operand, and so neither equal to it nor in any order with it. */
export const APART = Symbol("apart");

/** So many digits survive the way to a floating-point number and back, or fit the decimals of DuckDB. */
const DIGITS = { float4: 6, float8: 15, exact: 20 };
const MOMENT = /^(\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?)?)(?:Z|[-+]\d\d:\d\d)?$/;

/** DuckDB compares two exact numbers as a decimal with room for both, and fails where that would need more digits. */
const DUCKDB_DIGITS = 38;

/** How many digits a column of DuckDB's may have before the point, and after it. None for any other column. */
function placesOf(column: SchemaColumn | undefined): [number, number] {
  const [, all, scale] = /^DECIMAL\((\d+),(\d+)\)$/.exec(column?.type ?? "") ?? [];
  if (all) return [Number(all) - Number(scale), Number(scale)];
  return [
    /^U?BIGINT$/.test(column?.type ?? "") ? 20 : /^U?(?:TINYINT|SMALLINT|INTEGER)$/.test(column?.type ?? "") ? 10 : 0,
    0,
  ];
}

/** Types that cannot be compared with the others of their domain, and one that can and loses nothing. */
const WIDER_TYPES: Partial<Record<string, string>> = {
  money: "numeric",
  TIMESTAMP_S: "TIMESTAMP",
  TIMESTAMP_MS: "TIMESTAMP",
};

function domainOf({ kind, type }: SchemaColumn): Domain {
  if (/HUGEINT|BIGNUM|TIMESTAMP_NS/.test(type) && kind !== "opaque") return "own type";
  if (kind !== "number") return holdsMoments({ kind }) ? "moment" : "text";
  return /^(?:float4|FLOAT)$/.test(type) ? "float4" : /^(?:float8|DOUBLE)$/.test(type) ? "float8" : "exact";
}

/** Undefined where an option makes us read the column in a way of our own. Pre: the relation is a database's table. */
export function operandFor(relation: Relation, index: number, alias: string): Operand | undefined {
  const { schema, source, options } = relation.table!.origin!;
  const column = schema.columns[index];
  const { caseless, ordered } = relation.uses[index];
  const domain = domainOf(column);
  const isReadOtherwise =
    (caseless && domain === "text") ||
    (relation.textColumns.has(index) && !holdsText(column)) ||
    (holdsMoments(column) && options.timezone !== undefined) ||
    (column.kind === "time" && ordered);
  if (isReadOtherwise) return undefined;
  const cell = reference(alias, column);
  const needsCast = domain === "text" && (column.kind !== "text" || column.collated);
  const wider = Object.hasOwn(WIDER_TYPES, column.type) && WIDER_TYPES[column.type];
  const sql = needsCast ? source.dialect.bytewise(cell, column) : wider ? `CAST(${cell} AS ${wider})` : cell;
  return { sql, domain, column, isLegacyText: domain === "text" && !source.isUnicode(), aliases: [alias] };
}

export function storedCellOf(value: Value, values: Values): StoredCell {
  return value === NULL ? "" : (values.isNumber(value) ? NUMBER_CELL : TEXT_CELL) + values.spelling(value);
}

export function literalFor(
  { domain, column, isLegacyText }: Pick<Operand, "domain" | "column" | "isLegacyText">,
  cell: StoredCell,
  dialect: Dialect,
): string | typeof APART | undefined {
  const text = textOf(cell);
  if (domain === "own type") return undefined;
  const unwritable = isLegacyText ? /\0|\P{ASCII}/u : /[\0\p{Cs}]/u;
  if (domain === "text")
    return cell[0] === NUMBER_CELL ? APART : unwritable.test(text) ? undefined : dialect.literal(text);
  if (domain === "moment") {
    // A constant is already spelled in the zone of the cells that it meets.
    const local = MOMENT.exec(text)?.[1];
    if (!local || !parseMoment(local) || local < "0001" || (column!.kind !== "date" && local.length < 19))
      return undefined;
    return `CAST(${quoted(local)} AS ${column!.kind === "instant" ? "timestamptz" : local.length > 10 ? "timestamp" : "date"})`;
  }
  if (cell[0] !== NUMBER_CELL) return /^(?:NaN|-?Infinity)$/.test(text) ? undefined : APART;
  const digits = text.replace(/^-?0?|\./g, "").length;
  if (!isPlainDecimal(text) || digits > DIGITS[domain]) return undefined;
  // The literals of a list are cast together, so each must fit beside any other.
  const [whole, fraction = ""] = text.replace("-", "").split(".");
  const [columnWhole, columnScale] = placesOf(column);
  const mostWhole = Math.max(columnWhole, Math.min(DIGITS.exact, DUCKDB_DIGITS - columnScale));
  if (columnWhole + columnScale > 0 && (whole.length > mostWhole || fraction.length > DUCKDB_DIGITS - mostWhole))
    return undefined;
  return domain === "exact" ? `(${text})` : `CAST(${quoted(text)} AS ${domain})`;
}

export function areComparable(operator: Operator, a: Operand, b: Operand): boolean {
  const [[whole, scale], [otherWhole, otherScale]] = [placesOf(a.column), placesOf(b.column)];
  if (Math.max(whole, otherWhole) + Math.max(scale, otherScale) > DUCKDB_DIGITS) return false;
  if (a.isLegacyText && operator !== "=" && operator !== "!=") return false;
  return a.domain === b.domain && (a.domain !== "own type" || a.column!.type === b.column!.type);
}

export function comparison(operator: Operator, left: Operand, right: string, dialect: Dialect): string {
  if (operator === "=" || operator === "!=") return `${left.sql} ${operator === "=" ? "=" : "<>"} ${right}`;
  const needsCollation = left.domain === "text" && !left.sql.includes(" COLLATE ");
  return `${needsCollation ? dialect.bytewise(left.sql) : left.sql} ${operator} ${right}`;
}

/** The database orders NaN and the infinities among the numbers. To us they are text. */
export function mayBeInfinite({ domain, column }: Operand): boolean {
  return domain.startsWith("float") || (domain === "exact" && (!column || column.type === "numeric"));
}

export function isFarOff({ sql }: Operand): string {
  return `${sql} < '0001-01-01' OR ${sql} > '9999-12-31'`;
}

/** True for at least the rows whose operand is among `cells`. Undefined if that cannot be said. */
export function membership(operand: Operand, cells: Set<StoredCell>, dialect: Dialect): string | undefined {
  const literals = [...cells].sort().map((cell) => (cell === "" ? APART : literalFor(operand, cell, dialect)));
  if (literals.includes(undefined)) return undefined;
  const listed = literals.filter((literal) => literal !== APART);
  const tests = [
    listed.length > 0 && `${operand.sql} IN (${listed.join(", ")})`,
    cells.has("") && `${operand.sql} IS NULL`,
  ];
  return tests.some(Boolean) ? `(${tests.filter(Boolean).join(" OR ")})` : "FALSE";
}

/** Sums, differences and products of such operands never round. */
export function widened(operand: Operand, dialect: Dialect): string {
  if (!operand.column) return operand.sql;
  const scale = /^DECIMAL\(\d+,(\d+)\)$/.exec(operand.column.type)?.[1] ?? 0;
  return `CAST(${operand.sql} AS ${dialect.name === "DuckDB" ? `DECIMAL(38, ${scale})` : "numeric"})`;
}
