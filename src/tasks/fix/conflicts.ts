/** The conflicts of the data in its present state. A conflict is a minimal set of tuples that violates a constraint. */
import { sortUnique } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import { asDependency, violatedGroups, type Dependency } from "../../engines/native/join/dependencies.js";
import { checkWitnessCount, Evaluator } from "../../engines/native/join/evaluator.js";
import { StoredExtension } from "../../engines/native/join/extension.js";
import type { Plan } from "../../engines/plan/plan.js";
import type { Predicate, Rule } from "../../spec/model.js";

/** A longer violation has too many subsets to try, and counts as a conflict of its own. */
const LONGEST_CHECKED = 10;

/**
 * The conflicts, the smaller first, each with its tuples ascending. Once there are `enough`, some may be missing.
 * With `touching`, which is by tuple, so may those that hold no such tuple and that no change to one can affect.
 */
export function conflictsOf(
  plan: Plan,
  touching: Uint8Array | undefined,
  enough: number,
  context: Context,
): number[][] {
  const sets = new SequenceSet();
  const sizes = new Set<number>();
  const add = (tuples: number[], rule: Rule): boolean => {
    sizes.add(tuples.length);
    checkWitnessCount(sets.size, rule, context);
    return sets.size === sets.add(tuples);
  };
  const holds = (tuples: number[], size: number, from = 0, chosen: number[] = []): boolean =>
    chosen.length === size
      ? sets.find(chosen) >= 0
      : tuples.some((tuple, at) => at >= from && holds(tuples, size, at + 1, [...chosen, tuple]));
  const isMinimal = (tuples: number[]): boolean => {
    if (tuples.length > LONGEST_CHECKED) return true;
    for (const size of sizes) if (size > 0 && size < tuples.length && holds(tuples, size)) return false;
    return true;
  };
  const others = plan.goals.filter((rule) => !asDependency(rule));
  eachViolation(plan, others, context, add);
  // Any pair may be what keeps a longer violation from being minimal.
  const needed = [...sizes].some((size) => size > 2) ? undefined : touching;
  let pairs = 0;
  for (const rule of plan.goals) {
    const dependency = asDependency(rule);
    if (!dependency || pairs >= enough) continue;
    for (const pair of violatingPairs(dependency, needed, context))
      if (add(pair, rule) && isMinimal(pair) && ++pairs >= enough) break;
  }
  const conflicts: number[][] = [];
  for (let number = 0; number < sets.size; number++) {
    context.poll(20);
    const tuples = sets.get(number);
    if (isMinimal(tuples)) conflicts.push(tuples);
  }
  return conflicts.sort((a, b) => a.length - b.length || firstDifference(a, b));
}

function firstDifference(a: number[], b: number[]): number {
  for (let at = 0; at < a.length; at++) if (a[at] !== b[at]) return a[at] - b[at];
  return 0;
}

/** Reports each match's tuples, ascending. A fact of a view stands for the tuples of its first derivation. */
export function eachViolation(
  plan: Plan,
  rules: Rule[],
  context: Context,
  onViolation: (tuples: number[], rule: Rule) => void,
): void {
  const derivations = new Map<Predicate, { rule: Rule; rows: Int32Array }[]>();
  const evaluator = new Evaluator(plan.db, [...plan.fixed, ...plan.views], context, {
    onDerivation: (rule, fact, rows) => {
      const { predicate } = rule.head;
      const known = derivations.get(predicate) ?? derivations.set(predicate, []).get(predicate)!;
      known[fact] ??= { rule, rows: rows.slice() };
    },
  });
  const tuplesOf = (rule: Rule, rows: Int32Array): number[] => {
    const tuples: number[] = [];
    const pending = new Set([{ rule, rows }]);
    for (const match of pending) {
      match.rule.atoms.forEach((atom, at) => {
        if (atom.predicate.relation) tuples.push(evaluator.tuple(atom, match.rows[at]));
        else pending.add(derivations.get(atom.predicate)![match.rows[at]]);
      });
    }
    tuples.length = sortUnique(tuples, tuples.length);
    return tuples;
  };
  for (const rule of rules) evaluator.heads(rule, (_, rows) => onViolation(tuplesOf(rule, rows), rule));
}

/** The tuples of each violated group, by their dependent value. */
function classesOf(dependency: Dependency, context: Context): number[][][] {
  const { relation, dependent } = dependency;
  const cells = relation.column(dependent);
  const groups = new Map<number, Map<number, number[]>>();
  violatedGroups(dependency, new StoredExtension(relation), context).forEach((group, row) => {
    if (group < 0) return;
    const byValue = groups.get(group) ?? groups.set(group, new Map()).get(group)!;
    (byValue.get(cells[row]) ?? byValue.set(cells[row], []).get(cells[row])!).push(relation.tuples[row]);
  });
  return [...groups.values()].map((byValue) => [...byValue.values()]);
}

/** The work is in proportion to the rows and to the pairs that are taken, however many others there are. */
function* violatingPairs(
  dependency: Dependency,
  touching: Uint8Array | undefined,
  context: Context,
): Generator<number[]> {
  const counts = (tuple: number): boolean => !touching || touching[tuple] === 1;
  for (const classes of classesOf(dependency, context)) {
    for (const own of classes) {
      for (const tuple of own.filter(counts)) {
        for (const others of classes) {
          if (others === own) continue;
          context.poll(4 * others.length);
          for (const other of others) {
            if (other > tuple) yield [tuple, other];
            else if (!counts(other)) yield [other, tuple];
          }
        }
      }
    }
  }
}

/** How many violating pairs hold a tuple of `touching`, without forming them. */
export function countPairs(dependency: Dependency, touching: Uint8Array, context: Context): number {
  let count = 0;
  for (const classes of classesOf(dependency, context)) {
    let [earlier, earlierUntouched] = [0, 0];
    for (const tuples of classes) {
      const untouched = tuples.reduce((sum, tuple) => sum + 1 - touching[tuple], 0);
      count += tuples.length * earlier - untouched * earlierUntouched;
      earlier += tuples.length;
      earlierUntouched += untouched;
    }
  }
  return count;
}
