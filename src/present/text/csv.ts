import { isPlainDecimal } from "../../model/values.js";
import { harmless } from "./text.js";

const NEGATIVE_NUMBER = /^-\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** A leading apostrophe keeps a spreadsheet from running text as a formula. A number is none, and stays a number. */
function field(value: string | number | boolean | undefined): string {
  const text = String(value ?? "").replace(/[^\n]+/g, harmless);
  const inert = /^\s*[=+\-@]/.test(text) && !isPlainDecimal(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
  return /[",;\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvLine(values: (string | number | boolean | undefined)[]): string {
  return `${values.map(field).join(",")}\n`;
}
