/** Updates with what else they disturb; or the first one carried out, by `--write` or as a transaction. */
import { Stopped, type Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Update, UpdateOptions, UpdateResult } from "../../base/types.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import { refuseIf } from "../../tasks/pipeline/options.js";
import { runUpdate, type UpdateOutcome } from "../../tasks/update/update.js";
import { changeWords } from "../text/changes.js";
import type { CsvCell } from "../text/csv.js";
import { itemTable } from "../text/rows.js";
import { counted, heading, NAMED, number, some, wrap, type Screen } from "../text/text.js";
import { carriesOut, carryOut, changesOf, wroteText } from "./carry-out.js";
import type { Show } from "./printer.js";
import { FIRST_ARE_SHOWN, mentionedRows, setLines, SHOWN_SETS } from "./sets-table.js";

const SHOWN_ROWS = 40;

const TITLES = {
  "side-effects": "with the fewest side effects",
  size: "of the least size",
  subset: "with no needless change",
};

/** One line for the facts that end, and one for those that begin. */
function effectWords({ sideEffects }: Update, most: number): string[] {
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
  const [shown, most] = everything ? [sets, Infinity] : [sets.slice(0, SHOWN_SETS), NAMED.inSentence];
  for (const [at, set] of shown.entries()) {
    const effects = updates[at].sideEffects.length > 0 ? effectWords(updates[at], most) : ["no side effect"];
    yield* setLines(at + 1, changeWords(plan, set, most), plan.db.weights && updates[at].size, screen, effects);
  }
  const rows = mentionedRows(new Set(shown.flat()), plan, SHOWN_ROWS);
  if (rows.length > 0) yield* ["", ...itemTable(plan, "tuple", [], rows, screen)];
  if (shown.length < sets.length) yield* ["", ...wrap(FIRST_ARE_SHOWN, screen)];
}

/** An update with no change and no side effect has one row with no id. */
function* updatesCsv({ updates, best }: UpdateResult): Generator<CsvCell[]> {
  yield ["update", "change", "id"];
  for (const [at, { set, sideEffects }] of (best ? [best] : updates).entries()) {
    const name = best ? "best" : at + 1;
    if (set.length === 0) yield [name, "", ""];
    for (const id of set) yield id.startsWith("+") ? [name, "insert", id.slice(1)] : [name, "delete", id];
    for (const fact of sideEffects) yield [name, fact[0] === "+" ? "gained" : "lost", fact.slice(1)];
  }
}

/** Every minimal update is one, but only a best one is worth carrying out. */
function oneToCarryOut(spec: Loaded, options: UpdateOptions, context: Context): UpdateOutcome {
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
  return outcome;
}

export const showUpdates: Show = (spec, options, printer, context) => {
  const { flags, screen } = printer;
  const isCarriedOut = carriesOut(spec, flags);
  const outcome = (isCarriedOut ? oneToCarryOut : runUpdate)(spec, options, context);
  const { result, sets } = outcome;
  const changes = isCarriedOut && sets[0] && changesOf(spec, sets[0], "tuple");
  const written = changes ? carryOut(spec, changes, printer, context, result.best && unprovedWords(result.best)) : [];
  if (flags.format === "sql") {
    if (!changes) throw refusal(`there is no update to print. ${result.reason ?? ""}`);
    const effects = effectWords(result.best ?? result.updates[0], NAMED.inSentence).join(", and ");
    printer.note(`This update ${effects || "has no side effect"}.`);
    return { complete: !result.stopped, stopped: result.stopped };
  }
  const table = (): string[] => [
    ...updatesTable(outcome, options, Boolean(flags.all ?? flags.limit), screen),
    ...(changes ? ["", ...wrap(wroteText(written, flags), screen)] : []),
  ];
  if (result.reason && flags.format !== "table") printer.note(`There is no update. ${result.reason}`);
  // What was asked of --write is one update, so the others cut nothing short.
  const shown = isCarriedOut ? { ...result, complete: !result.stopped, written } : result;
  return printer.result(shown, { table, csv: () => updatesCsv(result), jsonl: () => result.updates });
};
