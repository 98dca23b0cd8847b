import { requireLazily } from "../../../base/package.js";
import { withoutExponent } from "../../cells/numbers.js";
import { NUMBER_CELL, TEXT_CELL, type StoredCell } from "../batch.js";
import type { ColumnKind } from "../schema.js";

/** All of a driver's queries see one snapshot, and none can write. */
export interface Driver {
  /** A driver that can wait does so when `onRow` returns a promise. */
  query(query: string, kinds: ColumnKind[], onRow: (row: StoredCell[]) => Promise<void> | undefined): Promise<void>;
  /** Cancels the query, if one is running. */
  close(): Promise<void>;
}

export class Unreadable extends Error {
  constructor(
    message: string,
    readonly hint?: string,
  ) {
    super(message);
  }
}

export function optionalPackage<Exports>(name: string): Exports {
  try {
    return requireLazily(name) as Exports;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const isMissing = code === "MODULE_NOT_FOUND" && message.includes(`'${name}'`);
    throw new Unreadable(
      `it needs the package ${name}, which ${isMissing ? "is not installed" : `does not load: ${message.split("\n")[0]}`}`,
      `run npm install ${name}, or install whydl without --omit=optional`,
    );
  }
}

/** What is not finite is text. A floating-point number comes as the shortest decimal that rounds to it. */
export function numberCell(numeral: string): StoredCell {
  if (/^-?\d+(?:\.\d+)?$/.test(numeral)) return NUMBER_CELL + numeral;
  if (/nan/i.test(numeral)) return `${TEXT_CELL}NaN`;
  if (/inf/i.test(numeral)) return `${TEXT_CELL}${numeral.startsWith("-") ? "-" : ""}Infinity`;
  return NUMBER_CELL + withoutExponent(numeral.replace(/^(-?)\./, (_, sign: string) => `${sign}0.`))!;
}

/** From the text that PostgreSQL or DuckDB makes of a value, in UTC. */
export function typedCell(text: string | null, kind: ColumnKind | undefined): StoredCell {
  if (text === null) return "";
  if (kind === "number") return numberCell(text);
  return TEXT_CELL + (kind === "instant" ? text.replace(/\+00$/, "+00:00") : text);
}
