/** What ties tuples together: the matches of rules, and the cells that make them match. */
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import { SequenceSet } from "../../base/collections/sequence-set.js";
import type { Context } from "../../base/context.js";
import type { Span } from "../../base/diagnostics/source.js";
import { tuplesIn, type Step } from "../../engines/native/join/derivation.js";
import { Evaluator } from "../../engines/native/join/evaluator.js";
import { StoredExtension } from "../../engines/native/join/extension.js";
import { changeableItems } from "../../engines/native/join/witnesses.js";
import type { Plan } from "../../engines/plan/plan.js";
import type { Space } from "../../engines/space.js";
import type { Database } from "../../spec/data/database.js";
import type { Value } from "../../spec/data/values.js";
import { isVariable, type Term } from "../../spec/model.js";

export interface Involvement {
  statement: Span;
  /** The number of distinct sets of tuples. */
  count: number;
  examples: Step[];
}

/** The matches of the goal that hold `tuple`, by statement. In a recursive plan, the matches of its views too. */
export function involvements(
  plan: Plan,
  answer: Value[],
  tuple: number,
  examples: number,
  context: Context,
): Involvement[] {
  const { db } = plan;
  const evaluator = new Evaluator(db, [...plan.fixed, ...plan.views], context);
  const alone = new StoredExtension(db.relationOf[tuple], [db.rowOf[tuple]]);
  return Array.from(
    groupBy([...plan.goals, ...plan.views], ({ span }) => span),
    ([statement, rules]) => {
      const seen = new SequenceSet();
      const found: Step[] = [];
      for (const rule of rules) {
        const wanted = plan.goals.includes(rule) ? answer : [];
        rule.atoms.forEach(({ predicate }, position) => {
          const note = (head: Int32Array, rows: Int32Array): void => {
            const step = {
              rule,
              tuples: rule.atoms.map((atom, at) =>
                at === position ? tuple : atom.predicate.relation ? evaluator.tuple(atom, rows[at]) : -1,
              ),
            };
            const isNew = wanted.every((value, at) => head[at] === value) && seen.size === seen.add(tuplesIn([step]));
            if (isNew && found.length < examples) found.push(step);
          };
          if (predicate.relation === alone.relation)
            evaluator.heads(
              rule,
              note,
              rule.atoms.map((_, at) => (at === position ? alone : undefined)),
            );
        });
      }
      const partner = (step: Step): number => tuplesIn([step]).find((other) => other !== tuple) ?? tuple;
      return { statement, count: seen.size, examples: found.sort((a, b) => partner(a) - partner(b)) };
    },
  ).filter(({ count }) => count > 0);
}

/** The comparisons and joins of a match, with their values, as in `city paris != parys; both have zip 75001`. */
export function clashingCells(db: Database, { rule, tuples }: Step, first: number): string {
  const cellsOf = (term: Term): { tuple: number; name?: string; value: string }[] =>
    rule.atoms.flatMap(({ predicate: { relation }, args }, at) => {
      const column = args.indexOf(term);
      if (!relation || column < 0 || !isVariable(term)) return [];
      return [
        {
          tuple: tuples[at],
          name: relation.columnNames?.[column],
          value: db.values.show(relation.column(column)[db.rowOf[tuples[at]]]),
        },
      ];
    });
  const sideOf = (term: Term): ReturnType<typeof cellsOf>[number] | undefined =>
    typeof term === "number" ? { tuple: -1, value: db.values.show(term) } : cellsOf(term)[0];
  const tests = rule.comparisons.flatMap(({ operator, left, right }) => {
    const sides = [sideOf(left), sideOf(right)];
    const [a, b] = operator === "!=" && sides[1]?.tuple === first ? sides.reverse() : sides;
    return a && b
      ? [
          `${a.name ? `${a.name} ` : ""}${a.value} ${operator} ${b.name && b.name !== a.name ? `${b.name} ` : ""}${b.value}`,
        ]
      : [];
  });
  const shared = rule.nonNull.map(cellsOf).filter((cells) => new Set(cells.map(({ tuple }) => tuple)).size > 1);
  const joins = shared.map(([{ name, value }]) => `${name ? `${name} ` : ""}${value}`);
  const lead = tuplesIn([{ rule, tuples }]).length > 2 ? "joined on" : "both have";
  return [...tests, ...(joins.length > 0 ? [`${lead} ${[...new Set(joins)].join(", ")}`] : [])].join("; ");
}

export interface ConstraintSummary {
  statement: Span;
  conflicts: number;
  items: number;
}

/** For a flat plan: how many minimal conflicts each statement yields. One conflict can stem from several. */
export function conflictsByStatement(
  plan: Plan,
  space: Space,
  context: Context,
): { total: number; statements: ConstraintSummary[] } {
  const { twins } = space;
  const copies = (leaders: number[]): number => leaders.reduce((product, leader) => product * twins.weight(leader), 1);
  const minimal = new SequenceSet();
  let total = 0;
  for (const [part, items] of space.items) {
    for (const conflict of part.conflicts()) {
      minimal.add(conflict.map((v) => items[v]));
      total += copies(conflict.map((v) => items[v]));
    }
  }
  const evaluator = new Evaluator(plan.db, plan.fixed, context, { rowsOf: twins.rowsOf });
  const statements = Array.from(
    groupBy(plan.goals, ({ span }) => span),
    ([statement, rules]) => {
      const found = new Set<number>();
      for (const rule of rules)
        evaluator.heads(rule, (_, rows) =>
          found.add(minimal.find([...new Set(changeableItems(plan, evaluator, rule, rows, []))].sort(ascending))),
        );
      found.delete(-1);
      const conflicts = Array.from(found, (number) => minimal.get(number));
      const items = [...new Set(conflicts.flat())].reduce((sum, leader) => sum + twins.weight(leader), 0);
      return { statement, conflicts: conflicts.reduce((sum, conflict) => sum + copies(conflict), 0), items };
    },
  );
  return { total, statements };
}
