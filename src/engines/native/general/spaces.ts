/**
 * The repairs of a general plan, natively. The rules become a circuit, the items that cannot matter are set aside, and
 * what is left falls into independent components. Those of plain conflicts take the usual path.
 */
import { firstAtLeast } from "../../../base/collections/halving.js";
import { ascending, range } from "../../../base/collections/int-list.js";
import { SequenceSet } from "../../../base/collections/sequence-set.js";
import type { Context } from "../../../base/context.js";
import { lazy } from "../../../base/lazy.js";
import {
  Circuit,
  FALSE,
  gateOf,
  GateKind,
  not,
  onceEach,
  type Literal,
  type Settled,
} from "../../../algorithms/circuit/circuit.js";
import { Relevance } from "../../../algorithms/circuit/relevance.js";
import { rewrite } from "../../../algorithms/circuit/rewrite.js";
import { supersets } from "../../../algorithms/hypergraph/components.js";
import { Hypergraph } from "../../../algorithms/hypergraph/hypergraph.js";
import type { Item } from "../../../model/database.js";
import type { Value } from "../../../model/values.js";
import { WitnessList } from "../../conflict-graph.js";
import { Grounder } from "../../ground/grounder.js";
import type { Part } from "../../part.js";
import { SpaceBuilder } from "../../parts/space-builder.js";
import { ZddPart } from "../../parts/zdd-part.js";
import { unchanged, type Plan } from "../../plan/plan.js";
import type { Twins } from "../../plan/twins.js";
import { twinsIn, type AnswerSpace, type Problem } from "../../problem.js";
import { Space } from "../../space.js";
import { nativeQuery } from "../query.js";
import { Clauses, type GateClause } from "./clauses.js";
import { ComponentBuilder, type ComponentResult } from "./components.js";
import type { Vertices } from "./condition.js";
import { TwinsWithDependants } from "./dependants.js";

/** The plan's answers on the data as given. Without variables in its head, its space tells whether it holds. */
function answersOf(plan: Plan, context: Context): Value[][] {
  if (plan.goals.every(({ head }) => head.args.length === 0)) return [[]];
  return nativeQuery(unchanged(plan), context);
}

/** The changes hold the cause, they end the answer only together with it, and they keep the constraints either way. */
function isDecisive(cause: Item, holds: Literal, violated: Literal, circuit: Circuit, context: Context): Literal {
  const restored = (gate: number): Literal | undefined =>
    circuit.kind(gate) !== GateKind.Input ? undefined : circuit.variable(gate) === cause ? FALSE : 2 * gate;
  const [holdsWithIt, violatedWithIt] = rewrite(circuit, [holds, violated], circuit, restored, context);
  return circuit.and([circuit.knownInput(cause), not(holds), not(violated), holdsWithIt, not(violatedWithIt)]);
}

export function generalSpaces(problem: Problem, context: Context): AnswerSpace[] {
  const { plan, constraints, strategy } = problem;
  const plans = constraints ? [plan, constraints] : [plan];
  const together = {
    ...plan,
    goals: plans.flatMap(({ goals }) => goals),
    views: plans.flatMap(({ views }) => views),
    fixed: plans.flatMap(({ fixed }) => fixed),
  };
  const twins = twinsIn({ plan: together, strategy }, context);
  context.stage("join");
  const circuit = new Circuit(plan.db.size);
  const ground = (own: Plan): ReturnType<Grounder["answers"]> =>
    new Grounder(own, { circuit, rowsOf: twins.rowsOf }, context).answers(answersOf(own, context));
  const answers = ground(plan);
  const violated = constraints && ground(constraints)[0].holds;
  if (problem.cause !== undefined)
    for (const answer of answers)
      answer.holds = not(isDecisive(problem.cause, answer.holds, violated!, circuit, context));
  const builder = new GeneralBuilder(problem, new Relevance(circuit, context), twins, context);
  return answers.map(({ values, holds }) => ({
    answer: values,
    space: lazy(() => {
      context.stage("conflicts");
      return violated === undefined || problem.cause !== undefined
        ? builder.repairs(holds)
        : builder.underConstraints(holds, violated);
    }),
  }));
}

class GeneralBuilder {
  private readonly circuit: Circuit;

  constructor(
    private readonly problem: Problem,
    private readonly relevance: Relevance,
    private readonly twins: Twins,
    private readonly context: Context,
  ) {
    this.circuit = relevance.circuit;
  }

  private settled(decided?: Map<number, boolean>): Settled {
    const { circuit, relevance } = this;
    return { circuit, valueOf: (gate) => (relevance.isOpen(gate) ? decided?.get(gate) : relevance.holds(2 * gate)) };
  }

