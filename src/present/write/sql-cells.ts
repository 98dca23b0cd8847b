/** A stored cell in SQL: as a value to write, and as a test that a column still holds it. */
import { BYTES, NUMBER_CELL, textOf, type StoredCell } from "../../io/sources/batch.js";
import { identifier, type Dialect } from "../../io/sources/dialects/dialect.js";
import { withoutExponent } from "../../io/cells/numbers.js";
import type { SchemaColumn } from "../../io/sources/schema.js";

const EXACT_TYPE = /^(?:int\d|numeric|money|U?[A-Z]*INT(?:EGER)?|DECIMAL.*)$/;

/**
 * SQLite may round a decimal to the wrong double where it lies close to halfway between two, or has a large exponent.
 * Such a real is written as a whole number and powers of two, with which nothing rounds.
 */
function sqliteReal(real: number): string {
  const [, digits, exponent] = /^-?(.*)e(.*)$/.exec(real.toExponential())!;
  const padded = BigInt(digits.replace(".", "").padEnd(21, "0"));
  const roundsAlike = (nudge: bigint): boolean =>
    Number(`${padded + nudge}e${Number(exponent) - 20}`) === Math.abs(real);
  if (Math.abs(Number(exponent)) < 15 && roundsAlike(-200n) && roundsAlike(200n)) return String(real);
  let [whole, power] = [real, 0];
  for (; !Number.isInteger(whole); power--) whole *= 2;
  for (; Math.abs(whole) >= 2 ** 53; power++) whole /= 2;
  let sql = `${whole} * 1.0`;
  for (let left = Math.abs(power); left > 0; left -= 62)
    sql += ` ${power < 0 ? "/" : "*"} (1 << ${Math.min(left, 62)})`;
  return `(${sql})`;
}

/** The values of SQLite's that are read as this cell, the likeliest first. */
function sqliteValues(cell: StoredCell, { kind }: SchemaColumn, dialect: Dialect): string[] {
  const text = textOf(cell);
  if (cell[0] === BYTES) return [`X'${text.slice(2)}'`, `CAST(X'${text.slice(2)}' AS TEXT)`];
  if (cell[0] !== NUMBER_CELL)
    return [
      dialect.literal(text),
      ...(kind === "any" && /^-?Infinity$/.test(text) ? [text.replace("Infinity", "9e999")] : []),
    ];
  const real = Number(text);
  if (Number.isSafeInteger(real) || withoutExponent(String(real)) !== text) return [text];
  return Number.isInteger(real) && Math.abs(real) < 2 ** 63 ? [text, sqliteReal(real)] : [sqliteReal(real)];
}

/** But for SQLite, the databases give a quoted value its column's type, and so round it as they did the cell. */
export function cellLiteral(cell: StoredCell, column: SchemaColumn, dialect: Dialect): string {
  if (cell === "") return "NULL";
  if (dialect.name === "SQLite") return sqliteValues(cell, column, dialect)[0];
  return cell[0] === NUMBER_CELL && EXACT_TYPE.test(column.type) ? textOf(cell) : dialect.literal(textOf(cell));
}

/** By the column's own equality, which an index can answer. Pre: the cell is not null. */
export function equals(cell: StoredCell, column: SchemaColumn, dialect: Dialect, suffix = ""): string {
  const name = identifier(column.name) + suffix;
  if (dialect.name === "SQLite") {
    const values = sqliteValues(cell, column, dialect);
    return values.length > 1 ? `${name} IN (${values.join(", ")})` : `${name} = ${values[0]}`;
  }
  if (column.type === "money") return `CAST(${name} AS numeric) = ${textOf(cell)}`;
  return `${name} = ${cellLiteral(cell, column, dialect)}`;
}

/** Whether the column would be read as this very cell. `tellsSpelling` also tells 1.0 from 1.00, and 0 from -0. */
export function holdsCell(cell: StoredCell, column: SchemaColumn, dialect: Dialect, tellsSpelling: boolean): string {
  const name = identifier(column.name);
  const { kind, type, collated } = column;
  if (cell === "") return kind === "opaque" ? dialect.isNull(name) : `${name} IS NULL`;
  if (dialect.name === "SQLite") return equals(cell, column, dialect, collated ? " COLLATE BINARY" : "");
  const isSpelled =
    tellsSpelling && (type === "numeric" || (kind === "number" && /^n-?0$/.test(cell) && !EXACT_TYPE.test(type)));
  const isByText = isSpelled || (kind === "text" && collated) || (kind === "opaque" && type !== "uuid");
  return isByText
    ? `${dialect.bytewise(name, column)} = ${dialect.literal(textOf(cell))}`
    : equals(cell, column, dialect);
}
