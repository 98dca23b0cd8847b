import type * as Excel from "read-excel-file/node";
import { TEXT_CELL, type StoredCell } from "../batch.js";
import { numberCell, optionalPackage, Unreadable, type Driver } from "./driver.js";

/** A workbook counts days from here, so a bare time of day falls on it, or on the next where it starts in 1904. */
const NO_DAY = /^(?:1899-12-3[01]|1904-01-01) /;

/** A workbook's numbers are floating-point, written with more digits than were typed. Long whole ones stay exact. */
function numberOf(numeral: string): { cell: StoredCell } {
  return { cell: numberCell(/^-?[1-9]\d*$/.test(numeral) ? numeral : String(Number(numeral))) };
}

function cellOf(value: unknown): StoredCell {
  if (value === null) return "";
  if (typeof value !== "object") return TEXT_CELL + String(value);
  if (!(value instanceof Date)) return (value as { cell: StoredCell }).cell;
  // A fraction of a day is a little off the second that was typed.
  const moment = new Date(Math.round(value.getTime() / 10) * 10).toISOString();
  const text = moment.replace("T", " ").replace(/\.?0*Z$/, "");
  return TEXT_CELL + (NO_DAY.test(text) ? text.replace(NO_DAY, "") : text.replace(/ 00:00:00$/, ""));
}

export async function workbookDriver(path: string): Promise<Driver> {
  const exported = optionalPackage<typeof Excel | typeof Excel.default>("read-excel-file", "read-excel-file/node");
  const read = "default" in exported ? exported.default : exported;
  const sheets = await read(path, { trim: false, parseNumber: numberOf }).catch((error: Error) => {
    throw new Unreadable(error.message, "it is damaged, has a password, or is no .xlsx file; save it again");
  });
  return {
    async query(name, _, onRow) {
      const rows: unknown[][] = sheets.find(({ sheet }) => sheet === name)?.data ?? sheets.map(({ sheet }) => [sheet]);
      for (const row of rows) await onRow(row.map(cellOf));
    },
    close: async () => undefined,
  };
}
