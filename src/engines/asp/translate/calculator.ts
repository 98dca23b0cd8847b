/**
 * Arithmetic and aggregates in ASP. Where all values are small whole numbers, clingo does the work itself:
 *   N + T != S   stays   N + T != S
 * Anything else would wrap or round in its 32-bit integers, or is a function that it lacks, and is looked up in facts that are worked out exactly:
 *   N + T != S   becomes   calculated_1(N,T,S)
 */
import { range } from "../../../base/collections/int-list.js";
import { SequenceSet } from "../../../base/collections/sequence-set.js";
import { absolute } from "../../../base/rational.js";
import { LARGEST_INTEGER } from "../../../solvers/clingo.js";
import { bindable } from "../../../lang/check/safety.js";
import type { Value } from "../../../model/values.js";
import {
  headOf,
  isCall,
  isVariable,
  keysOf,
  termsIn,
  VIOLATION,
  type Aggregate,
  type Body,
  type Expression,
  type Formula,
  type Rule,
  type Term,
} from "../../../model/rules.js";
import type { Elements } from "../../ground/aggregate-gates.js";
import type { Grounder } from "../../ground/grounder.js";
import { byExtremity } from "../../eval/arithmetic.js";
import { checkWitnessCount } from "../../eval/evaluator.js";
import { linearTest, type Conditions } from "../../plan/conditions.js";
import type { BodyText } from "./body.js";
import { inDigits } from "./digits.js";
import { Magnitudes } from "./magnitudes.js";
import { sortsBefore } from "./places.js";
import { aspAtom } from "./terms.js";
import type { Writer } from "./writer.js";

type Match = (term: Term) => Value;

/** The literals for the body's formulas and aggregates, and the rest of the body. */
export function calculationOf(body: Body, text: BodyText, writer: Writer): { literals: string[]; rest: Body } {
  const rule: Rule = { head: VIOLATION, ...body };
  const calculation = new Calculation(rule, text, writer);
  if (calculation.testsFit()) return calculation.write();
  // With its result in the head, an aggregate's values are listed, and a listed sum can be of any size.
  const head = headOf("listed", [...rule.head.args, ...rule.aggregates.map(({ result }) => result)]);
  return new Calculation({ ...rule, head }, text, writer).write();
}

/** With "=", clingo would go through the sum's values in order to assign them, even to a variable that has one. */
function sumTest(left: string, operator: string, right: string): string {
  const [sum, bound] = left.startsWith("#") ? [left, right] : [right, left];
  return operator === "=" ? `${bound} <= ${sum} <= ${bound}` : `${left} ${operator} ${right}`;
}

class Calculation {
  private readonly grounder: Grounder;
  private readonly conditions: Conditions;
  private elements = 0;
  /** Every match that some set of changes may leave standing. */
  private readonly matches: Match[] = [];
  private readonly magnitudes: Magnitudes;

  constructor(
    rule: Rule,
    private readonly text: BodyText,
    private readonly writer: Writer,
  ) {
    const { context } = writer;
    const grounder = (this.grounder = writer.grounder!());
    this.conditions = grounder.conditionsOf(rule);
    const { matched, tests } = this.conditions;
    const known = bindable(matched);
    const used = [
      ...[...matched.comparisons, ...matched.formulas, ...tests].flatMap(termsIn),
      ...rule.aggregates.flatMap((aggregate) => [aggregate.result, ...keysOf(aggregate)]),
    ];
    const variables = [...new Set(used.filter((term) => known.has(term as string)))];
    const distinct = new SequenceSet();
    grounder.matches({ ...rule, head: headOf("match", variables) }, (head) =>
      checkWitnessCount(distinct.add(head), rule, context),
    );
    for (const row of range(distinct.size).map((at) => distinct.get(at))) {
      // A value that is worked out must be known to the writer, to be ordered and read back.
      for (const value of row) writer.constant(value);
      this.matches.push((term) => (typeof term === "number" ? term : row[variables.indexOf(term)]));
    }
    this.magnitudes = new Magnitudes(this.conditions, grounder.evaluator, context);
  }

  private expression(expression: Expression, nested = false): string {
    if (typeof expression !== "object") return this.text.term(expression);
    if (isCall(expression))
      return `${expression.operation}(${this.expression(expression.left)}, ${this.expression(expression.right)})`;
    const written = `${this.expression(expression.left, true)} ${expression.operation} ${this.expression(expression.right, true)}`;
    return nested ? `(${written})` : written;
  }

