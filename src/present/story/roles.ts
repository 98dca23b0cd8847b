/** The parts that a tuple can play in a plan's rules, and which of its cells matter in each. */
import { groupBy } from "../../base/collections/group-by.js";
import { placeOf, quoteOf, type Span } from "../../base/diagnostics/source.js";
import { asDependency, type Dependency } from "../../engines/native/join/dependencies.js";
import type { Plan } from "../../engines/plan/plan.js";
import type { Relation } from "../../spec/data/relation.js";
import { isVariable, type Rule, type Term } from "../../spec/model.js";

/** A constraint or rule as the user wrote it. It can stand for several rules of the plan. */
export interface Statement {
  span: Span;
  rules: Rule[];
  /** A dependency is called `zip -> city`, and anything else by its file and line. */
  name: string;
  /** The text, where the name does not already say it all. */
  text?: string;
}

/** One stored atom of a rule. A dependency's two atoms mirror each other, so it has one role. */
export interface Role {
  statement: Statement;
  rule: Rule;
  position: number;
  relation: Relation;
  dependency?: Dependency;
  /** The columns that it shares with the rule's other atoms. */
  joined: number[];
  /** The columns to point at: those that are compared or else joined, and those that must hold a given value. */
  clashing: number[];
}

export function shortPlace(span: Span): string {
  return placeOf(span).replace(/.*[\\/]/, "");
}

function statementOf(span: Span, rules: Rule[], withTable: boolean): Statement {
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
  const tested = new Set([
    ...rule.comparisons.flatMap(({ left, right }) => [left, right]),
    ...rule.negated.flatMap((atom) => atom.args),
  ]);
  const isTested = (term: Term): boolean => isVariable(term) && tested.has(term);
  const isGiven = (term: Term): boolean =>
    typeof term === "number" || (isVariable(term) && args.indexOf(term) !== args.lastIndexOf(term));
  const isDecisive = args.some(isTested) ? isTested : isJoined;
  return { joined: where(isJoined), clashing: where((term) => isGiven(term) || isDecisive(term)) };
}

/** In the order of their rules. A recursive plan's views count too. */
function statementsIn({ db, goals, views }: Plan): Statement[] {
  return Array.from(
    groupBy([...goals, ...views], ({ span }) => span),
    ([span, rules]) => statementOf(span, rules, db.relations.size > 1),
  );
}

export function rolesIn(plan: Plan): Role[] {
  const rolesOf = (statement: Statement, rule: Rule): Role[] => {
    const dependency = plan.goals.includes(rule) ? asDependency(rule) : undefined;
    return rule.atoms.flatMap(({ predicate: { relation } }, position) =>
      relation && !(dependency && position > 0)
        ? [{ statement, rule, position, relation, dependency, ...columnsIn(rule, position) }]
        : [],
    );
  };
  return statementsIn(plan).flatMap((statement) => statement.rules.flatMap((rule) => rolesOf(statement, rule)));
}
