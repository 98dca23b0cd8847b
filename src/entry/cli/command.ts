/** From arguments to an exit code. */
import { CommanderError } from "commander";
import { Context, Stopped } from "../../base/context.js";
import type { ErrorKind } from "../../base/diagnostics/error.js";
import { asWhydlError, refusal } from "../../base/diagnostics/problems.js";
import type { Result, ScoresResult, VerifyResult } from "../../base/types.js";
import { printerOn, showEach, type Show } from "../../present/output/printer.js";
import { rowsNamedIn } from "../../tasks/pipeline/named-rows.js";
import { refuseIf } from "../../tasks/pipeline/options.js";
import { asksSeveral, checkOptions, emptyResult, prepare } from "../../tasks/pipeline/task.js";
import { COMMANDS } from "../commands.js";
import { batch } from "./batch.js";
import { optionsFor } from "./flags.js";
import { inputOf } from "./input-flags.js";
import { parseArguments, type Invocation } from "./program.js";
import { databaseVerdict } from "../../tasks/pipeline/sql-checks.js";
import { statsLines } from "./stats.js";
import { OutputClosed, Terminal, type Launch } from "./terminal.js";

const EXIT_CODES: Record<ErrorKind, number> = { input: 2, limit: 3, mismatch: 4, internal: 4 };

function answer({ name: asked, files, flags }: Invocation, terminal: Terminal, context: Context): Result {
  const { screen, errorScreen, write, print, noteLines } = terminal;
  let name = COMMANDS[asked].instead?.({ ...flags }) ?? asked;
  let options = optionsFor(COMMANDS[name].task, flags);
  refuseIf(flags.values && flags.format !== "json", "--values adds to JSON", "add --format json");
  try {
    const spec = prepare(name, COMMANDS[name].task, { files, ...inputOf(flags) }, options, context);
    const other = COMMANDS[name].instead?.({ ...flags }, spec);
    if (other) {
      // The first command's options stay in, so that one that the second does not take is refused.
      [name, options] = [other, { ...options, ...optionsFor(COMMANDS[other].task, flags) }];
      checkOptions(name, COMMANDS[name].task, options);
    }
    const { show, task } = COMMANDS[name];
    const rowsIn = options.values ? (result: object): Result["rows"] => rowsNamedIn(result, spec.db) : undefined;
    const printer = printerOn({ flags, screen, errorScreen, write, print, noteLines, rowsIn }, context);
    const showAll = asksSeveral(task, spec, options) ? showEach(show as Show, task.nothing) : (show as Show);
    return showAll(spec, options, printer, context);
  } catch (error) {
    if (!(error instanceof Stopped)) throw error;
    const result = emptyResult(COMMANDS[name].task, error.reason, options);
    if (flags.format === "json" || flags.format === "jsonl") print([JSON.stringify(result)]);
    return result;
  }
}

async function main(terminal: Terminal): Promise<number> {
  const invocation = parseArguments(terminal);
  const { flags } = invocation;
  for (const flag of invocation.repeated) {
    const problem = { message: `${flag} is given more than once, and only the last counts`, hint: "give it once" };
    if (flags.strict) throw refusal(problem.message, problem.hint);
    terminal.report({ severity: "warning", ...problem });
  }
  if (invocation.name === "batch") return batch(invocation, terminal);
  const { started, interrupt } = terminal.launch;
  const deadline = flags.timeout && started + 1000 * flags.timeout;
  const context = new Context({
    deadline,
    interrupt,
    maxWitnesses: flags.maxWitnesses,
    onWarning: terminal.report,
    onProgress: terminal.progress,
  });
  const result = answer(invocation, terminal, context);
  context.stage();
  if (result.stopped) {
    terminal.note(
      `${result.stopped === "timeout" ? "Out of time" : "Interrupted"}: the result holds only what was known by then${flags.check ? ", and is not checked" : ""}.`,
    );
  } else if (!result.complete && flags.format !== "table") {
    terminal.note(
      flags.score && flags.approximate
        ? "The list may lack some tuples."
        : flags.approximate
          ? "Bounds cannot settle which causes pass the filter."
          : "The list stops at its limit: raise --limit, or use --all.",
    );
  } else if (flags.check && (result as ScoresResult).checked !== false)
    terminal.note(
      flags.value
        ? "Checked on every coalition."
        : `Checked: ASP and the native engine agree${databaseVerdict(context)}.`,
    );
  if (flags.stats) terminal.noteLines(statsLines(context.stats, started, terminal.errorScreen));
  return result.stopped ? 3 : Number((result as VerifyResult).valid === false);
}

function exitCodeFor(error: unknown, terminal: Terminal): number {
  if (error instanceof OutputClosed) return 0;
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const { kind, diagnostics } = asWhydlError(error);
  // The error must be told even where what was printed before it cannot be.
  terminal.flushQuietly();
  diagnostics.forEach(terminal.report);
  return EXIT_CODES[kind];
}

export async function runCommandLine(launch: Launch): Promise<never> {
  const terminal = new Terminal(launch);
  let code: number;
  try {
    code = await main(terminal);
  } catch (error) {
    code = exitCodeFor(error, terminal);
  }
  try {
    terminal.flush();
  } catch (error) {
    code = exitCodeFor(error, terminal) || code;
  }
  process.exit(code);
}
