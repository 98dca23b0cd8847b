/** The derivations of one answer, for the page. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import { citationOf, shortPlace, type Span } from "../../base/diagnostics/source.js";
import { isBridge } from "../../engines/provenance/prover.js";
import type { CausesOutcome, Explained } from "../../tasks/causes.js";
import { derivationsOf, factText } from "../../tasks/explain/proofs.js";
import { clip } from "../text/text.js";
import type { PageDerivations } from "./data.js";
import { LONGEST_CELL, type ItemStore } from "./items.js";

export function pageDerivations(
  { goals, problem }: CausesOutcome,
  { answer, explanation }: Explained,
  room: number,
  store: ItemStore,
  context: Context,
): PageDerivations | undefined {
  const { spec, plan } = problem;
  const graph = derivationsOf(spec, goals.rules, answer, room, context);
  if (!graph) return undefined;
  const atoms = graph.facts.map((fact, at) => ({
    text: clip(at === 0 ? explanation.query : factText(spec.db, fact), LONGEST_CELL),
    item: fact.tuple === undefined ? undefined : store.named(fact.tuple),
    isExogenous: fact.tuple === undefined ? undefined : spec.db.exogenous[fact.tuple] === 1,
  }));
  // An atom that only repeats another, as the query's does, is not drawn twice.
  const own = groupBy(graph.derivations, ({ head }) => head);
  const resolved = (atom: number): number => {
    const [only, other] = own.get(atom) ?? [];
    const isEcho = only && !other && only.needs.length === 1 && atoms[only.needs[0]].text === atoms[atom].text;
    return isEcho ? resolved(only.needs[0]) : atom;
  };
  const statements = new Map<Span | undefined, number>();
  const rules = graph.derivations
    .filter(({ head }) => resolved(head) === head)
    .map(({ head, needs, rule }) => {
      const span = isBridge(rule) ? undefined : rule.span;
      return { head, needs: needs.map(resolved), statement: getOrInsert(statements, span, () => statements.size) };
    });
  return {
    goal: resolved(0),
    atoms,
    rules,
    statements: Array.from(statements.keys(), (span) =>
      span ? `${shortPlace(span)}  ${citationOf(span)}` : "It is stored.",
    ),
    isComplete: graph.isComplete,
    isMonotone: !plan.isGeneral,
  };
}