  private variablesIn(terms: Term[]): string[] {
    return [...new Set(terms.filter(isVariable))].filter(
      (term) => !this.conditions.summed.some(({ result }) => result === term),
    );
  }

  /** One match for each combination of these variables' values. */
  private distinctOn(variables: Term[]): Match[] {
    return [...new Map(this.matches.map((match) => [variables.map(match).join(), match])).values()];
  }

  private row(variables: Term[], match: Match): string[] {
    return variables.map((variable) => this.writer.constant(match(variable)));
  }

  private lookup(table: string, variables: Term[], ...more: string[]): string {
    return aspAtom(table, [...this.text.terms(variables), ...more]);
  }

  private formula(formula: Formula): string {
    const written = `${this.expression(formula.left)} ${formula.operator} ${this.expression(formula.right)}`;
    if (this.magnitudes.isSmall(formula.left) && this.magnitudes.isSmall(formula.right)) return written;
    const variables = this.variablesIn(termsIn(formula));
    const rows = this.distinctOn(variables).map((match) => this.row(variables, match));
    const table = this.writer.table("calculated", `the values for which ${written}`, variables.length, rows);
    return this.lookup(table, variables);
  }

  /** The variables for an aggregate's terms, and the condition that they are an element. */
  private element(aggregate: Aggregate): { terms: string[]; condition: string } {
    const { elements, keys, before } = aggregate;
    this.elements++;
    const own = elements.args.slice(keys).map((_, at) => `Term ${at} ${this.elements}`);
    const terms = this.text.terms(own);
    const test = before ? sortsBefore(aggregate, terms, this.text, this.writer) : `${terms[0]} != null`;
    const atom = this.text.atom({ ...elements, args: [...elements.args.slice(0, keys), ...own] });
    return { terms, condition: `${atom}, ${test}` };
  }

  private plain(aggregate: Aggregate): string {
    const { terms, condition } = this.element(aggregate);
    return `#${aggregate.name}{ ${terms.join(",")} : ${condition} }`;
  }

  private extreme(aggregate: Aggregate, name: "min" | "max"): string {
    const { writer } = this;
    const distinct = [...new Set(this.magnitudes.column(aggregate.elements, aggregate.keys))];
    const rows = distinct
      .sort(byExtremity(name, writer.db.values))
      .map((value, at) => [writer.constant(value), String(at)]);
    const table = writer.table("place", `each value, with its place from the ${name}imum`, 2, rows);
    const { terms, condition } = this.element(aggregate);
    const [place, best] = [this.text.fresh("Place"), this.text.fresh("Best")];
    return `${best} = #min{ ${place} : ${condition}, ${table}(${terms[0]},${place}) }, ${this.lookup(table, [aggregate.result], best)}`;
  }

  /** One table gives each amount's digits, and another the total from the sums of those. */
  private largeSum(aggregate: Aggregate): string {
    const { writer } = this;
    const keys = this.variablesIn(keysOf(aggregate));
    const groups = this.distinctOn(keys).map((match) => ({
      match,
      ...this.grounder.aggregates.elementsOf(aggregate, match),
    }));
    const { unit, base, width, digits, totalsOf } = inDigits(groups, aggregate, writer.db.values, writer.context);
    const totals = groups.flatMap((group) =>
      totalsOf(group).map(({ total, sums }) => [
        ...this.row(keys, group.match),
        writer.constant(total),
        ...sums.map(String),
      ]),
    );
    const amount = writer.table(
      "amount",
      `each value times ${unit}, as digits in base ${base}`,
      1 + width,
      Array.from(digits, ([first, own]) => [writer.constant(first), ...own.map(String)]),
    );
    const total = writer.table(
      "total",
      "a group, a sum that it can have, and the sums of the digits",
      keys.length + 1 + width,
      totals,
    );
    const { terms, condition } = this.element(aggregate);
    const [own, sums] = ["Digit", "Digits"].map((name) => range(width).map(() => this.text.fresh(name)));
    const tests = sums.map(
      (sum, at) =>
        `#sum{ ${own[at]},${terms.join(",")} : ${condition}, ${aspAtom(amount, [terms[0], ...own])} } = ${sum}`,
    );
    return [this.lookup(total, [...keys, aggregate.result], ...sums), ...tests].join(", ");
  }

