/** Updates with what else they disturb; or the first one carried out, by `--write` or as a transaction. */
import { Stopped, type Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Update, UpdateOptions, UpdateResult } from "../../base/types.js";
import type { Item } from "../../model/database.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import { refuseIf } from "../../tasks/pipeline/options.js";
import { runUpdate, type UpdateOutcome } from "../../tasks/update/update.js";
import { changeWords } from "../text/changes.js";
import { csvLine } from "../text/csv.js";
import { itemTable } from "../text/rows.js";
import { counted, heading, number, some, wrap, type Screen } from "../text/text.js";
import { inputPaths, writeAtomically } from "../write/files.js";
import { repairFiles } from "../write/repair.js";
import { refuseWithoutDatabase, transaction } from "../write/transaction.js";
import { printResult, type Show } from "./printer.js";
import { changesOf } from "./written-repair.js";

const SHOWN = { updates: 20, members: 12, rows: 40 };

const TITLES = {
  "side-effects": "with the fewest side effects",
  size: "of the least size",
  subset: "with no needless change",
};

/** One line for the facts that end, and one for those that begin. */
function effectWords({ sideEffects }: Update, most: number): string[] {
  if (sideEffects.length === 0) return ["no side effect"];
  return [
    ["-", "also ends"],
    ["+", "also brings about"],
  ].flatMap(([sign, verb]) => {
    const facts = sideEffects.flatMap((fact) => (fact[0] === sign ? fact.slice(1) : []));
    return facts.length > 0 ? `${verb} ${counted(facts.length, "fact")}: ${some(facts, most)}` : [];
  });
}

function unprovedWords({ sideEffectsAtLeast, sizeAtLeast }: NonNullable<UpdateResult["best"]>): string {
  const bound =
    sizeAtLeast === undefined
      ? `none has fewer than ${counted(sideEffectsAtLeast!, "side effect")}`
      : `none is smaller than ${number(sizeAtLeast)}`;
  return `This is the best update that was found, and may not be a best one${(sizeAtLeast ?? sideEffectsAtLeast) ? `: ${bound}` : ""}.`;
}

function* updatesTable(
  { result, sets, plan }: UpdateOutcome,
  { least = "side-effects" }: UpdateOptions,
  everything: boolean,
  screen: Screen,
): Generator<string> {
  const { best, complete, reason } = result;
  const updates = best ? [best] : result.updates;
  if (updates.length === 0) return yield* complete ? wrap(`There is no update. ${reason ?? ""}`, screen) : [];
  if (sets[0].length === 0) return yield* wrap("All is as it should be, so the only update changes nothing.", screen);
  const title = `${complete ? "" : "At least "}${counted(updates.length, "update")} ${TITLES[least]}.`;
  yield* heading(best ? unprovedWords(best) : title, screen);
  const [shown, most] = everything ? [sets, Infinity] : [sets.slice(0, SHOWN.updates), SHOWN.members];
  for (const [at, set] of shown.entries()) {
    const label = `${String(at + 1).padStart(3)}. `;
    const indent = " ".repeat(label.length);
    const weight = plan.db.weights ? ` (weight ${number(updates[at].size)})` : "";
    yield* wrap(changeWords(plan, set, most) + weight, screen, label, indent);
    for (const line of effectWords(updates[at], most)) yield* wrap(line, screen, indent, `${indent}  `);
  }
  const items = [...new Set(shown.flat())].sort((a, b) => a - b);
  if (items.length <= SHOWN.rows && items.some((item) => plan.db.relationOf[item].table))
    yield* [
      "",
      ...itemTable(
        plan,
        "tuple",
        [],
        items.map((item) => ({ lead: [], item })),
        screen,
      ),
    ];
  if (shown.length < sets.length)
    yield* ["", ...wrap(`The first ${SHOWN.updates} are shown: use --limit N, --all or --format json.`, screen)];
}

/** An update with no change and no side effect has one row with no id. */
function* updatesCsv({ updates, best }: UpdateResult): Generator<string> {
  yield csvLine(["update", "change", "id"]);
  for (const [at, { set, sideEffects }] of (best ? [best] : updates).entries()) {
    const name = best ? "best" : at + 1;
    if (set.length === 0) yield csvLine([name, "", ""]);
    for (const id of set) yield csvLine(id.startsWith("+") ? [name, "insert", id.slice(1)] : [name, "delete", id]);
    for (const fact of sideEffects) yield csvLine([name, fact[0] === "+" ? "gained" : "lost", fact.slice(1)]);
  }
}

/** Every minimal update is one, but only a best one is worth carrying out. */
function oneToCarryOut(spec: Loaded, options: UpdateOptions, context: Context): UpdateOutcome & { set?: Item[] } {
  refuseIf(
    options.least === "subset",
    "--least subset does not say which update to carry out",
    "choose side-effects or size",
  );
  refuseIf(
    options.limit !== undefined,
    "one update is carried out, so --limit and --all have no meaning",
    "drop the flag",
  );
  const outcome = runUpdate(spec, { ...options, limit: 1 }, context);
  const { result, sets } = outcome;
  if (result.stopped && (sets.length === 0 || options.check)) throw new Stopped(result.stopped);
  return { ...outcome, set: sets[0] };
}

export const showUpdates: Show = (spec, options, printer, context) => {
  const { flags, screen } = printer;
  if (flags.format === "sql") {
    refuseIf(flags.write !== undefined, "--write cannot be combined with --format sql", "drop one of them");
    refuseWithoutDatabase(spec);
    const { result, set } = oneToCarryOut(spec, options, context);
    if (!set) throw refusal(`there is no update to print. ${result.reason ?? ""}`);
    const lines = transaction(spec, ...changesOf(spec, set, "tuple"), context);
    const effects = effectWords(result.best ?? result.updates[0], SHOWN.members).join(", and ");
    printer.noteLines(wrap(effects.replace(/^no /, "has no ").replace(/.*/s, "This update $&."), printer.errorScreen));
    printer.print([...(result.best ? [`-- ${unprovedWords(result.best)}`] : []), ...lines]);
    return { complete: !result.stopped, stopped: result.stopped };
  }
  const outcome = flags.write === undefined ? runUpdate(spec, options, context) : oneToCarryOut(spec, options, context);
  const { result, sets } = outcome;
  const files = flags.write !== undefined && sets[0] && repairFiles(spec, ...changesOf(spec, sets[0], "tuple"));
  if (files) writeAtomically(flags.write!, files, inputPaths(spec));
  const written = flags.write === undefined ? undefined : files ? [...files.keys()] : [];
  const table = (): string[] => [
    ...updatesTable(outcome, options, Boolean(flags.all ?? flags.limit), screen),
    ...(files ? ["", ...wrap(`Wrote ${written!.join(", ")} to ${flags.write}.`, screen)] : []),
  ];
  if (result.reason && flags.format !== "table")
    printer.noteLines(wrap(`There is no update. ${result.reason}`, printer.errorScreen));
  // What was asked of --write is one update, so the others cut nothing short.
  const shown = written ? { ...result, complete: !result.stopped, written } : result;
  return printResult(shown, { table, csv: () => updatesCsv(result), jsonl: () => result.updates }, printer, context);
};
