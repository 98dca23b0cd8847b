import { isPlainDecimal } from "../../model/values.js";
import { harmless } from "./text.js";

/** A leading apostrophe keeps a spreadsheet from running text as a formula. */
function field(value: string | number | boolean | undefined): string {
  const text = String(value ?? "").replace(/[^\n]+/g, harmless);
  const inert = /^\s*[=+\-@]/.test(text) && !isPlainDecimal(text) ? `'${text}` : text;
  return /[",;\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvLine(values: (string | number | boolean | undefined)[]): string {
  return `${values.map(field).join(",")}\n`;
}
