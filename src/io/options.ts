/** Table options, which the command line, the library and `#input ... with` share. */
import { refusal, type Problems } from "../base/diagnostics/problems.js";
import type { Span } from "../base/diagnostics/source.js";
import { didYouMean } from "../base/diagnostics/suggest.js";
import type { TableOptions } from "../base/types.js";
import { knownEncoding } from "./bytes/decode.js";
import { zoneNamed } from "./cells/zones.js";

const DELIMITER_NAMES: Record<string, string> = { tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", space: " " };

type Reader = (text: string, earlier: TableOptions) => TableOptions | false;

const YES_OR_NO = new Map(Object.entries({ yes: true, true: true, no: false, false: false }));

function yesOrNo(name: "header" | "rownames"): [string, Reader] {
  return ["yes or no", (text) => YES_OR_NO.has(text) && { [name]: YES_OR_NO.get(text) }];
}

function lines(name: "skip" | "footer"): [string, Reader] {
  return ["a number of lines", (text) => /^\d+$/.test(text) && { [name]: Number(text) }];
}

function oneOf<Name extends keyof TableOptions>(name: Name, ...choices: TableOptions[Name][]): [string, Reader] {
  const expected = `${choices.slice(0, -1).join(", ")} or ${String(choices.at(-1))}`;
  return [expected, (text) => choices.some((choice) => choice === text) && { [name]: text }];
}

const READERS: Record<string, [expected: string, read: Reader]> = {
  delimiter: [
    "one character, or tab",
    (text) => {
      const delimiter = Object.hasOwn(DELIMITER_NAMES, text) ? DELIMITER_NAMES[text] : text;
      return /^[^"\r\n]$/.test(delimiter) && { delimiter };
    },
  ],
  encoding: [
    "the name of an encoding, such as utf-8 or windows-1250",
    (encoding) => knownEncoding(encoding) && { encoding },
  ],
  header: yesOrNo("header"),
  quotes: oneOf("quotes", "double", "backslash", "none"),
  rownames: yesOrNo("rownames"),
  skip: lines("skip"),
  footer: lines("footer"),
  null: ["a text", (text, { nulls = [] }) => ({ nulls: [...nulls, text] })],
  decimal: ['"." or ","', (text) => (text === "." || text === ",") && { decimal: text }],
  dates: oneOf("dates", "dmy", "mdy", "ymd"),
  timezone: [
    "UTC, an offset such as +01:00, or a name such as Europe/Oslo",
    (timezone) => zoneNamed(timezone) !== undefined && { timezone },
  ],
  table: ["the name of a table or a sheet", (table) => table !== "" && { table }],
  types: oneOf("types", "keep", "infer"),
  case: oneOf("case", "exact", "ignore"),
  text: ["the name of a column", (column, { text = [] }) => column.trim() !== "" && { text: [...text, column] }],
};

export function withOption(options: TableOptions, name: string, text: string, at?: Span): TableOptions {
  if (!Object.hasOwn(READERS, name))
    throw refusal(`unknown table option ${name}`, didYouMean(name, Object.keys(READERS), "the options are"), at);
  const [expected, read] = READERS[name];
  const change = read(text, options);
  if (!change) throw refusal(`${JSON.stringify(text)} is no value for ${name}`, `give ${expected}`, at);
  return { ...options, ...change };
}

export function checkedOptions({ nulls, text, ...others }: { [Name in keyof TableOptions]?: unknown }): TableOptions {
  const repeated = (name: string, values: unknown): [string, unknown][] =>
    [values].flat().map((value) => [name, value]);
  return [...Object.entries(others), ...repeated("null", nulls), ...repeated("text", text)].reduce<TableOptions>(
    (options, [name, value]) => (value === undefined ? options : withOption(options, name, String(value))),
    {},
  );
}

export type TableFormat = "delimited text" | "JSON" | "a workbook" | "a Parquet file" | "a database" | "rows in memory";

/** Which formats have the layout that an option is about. The other options are about cells, which all have. */
const APPLIES_TO: { [Name in keyof TableOptions]?: TableFormat[] } = {
  delimiter: ["delimited text"],
  quotes: ["delimited text"],
  rownames: ["delimited text"],
  encoding: ["delimited text", "JSON"],
  header: ["delimited text", "JSON", "a workbook"],
  skip: ["delimited text", "a workbook"],
  footer: ["delimited text", "a workbook"],
  table: ["a workbook", "a database"],
  types: ["a Parquet file", "a database"],
};

/** Warns of each option that asks for something, but applies to none of `formats`. */
export function warnOfIdleOptions(options: TableOptions, formats: TableFormat[], problems: Problems, at?: Span): void {
  for (const [name, takers] of Object.entries(APPLIES_TO)) {
    const value = options[name as keyof TableOptions];
    const isSoAnyway = name === "header" ? value === true : name === "types" ? value === "infer" : !value;
    if (value === undefined || isSoAnyway || formats.some((format) => takers.includes(format))) continue;
    const read = formats.length > 0 ? ` on ${formats.join(" or ")}` : ", since no table is read";
    problems.warn(at, `the option ${name} has no effect${read}`, `it is for ${takers.join(" or ")}; leave it out`);
  }
}
