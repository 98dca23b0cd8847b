/** One smallest repair, to be carried out: `--write` writes its files, and `--format sql` prints its transaction. */
import { Stopped, type Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { listRepairs } from "../../tasks/repairs.js";
import { publishBest, smallestRepair } from "../../tasks/smallest-repair.js";
import { verifyTask } from "../../tasks/verify.js";
import { mayInsert, noRepairText } from "../text/changes.js";
import { carriesOut, carryOut, changesOf, wroteText } from "./carry-out.js";
import type { Show } from "./printer.js";
import { noRepairWords } from "./sets-table.js";
import { counted, NAMED, some, wrap } from "../text/text.js";

function checkWritten(spec: Loaded, options: Options, remove: string[], context: Context): void {
  const { valid, reason, stopped } = verifyTask.solve(spec, { ...options, remove }, context);
  if (stopped) throw new Stopped(stopped);
  if (!valid) throw new Error(`the repair to be written fails its check: ${reason}`);
}

export const showWrittenRepair: Show = (spec, options, printer, context) => {
  const asSql = printer.flags.format === "sql";
  carriesOut(spec, printer.flags, "use --semantics cardinality --limit 1");
  const listing = listRepairs(spec, options, context);
  const { plan } = listing.problem!;
  const { unit } = plan;
  const { best, stopped } = smallestRepair(listing.space, context);
  const repair = best?.items;
  if (stopped && (!repair || options.check)) throw new Stopped(stopped);
  const ids = repair?.map(listing.id);
  if (ids && options.check) checkWritten(spec, options, ids, context);
  if (asSql && !repair)
    throw refusal(`there is no repair to print. ${noRepairText(listing.exogenousConflict ?? [], plan)}`);
  const caveat =
    stopped && `This repair may not be a smallest: its size is ${best!.size}, and none is below ${best!.sizeAtLeast}.`;
  const written = repair ? carryOut(spec, changesOf(spec, repair, unit), printer, context, caveat) : [];
  if (asSql) return { complete: !stopped, stopped };
  const result = {
    complete: !stopped,
    stopped,
    // What is not known to be smallest is still a repair, except under the cardinality semantics.
    sets: ids && !(stopped && listing.minimum) ? [ids] : [],
    best: stopped && best && publishBest(best, listing.id),
    written,
    exogenousConflict: listing.exogenousConflict,
  };
  const done = `${wroteText(written, printer.flags)} ${stopped ? "The smallest repair found" : "This smallest repair"} ${mayInsert(plan) ? `makes ${counted(ids?.length ?? 0, "change")}` : `${unit === "cell" ? "nulls" : "deletes"} ${counted(ids?.length ?? 0, unit)}`}`;
  const bound = stopped && best ? ` Its size is ${best.size}, and none is smaller than ${best.sizeAtLeast}.` : "";
  const members = ids?.length ? `: ${some(ids, NAMED.inSentence)}` : "";
  return printer.result(result, {
    table: () => wrap(ids ? `${done}${members}.${bound}` : noRepairWords(listing), printer.screen),
    csv: () => [["set", "id"], ...(ids ?? []).map((id) => [1, id])],
    jsonl: () => result.sets,
  });
};
