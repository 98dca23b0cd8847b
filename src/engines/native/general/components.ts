/**
 * The part for one component of a general plan, from cheap to dear. A tiny one is compiled to a ZDD. In any other,
 * evaluation finds the counterfactual causes, and the rest is linear inequalities over the changes if it can be.
 * Failing that it is a ZDD after all, and failing that an integer program with clingo beside it.
 */
import { GateBdds } from "../../../algorithms/bdd/gate-bdds.js";
import { ascending } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import { lazy } from "../../../base/lazy.js";
import { ALL, NONE, type Bdd } from "../../../algorithms/bdd/bdd.js";
import { Zdd } from "../../../algorithms/bdd/zdd.js";
import { gateOf, isNegated, not, type Literal, type Settled } from "../../../algorithms/circuit/circuit.js";
import { firstOf } from "../../../base/collections/iterables.js";
import { isClause, takenIn, type Inequality } from "../../../algorithms/linear/inequality.js";
import { SetProgram } from "../../../algorithms/linear/set-program.js";
import { ContingencyPart, type GeneralPart } from "../../general-part.js";
import type { Part } from "../../part.js";
import { CounterfactualsFirstPart } from "../../parts/counterfactuals-part.js";
import { LinearPart } from "../../parts/linear-part.js";
import { ZddPart } from "../../parts/zdd-part.js";
import type { GateClause } from "./clauses.js";
import { ConditionPart } from "./condition-part.js";
import { ChangeCondition, type Vertices } from "./condition.js";
import { groundProgram } from "./ground-program.js";

/** Up to so many changes, a BDD is as quick as anything even for a sum. */
const TINY = 10;
/** A quick try at a BDD gets this share of its usual work, which is some hundredths of a second. */
const QUICK_SHARE = 0.01;

/** What a component comes to, where that is no part of its own: conflicts between its vertices, or no repair at all. */
export type ComponentResult = GeneralPart | { conflicts: number[][] } | "unrepairable";

const isConflict = (row: Inequality): boolean =>
  isClause(row) && row.literals.length > 0 && !row.literals.some(isNegated);

export class ComponentBuilder {
  constructor(
    private readonly settled: Settled,
    private readonly vertices: Vertices,
    private readonly context: Context,
  ) {}

  private zddOf(bdds: GateBdds, root: Bdd): Zdd {
    const { vertexOf, weights } = this.vertices;
    return Zdd.of(bdds, root, (level) => vertexOf(bdds.inputs[level]), weights);
  }

  /** Undefined if the BDD grows too large. */
  private compiled(clauses: GateClause[], work: number): ComponentResult | undefined {
    const { settled, context } = this;
    const changes = this.vertices.changes.filter((gate) => settled.valueOf(gate) === undefined);
    const bdds = new GateBdds(settled, work, context, changes);
    const root = bdds.budget.attempt(() => {
      const { of } = bdds.compile(clauses.flat());
      return bdds.minimal(bdds.every(clauses.map((clause) => bdds.some(clause.map(of)))));
    });
    if (root === undefined) return undefined;
    context.count("ZDDs");
    if (root === NONE) return "unrepairable";
    return root === ALL ? { conflicts: [] } : new ZddPart(this.zddOf(bdds, root), this.vertices.weights);
  }

  repairs(clauses: GateClause[]): ComponentResult {
    const { settled, context } = this;
    const { items, weights } = this.vertices;
    const tiny = weights.length <= TINY && this.compiled(clauses, context.shortcuts.bddWork);
    if (tiny) return tiny;
    const condition = this.conditionOf(clauses);
    const { isEmptyEnough, vertices } = condition.singles((holds) => holds(condition.roots[0]));
    if (isEmptyEnough) return { conflicts: [] };
    if (vertices.length === 0) return this.searched(clauses, condition, true);
    context.count("counterfactual causes", vertices.length);
    const rest = lazy(() => {
      const kept = new Set(vertices.map((v) => gateOf(settled.circuit.input(items[v]))));
      const without = { ...settled, valueOf: (gate: number) => (kept.has(gate) ? false : settled.valueOf(gate)) };
      const builder = new ComponentBuilder(without, this.vertices, context);
      const outcome = builder.searched(clauses, builder.conditionOf(clauses), false);
      return outcome === "unrepairable" ? undefined : (outcome as GeneralPart);
    });
    return new CounterfactualsFirstPart(weights, vertices, rest);
  }

  private conditionOf(clauses: GateClause[]): ChangeCondition {
    const condition = new ChangeCondition(this.settled, clauses.flat(), this.vertices, this.context);
    const { circuit, roots } = condition;
    let at = 0;
    const goal = circuit.and(clauses.map(({ length }) => circuit.or(roots.slice(at, (at += length)))));
    roots.splice(0, roots.length, goal);
    return condition;
  }

  /** Pre: the empty set is no repair. */
  private searched(clauses: GateClause[], condition: ChangeCondition, mayBeConflicts: boolean): ComponentResult {
    const { settled, vertices, context } = this;
    const { bddWork } = context.shortcuts;
    const rows = condition.inequalities();
    const clingo = lazy(() => groundProgram(settled, clauses, vertices, context));
    if (!rows) return this.compiled(clauses, bddWork) ?? ConditionPart.of(condition, clingo) ?? "unrepairable";
    if (mayBeConflicts && rows.every(isConflict))
      return { conflicts: rows.map(({ literals }) => takenIn(literals).sort(ascending)) };
    context.choose("linear inequalities");
    const quick = lazy(() => this.compiled(clauses, QUICK_SHARE * bddWork));
    const slow = lazy(() => this.compiled(clauses, bddWork) ?? (rows.every(isClause) ? clingo().part() : undefined));
    const compiled = (quickly: boolean): GeneralPart | undefined => (quickly ? quick() : slow()) as GeneralPart;
    return LinearPart.of(new SetProgram(rows, vertices.weights), compiled, context) ?? "unrepairable";
  }

  /** A contingency set must keep both the answer and the constraints, and with the cause only the constraints. */
  underConstraints(holds: Literal, violated: Literal): Part {
    const { settled, vertices, context } = this;
    const { changes, items, weights } = vertices;
    const condition = new ChangeCondition(settled, [holds, violated], vertices, context);
    const counterfactuals = new Set(condition.singles((value) => !condition.roots.some(value)).vertices);
    const bdds = new GateBdds(settled, context.shortcuts.bddWork, context, changes);
    const isCompiled = lazy(() => bdds.budget.attempt(() => bdds.compile([holds, violated])));
    const byBdd = (v: number): number[][] => {
      if (!isCompiled()) bdds.budget.giveUp();
      const level = changes.indexOf(gateOf(settled.circuit.input(items[v])));
      const side = (answer: Literal, isChanged: boolean): Bdd =>
        bdds.restrict(bdds.every([answer, not(violated)].map(bdds.of)), level, isChanged);
      const contingencies = bdds.every([side(holds, false), side(not(holds), true)]);
      const lightest = firstOf(this.zddOf(bdds, contingencies).sets({}, true));
      return lightest ? [[v, ...lightest]] : [];
    };
    const byProgram = (v: number): number[] | undefined =>
      condition
        .optimiser((circuit, rootsWithout) => {
          const [held, broken] = rootsWithout((u) => u === v);
          return [circuit.input(v), held, not(broken), ...rootsWithout(() => false).map(not)];
        })
        .solve()?.variables;
    return new ContingencyPart(weights, (v) =>
      counterfactuals.has(v) ? [v] : (bdds.budget.attempt(() => byBdd(v)) ?? [byProgram(v)])[0],
    );
  }
}
