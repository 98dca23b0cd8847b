/** Ranges by clingo: it grounds the repairs and the aggregates' elements once, and optimises over its answer sets. */
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import { absolute } from "../../base/rational.js";
import { headOf } from "../../model/rules.js";
import { NULL } from "../../model/values.js";
import { ClingoSession, LARGEST_INTEGER, type Literal } from "../../solvers/clingo.js";
import { PriorityResolver } from "../eval/priority-pairs.js";
import { planFor } from "../plan/plan.js";
import { criterionOf, type Problem } from "../problem.js";
import type { Totals } from "../totals/cases.js";
import { isAdditive, totalOf, type Accumulator } from "../totals/accumulators.js";
import type { Group, Outcome } from "../totals/groups.js";
import type { Outcomes, RangeEngine, Slice } from "../totals/ranges.js";
import { AspConflicts } from "./conflicts.js";
import { prioritiesFor, writeAnswers } from "./spaces.js";
import { itemsIn } from "./translate/terms.js";
import { Writer } from "./translate/writer.js";

type Weighted = [Literal, bigint][];

/** The same sum with no negative weight, and by how much it is greater. */
function withoutNegatives(
  terms: Weighted,
  size: (a: bigint, b: bigint) => bigint,
): { terms: Weighted; excess: bigint } {
  if (terms.reduce((all, [, weight]) => size(all, absolute(weight)), 0n) > LARGEST_INTEGER)
    throw failure("limit", "these amounts are too large for clingo's 32-bit integers", "round or scale them");
  return {
    terms: terms.map(([literal, weight]) => (weight < 0n ? [-literal, -weight] : [literal, weight])),
    excess: terms.reduce((sum, [, weight]) => (weight < 0n ? sum - weight : sum), 0n),
  };
}

/** Finds repairs among the answer sets, where not every answer set is one. */
class RepairModels {
  /** With the cardinality semantics, what the lightest repair weighs. */
  private optimum?: bigint;
  private watched: Literal[] = [];

  constructor(
    readonly session: ClingoSession,
    private readonly changes: Weighted,
    private readonly sought: "any" | "minimal" | "lightest",
  ) {}

  watch(literals: Literal[]): void {
    this.session.watch((this.watched = [...new Set([...literals, ...this.changes.map(([literal]) => literal)])]));
  }

  private changesIn(model: Set<Literal>): Weighted {
    return this.changes.filter(([literal]) => model.has(literal));
  }

  private trueIn(positions?: number[]): Set<Literal> | undefined {
    return positions && new Set(positions.map((at) => this.watched[at]));
  }

  /** An answer set that changes a part of what this one does. */
  private within(model: Set<Literal>): Set<Literal> | undefined {
    const { session, changes } = this;
    const undone = session.atLeast(
      this.changesIn(model).map(([literal]) => [-literal, 1n]),
      1n,
    );
    return this.trueIn(
      session.any([undone, ...changes.flatMap(([literal]) => (model.has(literal) ? [] : -literal))]).model,
    );
  }

  /** The watched literals that hold in the best repair that meets the assumptions. */
  best(assumptions: Literal[]): Set<Literal> | undefined {
    const { session, sought } = this;
    const weigh = (model: Set<Literal>): bigint => this.changesIn(model).reduce((sum, [, weight]) => sum + weight, 0n);
    for (;;) {
      const model = this.trueIn(session.best(assumptions));
      if (!model || sought === "any") return model;
      if (sought === "lightest") return weigh(model) === (this.optimum ??= weigh(model)) ? model : undefined;
      let repair = model;
      for (let smaller; (smaller = this.within(repair));) repair = smaller;
      if (repair === model) return model;
      // No proper superset of a repair is one.
      const others = this.changes.flatMap(([literal]): Weighted => (repair.has(literal) ? [] : [[literal, 1n]]));
      session.clause([-session.atLeast(others, 1n), ...this.changesIn(repair).map(([literal]) => -literal)]);
    }
  }
}

class ModelOutcomes implements Outcomes {
  private readonly thresholds = new Map<string, Literal>();

  constructor(
    private readonly models: RepairModels,
    private readonly accumulators: Accumulator[],
  ) {
    models.watch(accumulators.flatMap(({ literals }) => literals));
  }

  private outcomeIn(model: Set<Literal>): Outcome {
    return this.accumulators.map((one) => totalOf(one, (literal) => model.has(literal)));
  }

  /** The literal "this accumulator comes to `total` or more". */
  private reaches(at: number, total: bigint): Literal {
    const { base, amounts, literals } = this.accumulators[at];
    const key = `${at} ${total}`;
    if (!this.thresholds.has(key)) {
      const isSum = isAdditive(this.accumulators[at]);
      const weights = amounts.map((amount) => (isSum ? amount : BigInt(amount >= total)));
      const { terms, excess } = withoutNegatives(
        literals.map((literal, row) => [literal, weights[row]]),
        (a, b) => a + b,
      );
      this.thresholds.set(
        key,
        this.models.session.atLeast(terms, isSum ? total - base + excess : BigInt(total > base)),
      );
    }
    return this.thresholds.get(key)!;
  }

