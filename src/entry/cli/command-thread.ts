/** From arguments to an exit code. */
import { workerData } from "node:worker_threads";
import { CommanderError } from "commander";
import type { ErrorKind } from "../../base/diagnostics/error.js";
import { asWhydlError, refusal } from "../../base/diagnostics/problems.js";

import { Context, Stopped } from "../../base/context.js";
import { checkOptions, type Command } from "../../tasks/pipeline/options.js";
import { emptyResult, prepare } from "../../tasks/pipeline/run.js";
import type { Result, VerifyResult } from "../../base/types.js";
import { CommandRunner } from "./commands.js";
import { inputOf, optionsFor } from "./flags.js";
import { parseArguments, type Invocation } from "./program.js";
import { statsLines } from "./stats.js";
import { OutputClosed, Terminal, type Launch } from "./terminal.js";

const EXIT_CODES: Record<ErrorKind, number> = { input: 2, limit: 3, mismatch: 4, internal: 4 };

const terminal = new Terminal(workerData as Launch);

function commandOf({ name, flags }: Invocation): Command {
  const asked = [
    flags.count && "--count",
    flags.write !== undefined && "--write",
    (flags.limit ?? flags.all) && "--limit or --all",
  ].filter(Boolean);
  if (asked.length > 1) throw refusal(`${asked[0]} cannot be combined with ${asked[1]}`, "drop one of them");
  return flags.count ? "count" : name === "solve" || name === "report" || name === "batch" ? "causes" : name;
}

async function answer(invocation: Invocation, context: Context): Promise<Result> {
  const { name, files, flags } = invocation;
  let command = commandOf(invocation);
  let options = optionsFor(command, flags);
  try {
    const spec = prepare(command, inputOf(files, flags), options, context);
    if (name === "report") return (await import("./report.js")).report(spec, options, flags.out!, terminal, context);
    if (name === "solve" && spec.theory) {
      command = "diagnose";
      checkOptions(command, (options = { ...options, ...optionsFor(command, flags) }));
    }
    return new CommandRunner(spec, options, flags, terminal, context).run(command);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    const result = emptyResult(command, error.reason) as Result;
    if (flags.format === "json" || flags.format === "jsonl") terminal.print([JSON.stringify(result)]);
    return result;
  }
}

async function main(): Promise<number> {
  const invocation = parseArguments(terminal);
  const { flags } = invocation;
  if (invocation.name === "batch") return (await import("./batch.js")).batch(invocation, terminal);
  const { started, interrupt } = terminal.launch;
  const deadline = flags.timeout && started + 1000 * flags.timeout;
  const context = new Context({
    deadline,
    interrupt,
    maxWitnesses: flags.maxWitnesses,
    onWarning: terminal.report,
    onProgress: terminal.progress,
  });
  const result = await answer(invocation, context);
  context.stage();
  if (result.stopped) {
    terminal.note(
      `${result.stopped === "timeout" ? "Out of time" : "Interrupted"}: the result holds only what was known by then${flags.check ? ", and is not checked" : ""}.`,
    );
  } else if (!result.complete && flags.format !== "table") {
    terminal.note(
      flags.approximate
        ? "Bounds cannot settle which causes pass the filter."
        : "The list was cut: raise --limit, or use --all.",
    );
  } else if (flags.check) terminal.note("Checked: ASP and the native engine agree.");
  if (flags.stats) terminal.noteLines(statsLines(context.stats, started, terminal.errorScreen));
  return result.stopped ? 3 : Number((result as VerifyResult).valid === false);
}

function exitCodeFor(error: unknown): number {
  if (error instanceof OutputClosed) return 0;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const { kind, diagnostics } = asWhydlError(error);
  diagnostics.forEach(terminal.report);
  return EXIT_CODES[kind];
}

function finish(code: number): never {
  try {
    terminal.flush();
  } catch (error) {
    process.exit(exitCodeFor(error) || code);
  }
  process.exit(code);
}

void main().catch(exitCodeFor).then(finish);
