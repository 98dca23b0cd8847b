/** Traces the values of a rule back, through views, to the stored columns they come from. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { range } from "../../base/collections/int-list.js";
import type { Span } from "../../base/diagnostics/source.js";
import { isFunction, NUMERIC } from "../../model/functions.js";
import { CellRelation } from "../../io/cells/cell-relation.js";
import type { Value } from "../../model/values.js";
import type { Aggregate, Atom, Body, Expression, Predicate, Rule } from "../../model/rules.js";
import { isRecursive, strata } from "../../model/strata.js";

export interface StoredColumn {
  relation: CellRelation;
  index: number;
}

/** One place where a rule holds a constant. */
export interface Constant {
  /** As the language reads it, before it meets any column. */
  written: Value;
  value: Value;
  span: Span;
  /** Puts `value` in its place in the rule. */
  store(): void;
}

/** A number that a rule works out. Its values are not known while the columns are read. */
export interface Calculation {
  of: Aggregate | Computation;
}

export type Computation = Extract<Expression, object>;
export type Origin = StoredColumn | Constant | Calculation;

export function isColumn(origin: Origin): origin is StoredColumn {
  return "relation" in origin;
}

export function isConstant(origin: Origin): origin is Constant {
  return "written" in origin;
}

export function isCalculation(origin: Origin): origin is Calculation {
  return "of" in origin;
}

export class Origins {
  private readonly columns = new Map<Predicate, Set<Origin>[]>();
  private readonly constants = new Map<object, Map<PropertyKey, Constant>>();
  private readonly calculations = new Map<Calculation["of"], Calculation>();

  constructor(rules: Rule[]) {
    for (const stratum of strata(rules)) {
      const recursive = isRecursive(stratum);
      for (let grown = true; grown; grown &&= recursive) {
        grown = false;
        for (const rule of stratum) {
          rule.head.args.forEach((_, column) => {
            const known = this.ofColumn(rule.head.predicate, column);
            const before = known.size;
            this.at(rule, rule.head.args, column).forEach((origin) => known.add(origin));
            grown ||= known.size > before;
          });
        }
      }
    }
  }

  ofColumn(predicate: Predicate, column: number): Set<Origin> {
    const { relation, arity } = predicate;
    const stored = (index: number): Set<Origin> =>
      new Set(relation instanceof CellRelation ? [{ relation, index }] : []);
    return getOrInsert(this.columns, predicate, () => range(arity).map(stored))[column];
  }

  /** Of the expression `holder[key]`, which stands in `body`. */
  at<Key extends PropertyKey>(
    body: Body,
    holder: Record<Key, Expression>,
    key: Key,
    followed = new Set<string>(),
  ): Origin[] {
    const term: Expression = holder[key];
    if (typeof term === "string") return this.ofVariable(body, term, followed);
    // What a function makes of a text has no format to share.
    if (typeof term === "object")
      return isFunction(term.operation) && !NUMERIC.includes(term.operation) ? [] : [this.calculation(term)];
    const own = getOrInsert(this.constants, holder, () => new Map());
    const constant: Constant = getOrInsert(own, key, () => ({
      written: term,
      value: term,
      span: body.span,
      store: () => (holder[key] = constant.value),
    }));
    return [constant];
  }

  /** `followed` are the variables whose equations have led here. */
  ofVariable(body: Body, variable: string, followed = new Set<string>()): Origin[] {
    if (followed.size === followed.add(variable).size) return [];
    const found = this.placesOf(body.atoms, variable).flat();
    if (found.length > 0) return [...new Set(found)];
    const aggregate = body.aggregates.find(({ result }) => result === variable);
    if (aggregate) return this.ofAggregate(aggregate);
    return [...body.comparisons, ...body.formulas]
      .filter(({ operator, left, right }) => operator === "=" && (left === variable || right === variable))
      .flatMap((test) => this.at(body, test, test.left === variable ? "right" : "left", followed));
  }

  /** A minimum or a maximum is one of the values that it ranges over. */
  ofAggregate(aggregate: Aggregate): Origin[] {
    const { name, elements, keys } = aggregate;
    return name === "min" || name === "max"
      ? [...this.ofColumn(elements.predicate, keys)]
      : [this.calculation(aggregate)];
  }

  calculation(of: Calculation["of"]): Calculation {
    return getOrInsert(this.calculations, of, () => ({ of }));
  }

  /** For each argument of `atoms` that is this variable, its origins. */
  placesOf(atoms: Atom[], variable: string): Origin[][] {
    return atoms.flatMap(({ predicate, args }) =>
      args.flatMap((arg, column) => (arg === variable ? [[...this.ofColumn(predicate, column)]] : [])),
    );
  }
}
