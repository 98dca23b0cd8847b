/** Traces the values of a rule back, through views, to the stored columns they come from. */
import type { Span } from "../../base/diagnostics/source.js";
import type { Relation } from "../data/relation.js";
import type { Value } from "../data/values.js";
import type { Atom, Body, Predicate, Rule, Term } from "../model.js";
import { isRecursive, strata } from "../strata.js";

export interface StoredColumn {
  relation: Relation;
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

export type Origin = StoredColumn | Constant;

export function isColumn(origin: Origin): origin is StoredColumn {
  return "relation" in origin;
}

export function isConstant(origin: Origin): origin is Constant {
  return !isColumn(origin);
}

export class Origins {
  private readonly columns = new Map<Predicate, Set<Origin>[]>();
  private readonly constants = new Map<object, Map<PropertyKey, Constant>>();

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
    let all = this.columns.get(predicate);
    if (!all)
      this.columns.set(
        predicate,
        (all = Array.from({ length: arity }, (_, index) => new Set<Origin>(relation ? [{ relation, index }] : []))),
      );
    return all[column];
  }

  /** Of the term `holder[key]`, which stands in `body`. */
  at<Key extends PropertyKey>(body: Body, holder: Record<Key, Term>, key: Key): Origin[] {
    const term: Term = holder[key];
    if (typeof term === "string") return this.ofVariable(body, term);
    const own = this.constants.get(holder) ?? this.constants.set(holder, new Map()).get(holder)!;
    if (!own.has(key)) {
      const constant: Constant = {
        written: term,
        value: term,
        span: body.span,
        store: () => (holder[key] = constant.value),
      };
      own.set(key, constant);
    }
    return [own.get(key)!];
  }

  ofVariable(body: Body, variable: string): Origin[] {
    const found = this.placesOf(body.atoms, variable).flat();
    if (found.length > 0) return [...new Set(found)];
    const unchained = { ...body, comparisons: [] };
    return body.comparisons
      .filter(({ operator, left, right }) => operator === "=" && (left === variable || right === variable))
      .flatMap((test) => this.at(unchained, test, test.left === variable ? "right" : "left"));
  }

  /** For each argument of `atoms` that is this variable, its origins. */
  placesOf(atoms: Atom[], variable: string): Origin[][] {
    return atoms.flatMap(({ predicate, args }) =>
      args.flatMap((arg, column) => (arg === variable ? [[...this.ofColumn(predicate, column)]] : [])),
    );
  }
}
