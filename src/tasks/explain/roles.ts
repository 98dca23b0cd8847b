/** The parts that a tuple can play in a plan's rules, and which of its cells matter in each. */
import { groupBy } from "../../base/collections/group-by.js";
import { quoteOf, shortPlace, type Span } from "../../base/diagnostics/source.js";
import { asDependency, type Dependency } from "../../engines/eval/dependencies.js";
import type { Plan } from "../../engines/plan/plan.js";
import { unfold } from "../../engines/plan/unfold.js";
import type { Relation } from "../../model/relation.js";
import { ANY, isVariable, testedVariables, type Rule, type Term } from "../../model/rules.js";
import { byHead, neededRules } from "../../model/strata.js";
import { Verdict } from "../../model/verdict.js";

/** A constraint or rule as the user wrote it. It can stand for several rules of the plan. */
export interface WrittenRule {
  span: Span;
  rules: Rule[];
  /** Without a name of its own, a dependency is called `zip -> city`, and anything else by its file and line. */
  name: string;
  /** The text, where the name does not already say it all. */
  text?: string;
}

/** How a tuple bears on a rule. All but the first are found as matches of a rule that has an atom more for them. */
export type Bearing =
  | "matches"
  /** It is an element of an aggregate. */
  | "counts"
  /** It is a candidate for a negated atom. */
  | "supplies"
  /** It would match if the tuple of the last atom, which is negated, were gone. */
  | "refers";

/** One stored atom of a rule. A dependency's two atoms mirror each other, so it has one role. */
export interface Role {
  statement: WrittenRule;
  bearing: Bearing;
  isGoal: boolean;
  rule: Rule;
  position: number;
  relation: Relation;
  dependency?: Dependency;
  /** The columns that it shares with the rule's other atoms. */
  joined: number[];
  /** The columns to point at: those that are compared or else joined, and those that must hold a given value. */
  clashing: number[];
}

function statementOf(span: Span, rules: Rule[], withTable: boolean): WrittenRule {
  if (span.label) return { span, rules, name: span.label, text: quoteOf(span) };
  const dependencies = rules.flatMap((rule) => asDependency(rule) ?? []);
  const sides = new Set(dependencies.map(({ relation, keys }) => `${relation.name} ${keys}`));
  const [first] = dependencies;
  if (dependencies.length < rules.length || sides.size > 1 || !first.relation.columnNames || first.keys.length === 0)
    return { span, rules, name: shortPlace(span), text: quoteOf(span) };
  const { relation, keys } = first;
  const names = (columns: number[]): string => columns.map((column) => relation.columnName(column)).join(", ");
  const dependents = [...new Set(dependencies.map(({ dependent }) => dependent))];
  const isKey = dependents.length > 2 && keys.length + dependents.length === relation.arity;
  const name = isKey ? `key ${names(keys)}` : `${names(keys)} -> ${names(dependents)}`;
  return { span, rules, name: withTable ? `${relation.name}: ${name}` : name };
}

export function columnsIn(rule: Rule, position: number): Pick<Role, "joined" | "clashing"> {
  const { args } = rule.atoms[position];
  const where = (test: (term: Term, column: number) => boolean): number[] =>
    args.flatMap((term, column) => (test(term, column) ? [column] : []));
  const isJoined = (term: Term): boolean =>
    isVariable(term) && rule.atoms.some((other, at) => at !== position && other.args.includes(term));
  const tested = new Set<Term>(testedVariables(rule));
  const isTested = (term: Term): boolean => isVariable(term) && tested.has(term);
  const isGiven = (term: Term): boolean =>
    typeof term === "number" || (isVariable(term) && args.indexOf(term) !== args.lastIndexOf(term));
  const isDecisive = args.some(isTested) ? isTested : isJoined;
  return { joined: where(isJoined), clashing: where((term) => isGiven(term) || isDecisive(term)) };
}

/** The views that a goal's match is made of, without those that it negates or aggregates. */
function positiveViews({ goals, views }: Plan): Rule[] {
  const positive = (rule: Rule): Rule => ({ ...rule, negated: [], aggregates: [] });
  const needed = new Set(neededRules(views.map(positive), goals.map(positive)).map(({ head }) => head.predicate));
  return views.filter(({ head }) => needed.has(head.predicate));
}

/** In the order of their rules. A recursive plan's views count too. */
function statementsIn(plan: Plan): WrittenRule[] {
  return Array.from(
    groupBy([...plan.goals, ...positiveViews(plan)], ({ span }) => span),
    ([span, rules]) => statementOf(span, rules, plan.db.relations.size > 1),
  );
}

/** A rule to match, and the positions of its atoms that have this bearing. */
type Pattern = [Bearing, Rule, positions: number[], clashing?: Term];

/** The rule with the conditions of one of its aggregates joined in, so that each match has one of the elements. */
function elementPatterns(rule: Rule, { views }: Plan): Pattern[] {
  const definitions = byHead(views);
  return rule.aggregates.flatMap(({ name, elements, keys }) => {
    const own = definitions.get(elements.predicate) ?? [];
    const amount = name === "count" ? undefined : "Amount 0";
    const atoms = [...rule.atoms, { ...elements, args: elements.args.with(keys, amount ?? ANY) }];
    const joined = unfold([{ ...rule, atoms }], own, (predicate) => predicate === elements.predicate, own.length) ?? [];
    return joined.map((one): Pattern => ["counts", one, [...one.atoms.keys()].slice(rule.atoms.length), amount]);
  });
}

function negationPatterns(rule: Rule, { db }: Plan): Pattern[] {
  return rule.negated.flatMap((atom): Pattern[] => {
    if (!atom.guard) return [];
    const turned = { ...rule, atoms: [...rule.atoms, atom], negated: rule.negated.filter((other) => other !== atom) };
    return db.holdsCandidates(atom.predicate.relation)
      ? [["supplies", turned, [rule.atoms.length]]]
      : [["refers", turned, [...rule.atoms.keys()]]];
  });
}

/** Each atom of a rule costs a join of all its atoms, and nobody would read the story of more. */
const MOST_ATOMS = 24;

export function isTooLongToTell({ atoms }: Rule): boolean {
  return atoms.length > MOST_ATOMS;
}

export function rolesIn(plan: Plan): Role[] {
  const rolesOf = (statement: WrittenRule, stated: Rule): Role[] => {
    if (isTooLongToTell(stated)) return [];
    const isGoal = plan.goals.includes(stated);
    const dependency = isGoal ? asDependency(stated) : undefined;
    const patterns: Pattern[] = [
      ["matches", stated, dependency ? [0] : [...stated.atoms.keys()]],
      ...elementPatterns(stated, plan),
      ...negationPatterns(stated, plan),
    ];
    return patterns.flatMap(([bearing, rule, positions, amount]) =>
      positions.flatMap((position) => {
        const { predicate, args } = rule.atoms[position];
        const columns = columnsIn(rule, position);
        if (amount !== undefined && args.includes(amount)) columns.clashing = [args.indexOf(amount)];
        const { relation } = predicate;
        return relation && !(relation instanceof Verdict)
          ? [{ statement, bearing, isGoal, rule, position, relation, dependency, ...columns }]
          : [];
      }),
    );
  };
  return statementsIn(plan).flatMap((statement) => statement.rules.flatMap((rule) => rolesOf(statement, rule)));
}
