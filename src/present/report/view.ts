/** One explanation for the page, cut down to what a browser shows quickly. */
import { ascending } from "../../base/collections/int-list.js";
import { mapped } from "../../base/collections/iterables.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Space } from "../../engines/space.js";
import type { Item } from "../../model/database.js";
import type { CausesOutcome, Explained } from "../../tasks/causes.js";
import { readsViews } from "../../tasks/explain/proofs.js";
import type { Ranked } from "../../tasks/responsibility.js";
import { verdictWords } from "../output/rankings.js";
import { noRepairText, smallestWords } from "../text/changes.js";
import { counted, number } from "../text/text.js";
import { bestEffort } from "../../tasks/explain/best-effort.js";
import { NOT_LOOKED_UP } from "../story/clash-table.js";
import { findInvolvements } from "../../tasks/explain/involvements.js";
import { Clashes } from "./clashes.js";
import { Contingencies } from "./contingencies.js";
import { pageDerivations } from "./derivations.js";
import type { PageCause, PageView } from "./data.js";
import type { ItemStore } from "./items.js";

/** For all views of a page together, except where it says each. */
const ROOM = {
  causes: 3000,
  conflictsOfEach: 150,
  conflictsInAll: 75_000,
  conflictsFoundOnDemand: 200,
  derivations: 20_000,
  contingencyIds: 3_000_000,
};

/** How many minimal conflicts hold the item, and the first of them. */
function conflictsOf(item: Item, space: Space, most: number): { count: number; first: Item[][] } {
  const { part, vertex } = space.locate(item)!;
  const { graph } = part;
  const items = space.itemsOf(part);
  const partners = graph ? mapped(graph.edgesAt(vertex), (e) => graph.edge(e, vertex)) : part.partnersOf!(vertex);
  const first: Item[][] = [];
  let count = 0;
  for (const others of partners) {
    count += others.reduce((copies, v) => copies * space.twins.count(items[v]), 1);
    if (first.length >= most) continue;
    for (const rest of space.twins.choices(others.map((v) => items[v]))) if (first.push([item, ...rest]) >= most) break;
  }
  return { count, first };
}

export function viewOf(
  outcome: CausesOutcome,
  explained: Explained,
  share: number,
  store: ItemStore,
  context: Context,
): PageView {
  const { goals, problem } = outcome;
  const { explanation, ranked, space, answer } = explained;
  const { query, holds, smallest, exogenousConflict } = explanation;
  const { unit } = problem.plan;
  const facts = exogenousConflict
    ? `Nothing is a cause. ${noRepairText(exogenousConflict, problem.plan)}`
    : `There ${ranked.length === 1 ? "is" : "are"} ${counted(ranked.length, "cause")}.`;
  const lightest = ranked.filter(({ size }) => size === smallest).length;
  const optimum =
    smallest === undefined
      ? ""
      : ` ${smallestWords(problem.plan, holds, smallest)}, and ${ranked.some(({ size, lower }) => lower <= smallest && size > smallest) ? "at least " : ""}${number(lightest)} of the causes ${lightest === 1 ? "is" : "are"} in such a ${holds ? "repair" : "set"}.`;
  const clashes = new Clashes(problem.plan);
  const view: PageView = {
    title: goals.isQuery ? query : "the violations",
    isQuery: goals.isQuery,
    summary: `${verdictWords(goals, query, holds)}. ${facts}${optimum}`,
    notes: [],
    causes: [],
    statements: clashes.statements,
    columns: clashes.columns,
    tallied: false,
    clashes: clashes.list,
    scores: [],
    conflicts: [],
    allConflictsShown: true,
    base: [],
  };
  if (!space || ranked.length === 0) return view;

  const subject = { plan: problem.plan, answer, space };
  const itemsOf = (causes: Ranked[]): Item[] => causes.map(({ item }) => item);
  const firsts = goals.isQuery
    ? undefined
    : bestEffort(context, (own) => clashes.tally(subject, itemsOf(ranked), unit, own));
  view.tallied = firsts !== undefined;
  const leading = Math.floor(ROOM.causes * share);
  const shown = ranked.filter(({ item }, at) => at < leading || firsts?.has(item));
  if (goals.isQuery && holds && unit === "tuple")
    view.derivations = bestEffort(context, (own) =>
      pageDerivations(outcome, explained, ROOM.derivations * share, store, own),
    );
  // The derivations show what a tuple takes part in, unless it is negated or aggregated.
  const involvementsOf =
    view.derivations?.isMonotone && readsViews(goals.rules)
      ? (): never[] => []
      : bestEffort(context, (own) => findInvolvements(subject, itemsOf(shown), unit, own));
  if (!involvementsOf) view.notes.push(NOT_LOOKED_UP);
  const known = new SequenceSet();
  const addConflict = (conflict: Item[]): void => {
    if (known.size === known.add(conflict.sort(ascending))) view.conflicts.push(conflict.map(store.named));
  };
  const explicit = !problem.plan.isGeneral && space.parts.every((part) => part.graph ?? part.partnersOf);
  const each = Math.min(ROOM.conflictsOfEach, Math.ceil((2 * ROOM.conflictsInAll * share) / shown.length));
  const contingencies = new Contingencies(ranked[0], ROOM.contingencyIds * share, store, context);
  view.base = [...contingencies.base].map(store.named);
  view.causes = shown.map((own) => {
    const { item, size, lower, mostResponsible } = own;
    const cause: PageCause = {
      item: store.withValues(item),
      size,
      lower,
      mostResponsible,
      clashes: involvementsOf?.(item).map(clashes.numberOf) ?? [],
      contingency: contingencies.of(own),
    };
    if (explicit) {
      const { count, first } = conflictsOf(item, space, view.derivations ? 0 : each);
      first.forEach(addConflict);
      cause.conflicts = count;
      view.allConflictsShown &&= count === first.length;
    }
    return cause;
  });
  if (view.derivations) view.allConflictsShown = true;
  else if (problem.plan.isGeneral)
    view.notes.push("With negation, aggregates or insertions there are no conflicts, so there is no graph.");
  else if (!explicit) {
    view.allConflictsShown = false;
    context.untilStopped(() => {
      for (const conflict of space.conflicts()) {
        if (known.size >= ROOM.conflictsFoundOnDemand) return;
        addConflict(conflict);
      }
      view.allConflictsShown = true;
    });
  }
  view.allConflictsShown &&= shown.length === ranked.length || problem.plan.isGeneral || Boolean(view.derivations);
  if (shown.length < ranked.length)
    view.notes.push(
      `Only the ${number(leading)} most responsible causes are on this page${shown.length > leading ? `, and ${number(shown.length - leading)} more that come first for some constraint or column` : ""}; ${number(ranked.length - shown.length)} are left out. whydl causes --format csv lists all.`,
    );
  if (!view.allConflictsShown)
    view.notes.push(
      goals.isQuery
        ? "Some witnesses are left out of the graph."
        : "Some conflicts are left out of the graph. whydl conflicts --all lists them.",
    );
  if (ranked.some(({ size, lower }) => size !== lower))
    view.notes.push("A range is a pair of proved bounds, not an exact responsibility.");
  return view;
}
