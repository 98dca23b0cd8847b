/** Ranges by clingo: it grounds the repairs and the aggregates' elements once, and optimises over its answer sets. */
import { TRUE } from "../../algorithms/circuit/circuit.js";
import { groupBy } from "../../base/collections/group-by.js";
import type { Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import { absolute } from "../../base/rational.js";
import { headOf } from "../../model/rules.js";
import { NULL } from "../../model/values.js";
import { LARGEST_INTEGER, type ClingoSession, type SolverLiteral } from "../../solvers/clingo.js";
import { planFor } from "../plan/plan.js";
import type { Problem } from "../problem.js";
import type { Totals } from "../totals/cases.js";
import { OracleOutcomes, type RepairOracle, type WeightedLiterals } from "../totals/oracle.js";
import type { RangeEngine } from "../totals/ranges.js";
import { groundPriorities, writeAnswers } from "./spaces.js";
import { Writer } from "./translate/writer.js";

/** A cost that does not fit clingo's integers is paid in pieces, up to so many. */
const PIECES = { size: 2n ** 30n, most: 1000n };

const tooLarge = (): Error =>
  failure("limit", "these amounts are too large for clingo's 32-bit integers", "round or scale them");

/** The same sum but for a constant, with no negative weight. */
const positive = (terms: WeightedLiterals): WeightedLiterals =>
  terms.map(([literal, weight]) => [weight < 0n ? -literal : literal, absolute(weight)]);

function inPieces([literal, cost]: WeightedLiterals[0]): WeightedLiterals {
  const { size, most } = PIECES;
  if (cost / size > most) throw tooLarge();
  return [...new Array<WeightedLiterals[0]>(Number(cost / size)).fill([literal, size]), [literal, cost % size]];
}

/** Finds repairs among the answer sets, where not every answer set is one. */
class RepairModels implements RepairOracle {
  /** With the cardinality semantics, what the lightest repair weighs. */
  private optimum?: bigint;
  private watched: SolverLiteral[] = [];

  constructor(
    private readonly session: ClingoSession,
    private readonly changes: WeightedLiterals,
    private readonly sought: "any" | "minimal" | "lightest",
  ) {}

  watch(literals: SolverLiteral[]): void {
    this.session.watch((this.watched = [...new Set([...literals, ...this.changes.map(([literal]) => literal)])]));
  }

  not(literal: SolverLiteral): SolverLiteral {
    return -literal;
  }

  atLeast(terms: WeightedLiterals, bound: bigint): SolverLiteral {
    if (terms.reduce((sum, [, weight]) => sum + absolute(weight), 0n) >= LARGEST_INTEGER) throw tooLarge();
    return this.session.atLeast(
      positive(terms),
      terms.reduce((sum, [, weight]) => (weight < 0n ? sum - weight : sum), bound),
    );
  }

  best(assumed: SolverLiteral[], costs: WeightedLiterals): ((literal: SolverLiteral) => boolean) | undefined {
    const { session } = this;
    const guard = session.guard();
    if (costs.length > 0) session.penalise(guard, positive(costs).flatMap(inPieces));
    const model = this.bestRepair([guard, ...assumed]);
    session.clause([-guard]);
    return model && ((literal) => model.has(literal));
  }

  private changesIn(model: Set<SolverLiteral>): WeightedLiterals {
    return this.changes.filter(([literal]) => model.has(literal));
  }

  private trueIn(positions?: number[]): Set<SolverLiteral> | undefined {
    return positions && new Set(positions.map((at) => this.watched[at]));
  }

  /** An answer set that changes a part of what this one does. */
  private within(model: Set<SolverLiteral>): Set<SolverLiteral> | undefined {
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
  private bestRepair(assumptions: SolverLiteral[]): Set<SolverLiteral> | undefined {
    const { session, sought } = this;
    const weigh = (model: Set<SolverLiteral>): bigint =>
      this.changesIn(model).reduce((sum, [, weight]) => sum + weight, 0n);
    for (;;) {
      const model = this.trueIn(session.best(assumptions));
      if (!model || sought === "any") return model;
      if (sought === "lightest") return weigh(model) === (this.optimum ??= weigh(model)) ? model : undefined;
      let repair = model;
      for (let smaller; (smaller = this.within(repair));) repair = smaller;
      if (repair === model) return model;
      // No proper superset of a repair is one.
      const others = this.changes.flatMap(([literal]): WeightedLiterals =>
        repair.has(literal) ? [] : [[literal, 1n]],
      );
      session.clause([-session.atLeast(others, 1n), ...this.changesIn(repair).map(([literal]) => -literal)]);
    }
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
    while (args.length < arity) args.push(NULL);
    return { ...rule, head: headOf("answer", args) };
  });
  const query = planFor(spec, goals, {
    unit: "tuple",
    mostRules: context.shortcuts.unfoldedRules,
    insertions: plan.isGeneral,
  });
  const priorities = groundPriorities(problem, context);
  const writer = new Writer(db, "tuple", context);
  const areRepairs = writeAnswers(writer, { ...problem, query }, priorities, arity);
  const session = writer.ground();
  const changes = [...session.atoms("del", 1), ...session.atoms("ins", 1)].map(
    ({ literal, args }): WeightedLiterals[0] => [literal, BigInt(db.weightOf(writer.itemOf(args)))],
  );
  // An element may hold the numbers of its tuples, which are read back as if they were values.
  for (let tuple = 1; tuple <= db.size; tuple++) writer.codec.write(db.values.of(String(tuple)));
  const rows = groupBy(
    session.atoms("answer", arity).map(({ literal, args }) => ({ literal, args, row: writer.codec.read(args) })),
    ({ row }) => Number(db.values.spelling(row[0])),
  );
  const models = new RepairModels(
    session,
    changes,
    semantics === "cardinality" ? "lightest" : areRepairs ? "any" : "minimal",
  );
  models.watch([]);
  if (!models.best([], [])) return undefined;
  // What holds in every answer set is in every repair, and need not be optimised.
  const certain = new Set(session.consequences("cautious").map((atom) => atom.slice("answer(".length, -1)));
  return {
    grounding: {
      or: ([only]) => only,
      rows: (table, onRow) =>
        rows
          .get(table)
          ?.forEach(({ literal, args, row }) => onRow(row.slice(1), certain.has(args) ? TRUE : literal, true)),
    },
    outcomesOf: ({ accumulators }) => {
      models.watch(accumulators.flatMap(({ literals }) => literals));
      return new OracleOutcomes(models, accumulators);
    },
  };
}
