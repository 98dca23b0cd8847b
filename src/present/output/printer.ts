/** Where a command's result goes, and in which format. */
import type { Context } from "../../base/context.js";
import type { Result } from "../../base/types.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { eachQuery, joined } from "../../tasks/pipeline/queries.js";
import { csvLine, type CsvCell } from "../text/csv.js";
import { jsonPieces } from "./json.js";
import { wrap, type Screen } from "../text/text.js";

export type OutputFormat = "table" | "json" | "jsonl" | "csv" | "dot" | "sql" | "junit";

/** The flags that say how to show a result, not how to work it out. */
export interface ShowFlags {
  format: OutputFormat;
  limit?: number;
  all?: boolean;
  compare?: boolean;
  write?: string;
  out?: string;
}

export interface Printer {
  readonly flags: ShowFlags;
  readonly screen: Screen;
  readonly errorScreen: Screen;
  readonly write: (text: string) => void;
  readonly print: (lines: Iterable<string>) => void;
  /** For people, on standard error. */
  readonly noteLines: (lines: string[]) => void;
  readonly note: (text: string) => void;
  /** With `--values`: the cells of the rows that a result names. */
  readonly rowsIn?: (result: object) => Result["rows"];
  /** Prints a result in the chosen format, and returns it. */
  readonly result: (result: Result, formats: Formats) => Result;
}

/** Runs a task, and prints its result. */
export type Show<Own = Options> = (spec: Loaded, options: Own, printer: Printer, context: Context) => Result;

/** Only the chosen format's generator is ever run. That of CSV starts with the header. */
interface Formats {
  table(): Iterable<string>;
  csv(): Iterable<CsvCell[]>;
  jsonl?(): Iterable<unknown>;
}

export function printerOn(outlet: Omit<Printer, "note" | "result">, context: Context): Printer {
  const { flags, print, write, rowsIn } = outlet;
  const printResult: Printer["result"] = (result, formats) => {
    context.stage("print");
    if (flags.format === "table") print(formats.table());
    else if (flags.format === "csv") for (const cells of formats.csv()) write(csvLine(cells));
    else if (flags.format === "json" || !formats.jsonl) {
      for (const piece of jsonPieces({ ...result, rows: rowsIn?.(result) })) write(piece);
      write("\n");
    } else {
      for (const record of formats.jsonl()) print([JSON.stringify(record)]);
      markIfCut(result, print);
    }
    return result;
  };
  return { ...outlet, note: (text) => outlet.noteLines(wrap(text, outlet.errorScreen)), result: printResult };
}

/** A list that is cut to `--limit` makes its result incomplete. */
export function cutToLimit<Own extends Result>(result: Own, field: keyof Own, limit = Infinity): Own {
  const list = result[field] as unknown[];
  return { ...result, [field]: list.slice(0, limit), complete: result.complete && list.length <= limit };
}

/** Several queries' results: for people one after the other, and for programs as one. */
export function showEach(show: Show, nothing?: object): Show {
  return (spec, options, printer, context) => {
    const isJoined = ["json", "jsonl", "csv"].includes(printer.flags.format);
    const held: Formats[] = [];
    const hold: Printer["result"] = (result, formats) => (held.push(formats), result);
    const own = isJoined ? { ...printer, result: hold } : printer;
    const results = eachQuery(spec, options, (one, asked) => {
      if (!isJoined && one.query !== spec.query) printer.print([""]);
      return show(one, asked, own, context);
    });
    const result = joined(results, nothing);
    const csv = (): CsvCell[][] => held.flatMap((formats, at) => [...formats.csv()].slice(at > 0 ? 1 : 0));
    const jsonl = held[0]?.jsonl && ((): unknown[] => held.flatMap((formats) => [...formats.jsonl!()]));
    return isJoined ? printer.result(result, { table: () => [], csv, jsonl }) : result;
  };
}

export function markIfCut({ complete, stopped, best }: Result & { best?: object }, print: Printer["print"]): void {
  if (!complete) print([JSON.stringify({ complete, stopped, best })]);
}
