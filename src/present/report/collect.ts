/** Runs the tasks of a report. A section that time does not allow says so, and the others stand. */
import { basename } from "node:path";
import { Stopped, type Context, type StopReason } from "../../base/context.js";
import { withoutPasswords } from "../../base/diagnostics/passwords.js";
import { withinLimits } from "../../base/diagnostics/problems.js";
import type { Item } from "../../model/database.js";
import { runCauses, type CausesOutcome } from "../../tasks/causes.js";
import { consistentAnswers } from "../../tasks/consistent-answers.js";
import { writeProgram } from "../../tasks/emit.js";
import { refuseDiagnosisProblem } from "../../tasks/pipeline/goals.js";
import { firstSets } from "../../tasks/pipeline/listing.js";
import type { Loaded } from "../../tasks/pipeline/load.js";
import type { Options } from "../../tasks/pipeline/options.js";
import { listRepairs } from "../../tasks/repairs.js";
import { isScored } from "../../tasks/scores.js";
import { smallestRepair } from "../../tasks/smallest-repair.js";
import { counted, number } from "../text/text.js";
import { closestMatchLines } from "../story/closest-matches.js";
import { inputPaths } from "../write/files.js";
import { correctionsOf } from "./corrections.js";
import type { PageData } from "./data.js";
import { ItemStore } from "./items.js";
import { addScores } from "./scores.js";
import { viewOf } from "./view.js";

const ROOM = {
  answerViews: 20,
  repairs: 10,
  changesOfEach: 200,
  answers: 1000,
  tuplesInProgram: 500,
  sourceCharacters: 100_000,
};
const NOT_REACHED = "The run was stopped before this was worked out.";

function cut(text: string): string {
  return text.length > ROOM.sourceCharacters
    ? `${text.slice(0, ROOM.sourceCharacters)}\n… ${number(text.length - ROOM.sourceCharacters)} more characters are left out.`
    : text;
}

/** The first `.dl` file, or else a table. */
function titleOf(spec: Loaded): string {
  const paths = inputPaths(spec);
  return basename(paths.find((path) => path.endsWith(".dl")) ?? paths.at(-1) ?? "");
}

function repairsOf(spec: Loaded, options: Options, store: ItemStore, context: Context): PageData["repairs"] {
  const { space, minimum } = listRepairs(spec, options, context);
  if (space.unrepairable)
    return { summary: "There is no repair: a violation holds nothing that can be changed.", list: [] };
  if (!space.violated) return { summary: "Nothing needs repairing.", list: [] };
  const firstOf = (smallestOnly: boolean): { sets: Item[][]; complete: boolean } => {
    const { sets, result } = firstSets(space.repairs(smallestOnly), ROOM.repairs, context);
    if (result.stopped) throw new Stopped(result.stopped);
    return { sets, complete: result.complete };
  };
  let { sets, complete } = firstOf(minimum);
  let summary = sets.length === 1 ? "There is one repair." : `These are all ${sets.length} repairs.`;
  if (!complete && !options.approximate) {
    ({ sets, complete } = firstOf(true));
    summary = `There are more than ${ROOM.repairs} repairs. ${complete ? `Only the smallest ${sets.length === 1 ? "is" : "are"}` : `Only ${sets.length} of the smallest are`} shown.`;
  } else if (!complete) summary = `There are more than ${ROOM.repairs} repairs. Those shown need not be the smallest.`;
  return {
    summary,
    list: sets.map((set) => ({ size: set.length, changes: set.slice(0, ROOM.changesOfEach).map(store.withValues) })),
  };
}

function answersOf(spec: Loaded, options: Options, context: Context): PageData["answers"] {
  const [certain, possible] = [false, true].map((some) => {
    const { answers, stopped } = consistentAnswers.solve(spec, { ...options, possible: some }, context);
    if (stopped) throw new Stopped(stopped);
    return new Set(answers);
  });
  const uncertain = [...possible].filter((answer) => !certain.has(answer));
  const list = [...[...certain].slice(0, ROOM.answers), ...uncertain.slice(0, ROOM.answers)].map((answer) => ({
    answer,
    certain: certain.has(answer),
  }));
  const leftOut =
    list.length < possible.size
      ? ` ${number(possible.size - list.length)} are left out here; whydl answers lists all.`
      : "";
  return {
    summary: `${counted(certain.size, "answer holds", "answers hold")} in every repair, and ${number(uncertain.length)} in only some.${leftOut}`,
    list,
  };
}

