/** Runs one task on a loaded specification, and prints its result in the chosen format. */
import type { Loaded } from "../../tasks/pipeline/load.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { Story } from "../../present/story/story.js";
import { causesCsv, causesLines, causesTable } from "../../present/output/causes.js";
import { csvLine } from "../../present/output/csv.js";
import { noRepairLines, setsTable } from "../../present/output/sets-table.js";
import { setsCsv, setsDot, setsJson, setsJsonLines } from "../../present/output/sets.js";
import { counted, heading, some, wrap } from "../../present/output/text.js";
import { Stopped, type Context } from "../../base/context.js";
import { bestRepair } from "../../tasks/best-repair.js";
import type { Command, Options } from "../../tasks/pipeline/options.js";
import { runCauses, runSets, solve } from "../../tasks/pipeline/run.js";
import { listRepairs, type SetCommand } from "../../tasks/sets.js";
import type { Result } from "../../base/types.js";
import { inputPaths, writeAtomically } from "../../present/write/files.js";
import { repairFiles } from "../../present/write/repair.js";
import type { Flags } from "./flags.js";
import type { Terminal } from "./terminal.js";

const SHOWN_ANSWERS = 50;

export class CommandRunner {
  constructor(
    private readonly spec: Loaded,
    private readonly options: Options,
    private readonly flags: Flags,
    private readonly terminal: Terminal,
    private readonly context: Context,
  ) {}

  run(command: Command): Result {
    if (this.flags.write !== undefined) return this.write(this.flags.write);
    if (
      command === "causes" ||
      command === "count" ||
      command === "answers" ||
      command === "verify" ||
      command === "emit"
    )
      return this[command]();
    return this.sets(command);
  }

  /** Only the chosen format's generator is ever run. */
  private show<Shown extends Result>(
    result: Shown,
    formats: { table(): Iterable<string>; csv(): Iterable<string>; jsonl?(): Iterable<unknown> },
  ): Shown {
    const { terminal } = this;
    const { format } = this.flags;
    this.context.stage("print");
    if (format === "table") terminal.print(formats.table());
    else if (format === "csv") for (const line of formats.csv()) terminal.write(line);
    else if (format === "json" || !formats.jsonl) terminal.print([JSON.stringify(result)]);
    else {
      for (const record of formats.jsonl()) terminal.print([JSON.stringify(record)]);
      this.markIfCut(result);
    }
    return result;
  }

  private markIfCut({ complete, stopped }: Result): void {
    if (!complete) this.terminal.print([JSON.stringify({ complete, stopped })]);
  }

  private causes(): Result {
    const { options, flags, context } = this;
    const { screen } = this.terminal;
    const outcome = runCauses(this.spec, options, context);
    const { result } = outcome;
    for (const explanation of flags.format === "table" ? [] : result.results) {
      if (explanation.causes.length > (flags.limit ?? Infinity)) result.complete = false;
      explanation.causes = explanation.causes.slice(0, flags.limit);
    }
    const tellsStory = outcome.asked && options.responsibility !== false;
    const table = (): Iterable<string> =>
      tellsStory
        ? new Story(outcome, screen, Boolean(flags.all), context).tell()
        : causesTable(outcome, options, screen, flags.all ? Infinity : (flags.limit ?? options.top));
    return this.show(result, { table, csv: () => causesCsv(result), jsonl: () => causesLines(result) });
  }

  private sets(command: SetCommand): Result {
    const { flags, terminal, context } = this;
    const stream = runSets(command, this.spec, this.options, context);
    if (flags.format === "table")
      return setsTable(command, stream, Boolean(flags.all ?? flags.limit), terminal.screen, terminal.print, context);
    if (stream.listing.space.unrepairable) terminal.noteLines(noRepairLines(stream.listing, terminal.errorScreen));
    const result = { json: setsJson, jsonl: setsJsonLines, csv: setsCsv, dot: setsDot }[flags.format](
      stream,
      terminal.write,
    );
    if (flags.format === "jsonl") this.markIfCut(result);
    return result;
  }

