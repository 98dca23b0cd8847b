/** Has the databases find the rows that matter in their large tables, and fetches only those. */
import type { Context } from "../../base/context.js";
import type { Directives } from "../../lang/lower/lower.js";
import type { Relation } from "../../model/relation.js";
import { atomsOf, bodyOf, type Body, type Rule, type Spec } from "../../model/rules.js";
import { StoredVerdict } from "../../lang/lower/declared.js";
import { rowIds } from "../../io/sources/row-ids.js";
import type { SourceTable } from "../../io/sources/source.js";
import { neededRules } from "../../model/strata.js";
import { flatGoals, type FlatGoal } from "./goals.js";
import { relationOf } from "./queries.js";
import { Selection } from "./selection.js";

/** What a task asks beyond the matches of its goals. */
export interface Interest {
  /** The ids that it names. */
  ids: string[];
  /** Whether sets of deletions count that are not minimal, as they do for scores. */
  everyCoalition: boolean;
}

function relationsIn(bodies: Body[], views: Rule[]): Relation[] {
  return [...bodies, ...neededRules(views, bodies)]
    .flatMap(atomsOf)
    .flatMap(({ predicate }) => predicate.relation ?? []);
}

function whyNotAtAll(spec: Spec, { candidates }: Directives, { everyCoalition }: Interest): string | undefined {
  if (spec.theory) return "a diagnosis problem";
  if (candidates.length > 0) return "#candidate";
  const negates = [...spec.rules, ...spec.constraints].some(({ negated }) => negated.length > 0);
  return everyCoalition && negates ? "scores with negation" : undefined;
}

function select(spec: Spec, directives: Directives, selection: Selection): void {
  const { db, rules, constraints, query, priorities } = spec;
  for (const relation of db.relations.values()) {
    if (relation.facts.length > 0) selection.giveUp(relation, "it has facts besides");
    if (relation.table?.verbatim === false || relation.uses.some(({ inferred }) => inferred))
      selection.giveUp(relation, "its text is read like a file's");
    // Only then are all its times spelled with the same number of digits.
    if (relation.table?.columns?.some(({ kind }, at) => kind === "time" && relation.uses[at].ordered))
      selection.fetchWhole(relation, "times of day are ordered");
  }
  // A directive is asked about the fetched rows, but its conditions may read any.
  const conditions = [...directives.exogenous, ...directives.weights, ...priorities].map((rule) => ({
    ...rule,
    atoms: rule.atoms.filter(({ row }) => row === undefined),
  }));
  for (const relation of relationsIn(conditions, rules)) selection.fetchWhole(relation, "a directive's condition");
  const subqueries = directives.ambiguities.map(({ atoms, span }) => bodyOf(atoms.slice(-1), span));
  for (const relation of relationsIn(subqueries, rules)) selection.fetchWhole(relation, "a scalar subquery");

  const flat = (goal: Rule): FlatGoal[] => {
    // A verdict has fetched every row that such a goal can match.
    const verdicts = relationsIn([goal], rules).filter((relation) => relation instanceof StoredVerdict);
    for (const { subject, name, batches } of verdicts) selection.expose(subject, name, batches);
    if (verdicts.length > 0) return [];
    const goals = flatGoals(goal, rules);
    if (typeof goals !== "string") return goals;
    for (const relation of relationsIn([goal], rules)) selection.giveUp(relation, goals);
    return [];
  };
  const asked = query ? flat(query.rule) : [];
  // Deletions are then sought that make the query true, and they may take any row that stands in its way.
  const mayBeMadeTrue = constraints.length > 0 || query?.rule.head.args.every((term) => typeof term === "number");
  const unbounded = new Set(mayBeMadeTrue ? asked : []);
  for (const { obstacles } of unbounded)
    for (const { rule } of obstacles) selection.whollyExposed.add(relationOf(rule.atoms[0]));
  selection.select([...constraints.flatMap(flat), ...asked], unbounded);
}

/** To say why a row is no cause, or what deleting it does, takes rows that are in no match. */
function namesOtherRows({ db }: Spec, { ids }: Interest, selection: Selection): boolean {
  return [...db.relations.values()].some((relation) => {
    // A row that is named by its values can only be found, and known to be the only one, among all rows.
    if (selection.isPartial(relation) && ids.some((id) => id.split(/[({]/)[0].trim() === relation.name)) return true;
    const own = ids
      .map((id) => /^\s*([^("]*?)\s*#\s*(.+?)\s*(?:\[\s*\d+\s*\])?\s*$/s.exec(id))
      .filter((parts) => parts?.[1] === relation.name);
    if (own.length === 0 || !selection.isPartial(relation)) return false;
    const table = relation.table!.origin!;
    const rows = table.unite(selection.exposedRows(relation));
    const idOf = rowIds(table.schema, rows);
    const exposed = new Set(Array.from({ length: rows.size }, (_, row) => idOf(row)));
    return own.some((parts) => !exposed.has(parts![2]));
  });
}

/** `spec` is lowered and read with the `large` tables empty. Sets the rows of each, or why it takes all. */
export function pushDown(
  spec: Spec,
  directives: Directives,
  large: Set<SourceTable>,
  interest: Interest,
  context: Context,
): void {
  const selection = new Selection(large, directives.exogenousRelations, spec.db.values, context);
  let why = whyNotAtAll(spec, directives, interest);
  if (!why) select(spec, directives, selection);
  why ??= namesOtherRows(spec, interest, selection) ? "a named row is in no match" : undefined;
  for (const relation of spec.db.relations.values()) {
    if (!selection.isLarge(relation)) continue;
    const table = relation.table!.origin!;
    table.whyWhole = why ?? selection.whole.get(relation);
    table.rows = table.whyWhole ? undefined : table.unite(selection.fetchedRows(relation));
    table.isPartial = !table.whyWhole;
  }
}
