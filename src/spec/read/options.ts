/** Table options, which the command line, the library and `#input ... with` share. */
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import type { TableOptions } from "../../base/types.js";
import { knownEncoding } from "./decode.js";

const DELIMITER_NAMES: Record<string, string> = { tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", space: " " };

type Reader = (text: string, earlier: TableOptions) => TableOptions | false;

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
  header: ["yes or no", (text) => /^(yes|no|true|false)$/.test(text) && { header: text === "yes" || text === "true" }],
  skip: ["a number of lines", (text) => /^\d+$/.test(text) && { skip: Number(text) }],
  null: ["a text", (text, { nulls = [] }) => ({ nulls: [...nulls, text] })],
  decimal: ['"." or ","', (text) => (text === "." || text === ",") && { decimal: text }],
  dates: ["dmy, mdy or ymd", (text) => (text === "dmy" || text === "mdy" || text === "ymd") && { dates: text }],
};

export function withOption(options: TableOptions, name: string, text: string, at?: Span): TableOptions {
  if (!Object.hasOwn(READERS, name))
    throw refusal(`unknown table option ${name}`, didYouMean(name, Object.keys(READERS), "the options are"), at);
  const [expected, read] = READERS[name];
  const change = read(text, options);
  if (!change) throw refusal(`${JSON.stringify(text)} is no value for ${name}`, `give ${expected}`, at);
  return { ...options, ...change };
}

export function checkedOptions({ nulls = [], ...others }: { [Name in keyof TableOptions]?: unknown }): TableOptions {
  const given = [...Object.entries(others), ...[nulls].flat().map((spelling) => ["null", spelling] as const)];
  return given.reduce<TableOptions>(
    (options, [name, value]) => (value === undefined ? options : withOption(options, name, String(value))),
    {},
  );
}