  private count(): Result {
    const result = solve("count", this.spec, this.options, this.context);
    const { count, countAtLeast, exogenousConflict } = result;
    if (exogenousConflict) this.terminal.noteLines(noRepairLines(result, this.terminal.errorScreen));
    return this.show(result, {
      table: () => [count ?? `at least ${countAtLeast}`],
      csv: () => [csvLine(["count", "countAtLeast"]), csvLine([count, countAtLeast])],
    });
  }

  private answers(): Result {
    const { flags, options } = this;
    const { screen } = this.terminal;
    const found = solve("answers", this.spec, options, this.context);
    const total = found.answers.length;
    const result = {
      ...found,
      answers: found.answers.slice(0, flags.limit),
      complete: found.complete && total <= (flags.limit ?? Infinity),
    };
    const table = (): string[] => {
      if (result.exogenousConflict) return noRepairLines(result, screen);
      const shown = flags.all || flags.limit ? result.answers : result.answers.slice(0, SHOWN_ANSWERS);
      const title = `${found.stopped ? "At least " : ""}${counted(total, "answer holds", "answers hold")} in ${options.possible ? "some" : "every"} repair.`;
      const rest =
        shown.length < total
          ? wrap(`${counted(total - shown.length, "more answer")} not shown: use --all or --format csv.`, screen)
          : [];
      return [...heading(title, screen), ...shown.flatMap((answer) => wrap(answer, screen, "  ", "    ")), ...rest];
    };
    if (result.exogenousConflict && flags.format !== "table")
      this.terminal.noteLines(noRepairLines(result, this.terminal.errorScreen));
    return this.show(result, {
      table,
      csv: () => ["answer", ...result.answers].map((answer) => csvLine([answer])),
      jsonl: () => result.answers,
    });
  }

  private verify(): Result {
    const result = solve("verify", this.spec, this.options, this.context);
    const { valid, reason, counterexample } = result;
    const { screen } = this.terminal;
    const table = (): string[] => [
      ...wrap(`${valid ? "Yes" : "No"}: ${reason}.`, screen),
      ...(counterexample ? wrap(`Counterexample: {${some(counterexample, 30)}}`, screen) : []),
    ];
    return this.show(result, {
      table,
      csv: () => [csvLine(["valid", "reason", "counterexample"]), csvLine([valid, reason, counterexample?.join(" ")])],
    });
  }

  private emit(): Result {
    this.terminal.write(solve("emit", this.spec, this.options, this.context));
    return { complete: true };
  }

  private write(folder: string): Result {
    const { spec, options, terminal, context } = this;
    const listing = listRepairs(spec, options, context);
    const { unit } = listing.problem!.plan;
    if (spec.inputs.files.some(({ format }) => format === "hypergraph"))
      throw refusal("a hypergraph has no tables to write", "use --semantics cardinality --limit 1");
    const { repair, stopped } = bestRepair(listing.space, context);
    // What is not known to be smallest is still a repair, except under the cardinality semantics.
    if (stopped && (!repair || listing.minimum || options.check)) throw new Stopped(stopped);
    const ids = repair?.map(listing.id);
    if (ids && options.check) this.checkWritten(ids);
    const files = repair && repairFiles(spec, repair, unit);
    if (files) writeAtomically(folder, files, inputPaths(spec));
    const written = [...(files?.keys() ?? [])];
    const result = {
      complete: !stopped,
      stopped,
      sets: ids ? [ids] : [],
      written,
      exogenousConflict: listing.exogenousConflict,
    };
    const done = `Wrote ${written.join(", ")} to ${folder}. ${stopped ? "The smallest repair found" : "This smallest repair"} ${unit === "cell" ? "nulls" : "deletes"} ${counted(ids?.length ?? 0, unit)}`;
    const table = (): string[] =>
      ids
        ? wrap(`${done}${ids.length > 0 ? `: ${some(ids, 12)}` : ""}.`, terminal.screen)
        : noRepairLines(listing, terminal.screen);
    return this.show(result, {
      table,
      csv: () => [["set", "id"], ...(ids ?? []).map((id) => [1, id])].map(csvLine),
      jsonl: () => result.sets,
    });
  }

  private checkWritten(remove: string[]): void {
    const { valid, reason, stopped } = solve("verify", this.spec, { ...this.options, remove }, this.context);
    if (stopped) throw new Stopped(stopped);
    if (!valid) throw new Error(`the repair to be written fails its check: ${reason}`);
  }
}