  private agreeing({ tracked, sample }: Slice): Literal[] {
    return tracked.flatMap((at) => [this.reaches(at, sample[at]), -this.reaches(at, sample[at] + 1n)]);
  }

  samples(tracked: number[]): Outcome[] {
    const { models } = this;
    const [guard, found] = [models.session.guard(), [] as Outcome[]];
    for (let model; (model = models.best([guard]));) {
      found.push(this.outcomeIn(model));
      models.session.clause([-guard, ...this.agreeing({ tracked, sample: found.at(-1)! }).map((literal) => -literal)]);
    }
    return found;
  }

  nearest(at: number, bound: bigint, sign: bigint, slice: Slice): bigint {
    const beyond = sign > 0n ? this.reaches(at, bound) : -this.reaches(at, bound + 1n);
    return this.best(
      slice.sample.map((_, own) => (own === at ? -sign : 0n)),
      slice,
      [beyond],
    )[at];
  }

  /** A rank is maximised as the number of thresholds that it reaches. */
  best(weights: bigint[], slice: Slice, assumed: Literal[] = []): Outcome {
    const { session } = this.models;
    const costs = this.accumulators.flatMap((one, at): Weighted => {
      if (weights[at] === 0n) return [];
      if (isAdditive(one)) return one.literals.map((literal, row) => [literal, -weights[at] * one.amounts[row]]);
      return [...new Set(one.amounts)].map((rank) => [this.reaches(at, rank), -weights[at]]);
    });
    const byLiteral = Array.from(
      groupBy(costs, ([literal]) => literal),
      ([literal, own]): Weighted[0] => [literal, own.reduce((sum, [, cost]) => sum + cost, 0n)],
    );
    const guard = session.guard();
    session.penalise(guard, withoutNegatives(byLiteral, (a, b) => (a > b ? a : b)).terms);
    const model = this.models.best([guard, ...assumed, ...this.agreeing(slice)])!;
    session.clause([-guard]);
    return this.outcomeIn(model);
  }
}

/** Undefined if there is no repair. */
export function aspRanges(problem: Problem, { tables }: Totals, context: Context): RangeEngine | undefined {
  const { spec, plan, semantics } = problem;
  const { db } = plan;
  context.stage("ground");
  // The tables become one query, whose first column tells them apart.
  const arity = 1 + Math.max(0, ...tables.map(({ rule }) => rule.head.args.length));
  const goals = tables.map(({ rule }, table) => {
    const args = [db.values.of(String(table)), ...rule.head.args];
    return {
      ...rule,
      head: headOf(
        "answer",
        Array.from({ length: arity }, (_, at) => args[at] ?? NULL),
      ),
    };
  });
  const query = planFor(spec, goals, {
    unit: "tuple",
    mostRules: context.shortcuts.unfoldedRules,
    insertions: plan.isGeneral,
  });
  const conflicts = new AspConflicts({ plan, answer: [] }, context);
  const resolver = criterionOf(semantics) && new PriorityResolver(spec, context);
  const priorities = prioritiesFor(problem, conflicts.all, resolver?.resolve(conflicts.all()));
  resolver?.warnOfIdleStatements();
  const writer = new Writer(db, "tuple", context);
  const areRepairs = writeAnswers(writer, { ...problem, query }, priorities, arity);
  const session = new ClingoSession(writer.finish(), context);
  const changes = [...session.atoms("del", 1), ...session.atoms("ins", 1)].map(({ literal, args }): Weighted[0] => [
    literal,
    BigInt(db.weightOf(itemsIn(db, args, "tuple")[0])),
  ]);
  // An element may hold the numbers of its tuples, which are read back as if they were values.
  for (let tuple = 1; tuple <= db.size; tuple++) writer.codec.write(db.values.of(String(tuple)));
  const rows = groupBy(
    session.atoms("answer", arity).map(({ literal, args }) => ({ literal, row: writer.codec.read(args) })),
    ({ row }) => Number(db.values.spelling(row[0])),
  );
  const models = new RepairModels(
    session,
    changes,
    semantics === "cardinality" ? "lightest" : areRepairs ? "any" : "minimal",
  );
  models.watch([]);
  if (!models.best([])) return undefined;
  return {
    grounding: {
      or: ([only]) => only,
      rows: (table, onRow) => rows.get(table)?.forEach(({ literal, row }) => onRow(row.slice(1), literal, true)),
    },
    outcomesOf: ({ accumulators }: Group) => new ModelOutcomes(models, accumulators),
  };
}
