/** One smallest repair, to be carried out: `--write` writes its files, and `--format sql` prints its transaction. */
import { Stopped, type Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Item, Unit } from "../../model/database.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { listRepairs } from "../../tasks/repairs.js";
import { publishBest, smallestRepair } from "../../tasks/smallest-repair.js";
import { verify } from "../../tasks/verify.js";
import { inputPaths, writeAtomically } from "../write/files.js";
import { repairFiles, type Additions } from "../write/repair.js";
import { refuseWithoutDatabase, transaction } from "../write/transaction.js";
import { isInsertion, mayInsert, noRepairText } from "../text/changes.js";
import { csvLine } from "../text/csv.js";
import { printResult, type Show } from "./printer.js";
import { noRepairLines } from "./sets-table.js";
import { counted, some, wrap } from "../text/text.js";

function checkWritten(spec: Loaded, options: Options, remove: string[], context: Context): void {
  const { valid, reason, stopped } = verify.solve(spec, { ...options, remove }, context);
  if (stopped) throw new Stopped(stopped);
  if (!valid) throw new Error(`the repair to be written fails its check: ${reason}`);
}

export function changesOf({ db }: Loaded, repair: Item[], unit: Unit): [Item[], Unit, Additions] {
  const inserted = repair
    .filter((item) => isInsertion(db, item, unit))
    .map((tuple) => ({
      relation: db.relations.get(db.relationOf[tuple].name.slice(1))!,
      values: db.relationOf[tuple].row(db.rowOf[tuple]),
    }));
  const removed = repair.filter((item) => !isInsertion(db, item, unit));
  return [removed, unit, { inserted }];
}

export const showWrittenRepair: Show = (spec, options, printer, context) => {
  const folder = printer.flags.write!;
  const asSql = printer.flags.format === "sql";
  if (asSql) refuseWithoutDatabase(spec);
  const listing = listRepairs(spec, options, context);
  const { plan } = listing.problem!;
  const { unit } = plan;
  if (spec.inputs.files.some(({ format }) => format === "hypergraph"))
    throw refusal("a hypergraph has no tables to write", "use --semantics cardinality --limit 1");
  const { repair, best, stopped } = smallestRepair(listing.space, context);
  if (stopped && (!repair || options.check)) throw new Stopped(stopped);
  const ids = repair?.map(listing.id);
  if (ids && options.check) checkWritten(spec, options, ids, context);
  if (asSql && !repair)
    throw refusal(`there is no repair to print. ${noRepairText(listing.exogenousConflict ?? [], plan)}`);
  if (asSql) {
    const lines = transaction(spec, ...changesOf(spec, repair!, unit), context);
    if (stopped)
      printer.print([
        `-- This repair may not be a smallest: its size is ${best!.size}, and none is below ${best!.sizeAtLeast}.`,
      ]);
    printer.print(lines);
    return { complete: !stopped, stopped };
  }
  const files = repair && repairFiles(spec, ...changesOf(spec, repair, unit));
  if (files) writeAtomically(folder, files, inputPaths(spec));
  const written = [...(files?.keys() ?? [])];
  const result = {
    complete: !stopped,
    stopped,
    // What is not known to be smallest is still a repair, except under the cardinality semantics.
    sets: ids && !(stopped && listing.minimum) ? [ids] : [],
    best: stopped && best && publishBest(best, listing.id),
    written,
    exogenousConflict: listing.exogenousConflict,
  };
  const done = `Wrote ${written.join(", ")} to ${folder}. ${stopped ? "The smallest repair found" : "This smallest repair"} ${mayInsert(plan) ? `makes ${counted(ids?.length ?? 0, "change")}` : `${unit === "cell" ? "nulls" : "deletes"} ${counted(ids?.length ?? 0, unit)}`}`;
  const bound = stopped && best ? ` Its size is ${best.size}, and none is smaller than ${best.sizeAtLeast}.` : "";
  const table = (): string[] =>
    ids
      ? wrap(`${done}${ids.length > 0 ? `: ${some(ids, 12)}` : ""}.${bound}`, printer.screen)
      : noRepairLines(listing, printer.screen);
  return printResult(
    result,
    {
      table,
      csv: () => [["set", "id"], ...(ids ?? []).map((id) => [1, id])].map(csvLine),
      jsonl: () => result.sets,
    },
    printer,
    context,
  );
};
