/** Where a command's result goes, and in which format. */
import type { Context } from "../../base/context.js";
import type { Result } from "../../base/types.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { eachQuery, joined } from "../../tasks/pipeline/queries.js";
import { jsonPieces } from "./json.js";
import type { Screen } from "../text/text.js";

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
  /** With `--values`: the cells of the rows that a result names. */
  readonly rowsIn?: (result: object) => Result["rows"];
  /** Takes a result in place of printing it, so that it can be joined with those of other queries. */
  readonly hold?: (formats: Formats) => void;
}

/** Runs a task, and prints its result. */
export type Show<Own = Options> = (spec: Loaded, options: Own, printer: Printer, context: Context) => Result;

/** Only the chosen format's generator is ever run. That of CSV starts with the header. */
interface Formats {
  table(): Iterable<string>;
  csv(): Iterable<string>;
  jsonl?(): Iterable<unknown>;
}

export function printResult(result: Result, formats: Formats, printer: Printer, context: Context): Result {
  const { format } = printer.flags;
  context.stage("print");
  if (printer.hold) printer.hold(formats);
  else if (format === "table") printer.print(formats.table());
  else if (format === "csv") for (const line of formats.csv()) printer.write(line);
  else if (format === "json" || !formats.jsonl) {
    for (const piece of jsonPieces({ ...result, rows: printer.rowsIn?.(result) })) printer.write(piece);
    printer.write("\n");
  } else {
    for (const record of formats.jsonl()) printer.print([JSON.stringify(record)]);
    markIfCut(result, printer);
  }
  return result;
}

/** Several queries' results: for people one after the other, and for programs as one. */
export function showEach(show: Show, nothing?: object): Show {
  return (spec, options, printer, context) => {
    const isJoined = ["json", "jsonl", "csv"].includes(printer.flags.format);
    const held: Formats[] = [];
    const own = isJoined ? { ...printer, hold: (formats: Formats) => held.push(formats) } : printer;
    const results = eachQuery(spec, options, (one, asked) => {
      if (!isJoined && one.query !== spec.query) printer.print([""]);
      return show(one, asked, own, context);
    });
    const result = joined(results, nothing);
    const csv = (): string[] => held.flatMap((formats, at) => [...formats.csv()].slice(at > 0 ? 1 : 0));
    const jsonl = held[0]?.jsonl && ((): unknown[] => held.flatMap((formats) => [...formats.jsonl!()]));
    return isJoined ? printResult(result, { table: () => [], csv, jsonl }, printer, context) : result;
  };
}

export function markIfCut({ complete, stopped, best }: Result & { best?: object }, printer: Printer): void {
  if (!complete) printer.print([JSON.stringify({ complete, stopped, best })]);
}
