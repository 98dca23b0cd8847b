/** The atoms and conditions of a rule with the values of one match put in, as proofs and closest matches tell them. */
import { quoteOf } from "../../base/diagnostics/source.js";
import type { Database } from "../../model/database.js";
import type { Value } from "../../model/values.js";
import { ANY, keysOf, type Aggregate, type Atom, type Formula, type Rule, type Term } from "../../model/rules.js";
import { Verdict } from "../../model/verdict.js";
import { formulaWords } from "./formula-words.js";

/** An atom of a wider table names the columns that it asks about. */
const WIDEST_POSITIONAL = 6;

const isVerdict = ({ predicate }: Atom): boolean => predicate.relation instanceof Verdict;

export class GroundWords {
  /** A variable that has no value is told as `_`. With `namesColumns`, a compared value is told with its column. */
  constructor(
    private readonly db: Database,
    private readonly rule: Rule,
    private readonly valueIn: (term: Term) => Value | undefined,
    private readonly namesColumns = false,
  ) {}

  private term(term: Term): string {
    const value = term === ANY ? undefined : this.valueIn(term);
    if (value === undefined) return ANY;
    return this.rule.atoms.some(({ row }) => row === term) ? this.db.id(value - 1) : this.db.values.show(value);
  }

  /** A column's name says more than an `_`, and beside a value it says whose that is. */
  private operand(term: Term): string {
    const { atoms, aggregates } = this.rule;
    const value = this.term(term);
    if (!this.namesColumns || typeof term === "number") return value;
    const holder = atoms.find(({ args, predicate }) => predicate.relation?.columnNames && args.includes(term));
    const name =
      holder?.predicate.relation!.columnNames![holder.args.indexOf(term)] ??
      aggregates.find(({ result }) => result === term)?.name;
    return !name ? value : value === ANY ? name : `${name} ${value}`;
  }

  atom({ predicate: { name, relation }, args }: Atom): string {
    const values = args.map((term) => this.term(term));
    if (!relation?.columnNames || args.length <= WIDEST_POSITIONAL || !values.includes(ANY))
      return args.length === 0 ? name : `${name}(${values.join(",")})`;
    return `${name}{${values.flatMap((value, at) => (value === ANY ? [] : `${relation.columnName(at)}: ${value}`)).join(", ")}}`;
  }

  test(test: Formula): string {
    return formulaWords(test, (term) => this.operand(term));
  }

  /** As written, with the values of the variables that are fixed from outside. */
  aggregate(aggregate: Aggregate): string {
    const keys = keysOf(aggregate);
    return quoteOf(aggregate.span).replace(/"(?:\\.|[^"\\])*"|[\p{L}\p{N}_']+/gu, (word) =>
      keys.includes(word) && this.valueIn(word) !== undefined ? this.term(word) : word,
    );
  }

  /** Pre: all hold. */
  conditions(): string[] {
    const { negated, aggregates, comparisons, formulas } = this.rule;
    const isResult = (side: unknown): boolean => aggregates.some(({ result }) => result === side);
    const namesResult = ({ operator, left, right }: Formula): boolean =>
      operator === "=" && isResult(left) !== isResult(right);
    const keepsValue = ({ left, right }: Formula): boolean =>
      typeof right === "object" &&
      right.operation.endsWith(" wrapped") &&
      this.term(left as Term) === this.term(right.left as Term);
    return [
      ...(this.rule.atoms.some(isVerdict)
        ? negated.slice(0, 1).map(() => "no parent has that key")
        : negated.map((atom) => (isVerdict(atom) ? "the row is new" : `not ${this.atom(atom)}`))),
      ...aggregates.map((aggregate) => `${this.aggregate(aggregate)} = ${this.term(aggregate.result)}`),
      ...[...comparisons.filter((test) => !namesResult(test)), ...formulas.filter((test) => !keepsValue(test))].map(
        (test) => this.test(test),
      ),
    ];
  }
}
