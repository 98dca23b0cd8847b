/** Where a command's result goes, and in which format. */
import type { Context } from "../../base/context.js";
import type { Result, SetsResult } from "../../base/types.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import type { Options } from "../../tasks/pipeline/options.js";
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
}

/** Runs a task, and prints its result. */
export type Show<Own = Options> = (spec: Loaded, options: Own, printer: Printer, context: Context) => Result;

/** Only the chosen format's generator is ever run. */
export function printResult(
  result: Result,
  formats: { table(): Iterable<string>; csv(): Iterable<string>; jsonl?(): Iterable<unknown> },
  printer: Printer,
  context: Context,
): Result {
  const { format } = printer.flags;
  context.stage("print");
  if (format === "table") printer.print(formats.table());
  else if (format === "csv") for (const line of formats.csv()) printer.write(line);
  else if (format === "json" || !formats.jsonl) {
    for (const piece of jsonPieces(result)) printer.write(piece);
    printer.write("\n");
  } else {
    for (const record of formats.jsonl()) printer.print([JSON.stringify(record)]);
    markIfCut(result, printer);
  }
  return result;
}

export function markIfCut({ complete, stopped, best }: Result & Pick<SetsResult, "best">, printer: Printer): void {
  if (!complete) printer.print([JSON.stringify({ complete, stopped, best })]);
}