  private vertices(changes: number[]): Vertices {
    const { circuit, twins } = this;
    const items = circuit.variablesAmong(changes).sort(ascending);
    const weights = new Int32Array(items.map((item) => twins.weight(item)));
    return { changes, items, weights, vertexOf: (gate) => firstAtLeast(items, circuit.variable(gate)) };
  }

  repairs(violated: Literal): Space {
    const { circuit, relevance, context } = this;
    relevance.want([not(violated)]);
    if (!relevance.holds(violated)) return Space.CONSISTENT;
    const clauses = new Clauses(relevance, not(violated), this.problem.strategy.dependants, context);
    if (clauses.isImpossible) return Space.UNREPAIRABLE;

    const parents = new Map(
      Array.from(clauses.parents, ([gate, parent]) => [circuit.variable(gate), circuit.variable(parent)]),
    );
    context.count("dependants merged", parents.size);
    const twins = parents.size > 0 ? new TwinsWithDependants(this.twins, parents) : this.twins;
    return new GeneralBuilder(this.problem, relevance, twins, context).meeting(clauses);
  }

  private meeting(clauses: Clauses): Space {
    const { circuit, context } = this;
    const parts = new Map<Part, Item[]>();
    const forced = this.vertices([...clauses.decided].flatMap(([gate, isChanged]) => (isChanged ? [gate] : [])));
    if (forced.items.length > 0) parts.set(ZddPart.listing([range(forced.items.length)], forced.weights), forced.items);
    context.count("forced changes", forced.items.length);
    const conflicts = new SequenceSet();
    const witnesses = new WitnessList();
    for (const component of clauses.components()) {
      if (component.clauses.every((clause) => clause.every(clauses.isChange))) {
        for (const conflict of component.clauses)
          witnesses.add(conflict.map((literal) => circuit.variable(gateOf(literal))).sort(ascending));
        continue;
      }
      const vertices = this.vertices(component.changes);
      const { items } = vertices;
      const outcome = this.outcomeOf(component.clauses, vertices, clauses);
      if (outcome === "unrepairable") return Space.UNREPAIRABLE;
      if ("bounds" in outcome) parts.set(outcome, items);
      else
        for (const conflict of outcome.conflicts.map((members) => members.map((v) => items[v])))
          if (conflicts.size === conflicts.add(conflict)) witnesses.add(conflict);
    }
    const plain = new SpaceBuilder(this.problem, this.twins, context).fromWitnesses(witnesses);
    return new Space(new Map([...parts, ...plain.items]), this.twins);
  }

  private outcomeOf(clauses: GateClause[], vertices: Vertices, all: Clauses): ComponentResult {
    const { context } = this;
    const { weights, vertexOf } = vertices;
    if (clauses.every((clause) => clause.some((literal) => all.isChange(not(literal))))) return { conflicts: [] };
    const sets = this.alternatives(clauses, all)?.map((set) => set.map(vertexOf).sort(ascending));
    if (!sets) return new ComponentBuilder(this.settled(all.decided), vertices, context).repairs(clauses);
    const graph = Hypergraph.of(weights, new Map(sets.map((set) => [set.join(), set])).values());
    const needless = supersets(graph, (work) => context.poll(work));
    const minimal = [...graph.edges()].filter((_, e) => !needless[e]);
    return ZddPart.listing(minimal, weights);
  }

  /** The sets of changes, where the component just asks for all of one of them. That is the usual why-not question. */
  private alternatives(clauses: GateClause[], all: Clauses): number[][] | undefined {
    if (clauses.length > 1) return undefined;
    const sets = clauses[0].map((literal) => this.relevance.factors(literal)!);
    const isOpenChange = (literal: Literal): boolean => all.isChange(literal) && all.isUndecided(gateOf(literal));
    return sets.every((set) => set.every(isOpenChange)) ? sets.map((set) => set.map(gateOf)) : undefined;
  }

  /** A contingency set must keep the answer, and the cause must end it, so both are wanted. */
  underConstraints(holds: Literal, violated: Literal): Space {
    const { circuit, relevance, context } = this;
    relevance.want([holds, not(holds), not(violated)]);
    if (!relevance.holds(holds)) return Space.CONSISTENT;
    const vertices = this.vertices(circuit.inputsAmong(circuit.cone([holds, violated], onceEach(relevance.isOpen))));
    const part = new ComponentBuilder(this.settled(), vertices, context).underConstraints(holds, violated);
    return new Space(new Map([[part, vertices.items]]), this.twins);
  }
}
