/** With negation or an aggregate, a tuple can also count against the goal. Such a game stays the goal's gates. */
import type { Context } from "../../base/context.js";
import { Flips } from "../../algorithms/shapley/estimate/flips.js";
import { Compilation } from "../../algorithms/shapley/exact/compilation.js";
import type { Value } from "../../model/values.js";
import { Gates, Kind, onceEach, type Signal } from "../ground/gates.js";
import { Grounder } from "../ground/grounder.js";
import { Twins } from "../plan/twins.js";
import { nativeQuery } from "../native/query.js";
import { groundAnswer, unchanged, type Plan } from "../plan/plan.js";
import type { Problem } from "../problem.js";
import type { AnswerGame, TupleGame } from "./game.js";
import { GateBoard, type Circuit } from "./gate-board.js";
import { GateCompiler } from "./gate-compiler.js";

/** A goal with no variable in its head has its game even if it is false. */
function answersOf(plan: Plan, context: Context): Value[][] {
  const ground = groundAnswer(plan);
  return ground ? [ground] : nativeQuery(unchanged(plan), context);
}

function gameOf(gates: Gates, root: Signal, twins: Twins, context: Context): TupleGame {
  const cone = gates.cone([root], onceEach());
  const changes = cone.filter((gate) => gates.kind(gate) === Kind.Changed);
  const leaders = changes.map((gate) => gates.item(gate));
  const members = Int32Array.from(leaders, (leader) => twins.count(leader));
  const circuit: Circuit = { gates, root, cone, changes, members };
  return {
    methods: {
      kind: "signed",
      compilation: () =>
        new Compilation(members, (own) => new GateCompiler(circuit, own, context).formulaOf(root, 1), context),
      sampler: (measure, random) => new Flips(members, new GateBoard(circuit), measure, random, context),
    },
    holds: new GateBoard(circuit).wins,
    leaders,
    twins,
  };
}

/** Pre: the plan inserts nothing. */
export function signedGames({ plan, strategy }: Problem, context: Context): AnswerGame[] {
  context.stage("merge rows");
  const twins = strategy.twins ? new Twins(plan, context) : new Twins();
  context.stage("join");
  const gates = new Gates(plan.db.size);
  return new Grounder(plan, { gates, rowsOf: twins.rowsOf }, context)
    .answers(answersOf(plan, context))
    .map(({ values, holds }) => ({ answer: values, open: () => gameOf(gates, holds, twins, context) }))
    .sort((a, b) => plan.db.values.compareLists(a.answer, b.answer));
}
