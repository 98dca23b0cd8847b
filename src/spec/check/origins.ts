/** Traces the values of a rule back, through views, to the stored columns they come from. */
import type { Relation } from "../data/relation.js";
import type { Values } from "../data/values.js";
import { isOrder, isVariable, type Body, type Predicate, type Rule, type Term } from "../model.js";
import { isIsoDate } from "../read/dates.js";
import { isRecursive, strata } from "../strata.js";

export interface StoredColumn {
  relation: Relation;
  index: number;
}

/** A stored column, or a constant in a rule's head. */
export type Origin = StoredColumn | number;

export class Origins {
  private readonly columns = new Map<Predicate, Set<Origin>[]>();

  constructor(rules: Rule[]) {
    for (const stratum of strata(rules)) {
      const recursive = isRecursive(stratum);
      for (let grown = true; grown; grown &&= recursive) {
        grown = false;
        for (const rule of stratum) {
          rule.head.args.forEach((term, column) => {
            const known = this.ofColumn(rule.head.predicate, column);
            const before = known.size;
            this.ofTerm(rule, term).forEach((origin) => known.add(origin));
            grown ||= known.size > before;
          });
        }
      }
    }
  }

  ofColumn(predicate: Predicate, column: number): Set<Origin> {
    const { relation, arity } = predicate;
    let all = this.columns.get(predicate);
    if (!all)
      this.columns.set(
        predicate,
        (all = Array.from({ length: arity }, (_, index) => new Set<Origin>(relation ? [{ relation, index }] : []))),
      );
    return all[column];
  }

  ofTerm({ atoms, comparisons }: Pick<Body, "atoms" | "comparisons">, term: Term): Origin[] {
    if (typeof term === "number") return [term];
    const found = atoms.flatMap(({ predicate, args }) =>
      args.flatMap((arg, column) => (arg === term ? [...this.ofColumn(predicate, column)] : [])),
    );
    if (found.length > 0) return [...new Set(found)];
    const equal = comparisons.filter(
      ({ operator, left, right }) => operator === "=" && (left === term || right === term),
    );
    return equal.flatMap(({ left, right }) => this.ofTerm({ atoms, comparisons: [] }, left === term ? right : left));
  }
}

export function isColumn(origin: Origin): origin is StoredColumn {
  return typeof origin !== "number";
}

/** Notes on each stored column whether rules order it, or match it with something else. */
export function markUses(bodies: Body[], origins: Origins, values: Values): void {
  const meet = (met: Origin[], ordered: boolean): void => {
    const relevant = new Set(
      met.filter((origin) => isColumn(origin) || values.isNumber(origin) || isIsoDate(values.spelling(origin))),
    );
    for (const { relation, index } of met.filter(isColumn)) {
      relation.uses[index].ordered ||= ordered;
      relation.uses[index].matched ||= relevant.size > 1;
    }
  };
  for (const body of bodies) {
    for (const { predicate, args } of [...body.atoms, ...body.negated]) {
      args.forEach((term, column) => {
        if (typeof term === "number" || isVariable(term))
          meet([...origins.ofColumn(predicate, column), ...origins.ofTerm(body, term)], false);
      });
    }
    for (const test of body.comparisons)
      meet([...origins.ofTerm(body, test.left), ...origins.ofTerm(body, test.right)], isOrder(test));
  }
}