export function collectReport(
  spec: Loaded,
  options: Options,
  context: Context,
): { data: PageData; stopped?: StopReason } {
  refuseDiagnosisProblem(spec, "report");
  const { db, query, constraints } = spec;
  const unit = options.semantics === "null" ? "cell" : "tuple";
  const store = new ItemStore(db, unit);
  const hasBoth = query !== undefined && constraints.length > 0;
  const data: PageData = {
    title: titleOf(spec),
    summary: `${counted(db.size, db.isPartial ? "fetched tuple" : "tuple")} in ${counted(db.relations.size, "relation")}, under the ${options.semantics ?? "subset"} semantics.`,
    notes: [],
    unit,
    tables: store.tables,
    items: store.items,
    views: [],
    repairs: { summary: NOT_REACHED, list: [] },
    answers: hasBoth ? { summary: NOT_REACHED, list: [] } : undefined,
    sources: [
      ...new Set([...spec.inputs.files.map(({ source }) => source), ...constraints.map(({ span }) => span.source)]),
    ].map(({ name, text }) => ({ name: basename(name), text: cut(withoutPasswords(text)) })),
    program: NOT_REACHED,
  };
  let stopped: StopReason | undefined;
  const attempt = (work: () => void): void => void (stopped = context.untilStopped(work) ?? stopped);
  const aboutRepairs = { ...options, query: constraints.length > 0 ? undefined : options.query };

  const large = db.size > ROOM.tuplesInProgram;
  attempt(
    () =>
      (data.program =
        cut(writeProgram(spec, aboutRepairs, context, large)) +
        (large ? "\n% The database's facts are left out here. whydl emit prints the whole program.\n" : "")),
  );
  const outcomes: CausesOutcome[] = [];
  if (hasBoth) attempt(() => outcomes.push(runCauses(spec, { ...aboutRepairs, violations: true }, context)));
  attempt(() => outcomes.push(runCauses(spec, options, context)));
  const shown = outcomes.flatMap((outcome) =>
    outcome.details.slice(0, ROOM.answerViews).map((explained) => ({ outcome, explained })),
  );
  data.views = shown.map(({ outcome, explained }) =>
    viewOf(outcome, explained, outcome.goals.isQuery ? 1 / shown.length : 1, store, context),
  );
  for (const { details, result, goals } of outcomes) {
    stopped ??= result.stopped;
    if (details.length > ROOM.answerViews)
      data.notes.push(
        `Only ${ROOM.answerViews} of the query's ${number(details.length)} answers are explained here; choose another with --query.`,
      );
    if (details.length === 0 && !result.stopped) data.notes.push("The query has no answer.");
    if (goals.isQuery && !result.stopped && !details.some(({ explanation }) => explanation.holds))
      data.closest = closestMatchLines(db, (result.results.at(0) ?? result).closest, { width: 120, colour: false })
        .join("\n")
        .trim();
  }
  attempt(() => (data.repairs = repairsOf(spec, aboutRepairs, store, context)));
  const [first] = outcomes[0]?.details.length === 1 ? outcomes[0].details : [];
  const fallback =
    stopped &&
    data.repairs.summary === NOT_REACHED &&
    options.semantics !== "cardinality" &&
    first?.space &&
    smallestRepair(first.space, context).best?.items;
  if (fallback)
    data.repairs = {
      summary: "The run was stopped. This is the smallest repair found by then.",
      list: [{ size: fallback.length, changes: fallback.slice(0, ROOM.changesOfEach).map(store.withValues) }],
    };
  if (hasBoth) attempt(() => (data.answers = answersOf(spec, options, context)));
  if (constraints.length > 0) {
    const unknown = (summary: string): PageData["corrections"] => ({ summary, list: [] });
    // The rows that agree are evidence too, and pushdown leaves them in the database.
    data.corrections = unknown(
      db.isPartial ? "These need every row, and only some were fetched; whydl fix reads all." : NOT_REACHED,
    );
    if (!db.isPartial)
      attempt(() => {
        const found = withinLimits(() => [correctionsOf(spec, context)]);
        data.corrections = found ? found[0] : unknown("Working these out passes a size limit; whydl fix says which.");
      });
  }
  for (const { goals } of outcomes) {
    const asked = goals.isQuery ? options : { ...aboutRepairs, violations: true };
    const views = data.views.filter(({ isQuery }) => isQuery === goals.isQuery);
    if (isScored(asked)) attempt(() => (stopped = addScores(spec, asked, views, store.items, context) ?? stopped));
  }
  if (stopped) data.notes.push("The run was stopped early, so this page holds only what was known by then.");
  return { data, stopped };
}