  private aggregate(aggregate: Aggregate): string {
    const { name, result } = aggregate;
    if (name === "min" || name === "max") return this.extreme(aggregate, name);
    return this.magnitudes.staysSmall(aggregate)
      ? `${this.text.term(result)} = ${this.plain(aggregate)}`
      : this.largeSum(aggregate);
  }

  /** A test in whole numbers, for each combination of the variables that it depends on. */
  private scaled(test: Formula): {
    variables: Term[];
    cases: { match: Match; groups: Elements[]; weights: bigint[]; target: bigint }[];
  } {
    const { summed } = this.conditions;
    const variables = this.variablesIn([...termsIn(test), ...summed.flatMap(keysOf)]);
    const cases = this.distinctOn(variables).map((match) => {
      const linear = linearTest(test, summed, match, this.writer.db.values);
      // Only "differs from a text" holds of a match whatever the sum is.
      if (typeof linear === "boolean") return { match, groups: [], weights: [], target: 1n };
      const groups = summed.map((aggregate) => this.grounder.aggregates.elementsOf(aggregate, match));
      return { match, groups, ...this.grounder.aggregates.wholeNumbers(linear, summed, groups) };
    });
    return { variables, cases };
  }

  testsFit(): boolean {
    const fits = ({ weights, target }: { weights: bigint[]; target: bigint }): boolean =>
      weights.reduce((sum, weight) => sum + absolute(weight), absolute(target)) < LARGEST_INTEGER;
    return this.conditions.tests.every((test) => this.plainSides(test) ?? this.scaled(test).cases.every(fits));
  }

  /** Where one aggregate is compared with something else, all in small whole numbers: how to write the two sides. */
  private plainSides({ left, right }: Formula): (Aggregate | undefined)[] | undefined {
    const { summed } = this.conditions;
    const sides = [left, right].map((side) => summed.find(({ result }) => result === side));
    const unknowns = [left, right].flatMap(termsIn).filter((term) => summed.some(({ result }) => result === term));
    const isPlain = unknowns.length === 1 && sides.some(Boolean) && [left, right].every(this.magnitudes.isSmall);
    return isPlain ? sides : undefined;
  }

  private test(test: Formula): string {
    const { writer, text } = this;
    const sides = this.plainSides(test)?.map((aggregate, at) =>
      aggregate ? this.plain(aggregate) : this.expression([test.left, test.right][at]),
    );
    if (sides) return sumTest(sides[0], test.operator, sides[1]);
    const { variables, cases } = this.scaled(test);
    const amounts = cases.flatMap(({ match, groups, weights }) =>
      groups
        .flatMap(({ firsts }, at) =>
          firsts.map((first) => [...this.row(variables, match), String(at + 1), writer.constant(first)]),
        )
        .map((row, at) => [...row, String(weights[at])]),
    );
    const amount = writer.table(
      "amount",
      "a match, an aggregate, a value, and what it adds once the comparison is scaled to whole numbers",
      variables.length + 3,
      amounts,
    );
    const target = writer.table(
      "target",
      "a match, and what the amounts are compared with",
      variables.length + 1,
      cases.map((one) => [...this.row(variables, one.match), String(one.target)]),
    );
    const [weight, bound] = [text.fresh("Amount"), text.fresh("Target")];
    const elements = this.conditions.summed.map((aggregate, at) => {
      const { terms, condition } = this.element(aggregate);
      return `${weight},${at + 1},${terms.join(",")} : ${condition}, ${this.lookup(amount, variables, String(at + 1), terms[0], weight)}`;
    });
    const sum = `#sum{ ${elements.join("; ")} }`;
    return `${this.lookup(target, variables, bound)}, ${sumTest(sum, test.operator, bound)}`;
  }

  write(): { literals: string[]; rest: Body } {
    const { matched, negated, tests } = this.conditions;
    const computed = bindable(matched);
    const literals = [
      ...matched.aggregates.map((aggregate) => this.aggregate(aggregate)),
      ...matched.formulas.map((formula) => this.formula(formula)),
      ...tests.map((test) => this.test(test)),
    ];
    const isRead = (term: Term): boolean =>
      typeof term === "number" || (computed.has(term) && matched.atoms.some(({ args }) => args.includes(term)));
    return {
      literals,
      rest: { ...matched, negated: [...matched.negated, ...negated], nonNull: matched.nonNull.filter(isRead) },
    };
  }
}
