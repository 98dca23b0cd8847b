/** Changes that are to be carried out: `--write` writes the changed files, and `--format sql` prints a transaction. */
import { inputPaths, writeAtomically } from "../write/files.js";
import { transaction } from "../write/transaction.js";
import { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { refuseBoth, refuseIf } from "../../tasks/pipeline/options.js";
import type { Printer, ShowFlags } from "./printer.js";
import { isInsertion } from "../text/changes.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import { repairFiles, type Changes } from "../write/repair.js";
import type { Item, Unit } from "../../model/database.js";

export function changesOf({ db }: Loaded, repair: Item[], unit: Unit): Changes {
  const inserted = repair
    .filter((item) => isInsertion(db, item, unit))
    .map((tuple) => ({
      relation: db.relations.get(db.relationOf[tuple].name.slice(1))!,
      values: db.relationOf[tuple].row(db.rowOf[tuple]),
    }));
  return { items: repair.filter((item) => !isInsertion(db, item, unit)), unit, inserted };
}

/** Whether the flags ask for that. It refuses, before any work, where it cannot be done. */
export function carriesOut({ db, inputs }: Loaded, { format, write }: ShowFlags, hint = "drop --write"): boolean {
  if (format === "sql") {
    refuseBoth(write !== undefined, "--write cannot be combined with --format sql");
    if (![...db.relations.values()].some(({ table }) => table?.origin && !table.origin.source.isParquet))
      throw refusal("--format sql needs the tables of a database", "for files, use --write or --format csv");
  } else if (write === undefined) return false;
  refuseIf(
    inputs.files.some((file) => file.format === "hypergraph"),
    "a hypergraph has no tables to write",
    hint,
  );
  return true;
}

/** Returns the names of the files that it wrote. A `caveat` opens the transaction. */
export function carryOut(
  spec: Loaded,
  changes: Changes,
  printer: Printer,
  context: Context,
  caveat?: string,
): string[] {
  if (printer.flags.format === "sql") {
    printer.print([...(caveat ? [`-- ${caveat}`] : []), ...transaction(spec, changes, context)]);
    return [];
  }
  const files = repairFiles(spec, changes);
  writeAtomically(printer.flags.write!, files, inputPaths(spec));
  return [...files.keys()];
}

export function wroteText(written: string[], { write }: ShowFlags): string {
  return `Wrote ${written.join(", ")} to ${write}.`;
}
