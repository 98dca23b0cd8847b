/** Consistent answers where the constraints or the query are general. */
import { GateBdds } from "../../../algorithms/bdd/gate-bdds.js";
import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import type { Context } from "../../../base/context.js";
import { ALL, NONE, type Bdd } from "../../../algorithms/bdd/bdd.js";
import type { Fixings } from "../../../algorithms/hypergraph/hypergraph.js";
import type { Value } from "../../../model/values.js";
import { isGeneralPart } from "../../general-part.js";
import type { Part } from "../../part.js";
import type { Problem } from "../../problem.js";
import { Space, type Location } from "../../space.js";
import { ZddPart } from "../../parts/zdd-part.js";
import { RepairTester } from "../repair-tester.js";
import { TooLargeNatively } from "../spaces.js";
import { FALSE, gateOf, Circuit, GateKind, not, TRUE, type Literal } from "../../../algorithms/circuit/circuit.js";
import type { Item } from "../../../model/database.js";
import type { TotalsOf } from "../../ground/aggregate-gates.js";
import type { Plan } from "../../plan/plan.js";
import { RepairSamples, type Sample } from "./totals.js";
import { Grounder } from "../../ground/grounder.js";

/** Whether a part has a repair that changes all of `take` and none of `keep`. */
function partTester(
  space: Space,
  problem: Problem,
  context: Context,
): (part: Part, fixings: Required<Fixings>) => boolean {
  const plain = new Map([...space.items].filter(([part]) => !isGeneralPart(part)));
  const tester = new RepairTester(new Space(plain, space.twins), problem, context);
  return (part, fixings) => {
    if (isGeneralPart(part)) return part.meeting(fixings, problem.semantics === "cardinality") !== undefined;
    const numbered = (v: number): number => tester.vertex(space.itemsOf(part)[v])!;
    return tester.find({ hit: fixings.take.map((v) => [numbered(v)]), keep: fixings.keep.map(numbered) }) !== undefined;
  };
}

function answersInFirstRepair(query: Plan, space: Space, samples: RepairSamples, context: Context): Value[][] {
  const repairs = new Map<Part, Set<Item>>();
  const changed = (tuple: number): Literal => {
    const part = space.locate(tuple)?.part;
    const repair = part && getOrInsert(repairs, part, () => new Set(samples.repairsOf(part, 1)[0]));
    return repair?.has(space.twins.leader(tuple)) ? TRUE : FALSE;
  };
  return new Grounder(query, { circuit: new Circuit(0), changed }, context).answers().map(({ values }) => values);
}

/** Passes each answer to `onAnswer` as soon as it is decided. Pre: there is a repair. */
export function generalAnswers(
  problem: Problem,
  space: Space,
  possible: boolean,
  onAnswer: (answer: Value[]) => void,
  context: Context,
): void {
  const query = problem.query!;
  const circuit = new Circuit(query.db.size);
  const hasOneRepair = new Set(space.parts.filter((part) => part instanceof ZddPart && part.count(false) === 1n));
  const changed = (tuple: number): Literal => {
    if (!space.mayBeCause(tuple)) return FALSE;
    return hasOneRepair.has(space.locate(tuple)!.part) ? TRUE : circuit.input(space.twins.leader(tuple));
  };
  context.stage("join");
  const samples = new RepairSamples(space, problem.semantics === "cardinality", circuit, context);
  const adds = [...query.goals, ...query.views].some(({ aggregates }) =>
    aggregates.some(({ name }) => name === "sum" || name === "count"),
  );
  /** By the first term of a sum. */
  const totalsBy = new Map<Literal, { sum: bigint; totals: Map<bigint, Sample> }[]>();
  const totals: TotalsOf = (literals, amounts) => {
    const found = samples.totals(literals, amounts, context.maxWitnesses / (1 + literals.length));
    const sum = amounts.reduce((all, amount) => all + amount, 0n);
    const first = literals[amounts.findIndex((amount) => amount !== 0n)];
    if (found) getOrInsert(totalsBy, first, () => []).push({ sum, totals: found });
    return found && [...found.keys()];
  };
  /** Repairs that are likely to meet the equations on sums that a literal rests on. A gate may have scaled the amounts. */
  const samplesFor = (literal: Literal): Sample[] =>
    circuit.cone([literal]).flatMap((gate) => {
      if (circuit.kind(gate) !== GateKind.Exactly) return [];
      const { weights, bound } = circuit.sum(gate);
      const own = weights.reduce((all, weight) => all + weight, 0n);
      return (totalsBy.get(circuit.inputsOf(gate)[0]) ?? []).map(({ sum, totals: known }) =>
        known.get(own === 0n ? bound : (bound * sum) / own),
      );
    });
  // An answer of every repair is one of the first, so the values of its sums need not be listed.
  const candidates = adds && !possible ? answersInFirstRepair(query, space, samples, context) : undefined;
  const answers = new Grounder(query, { circuit, changed, totals }, context).answers(candidates);
  context.stage("solve");
  const allows = partTester(space, problem, context);
  const ranks = new Map(space.parts.map((part, at) => [part, at]));

  /** Undefined if its BDD is too large. That tests one independent part after the other, so what follows a part is remembered. */
  const holdsInSomeRepair = (literal: Literal): boolean | undefined => {
    if (gateOf(literal) === gateOf(TRUE)) return literal === TRUE;
    if (adds && samples.showsToHold(literal, samplesFor(literal))) return true;
    const locate = (gate: number): Location => space.locate(circuit.variable(gate))!;
    const changes = circuit
      .inputsAmong(circuit.cone([literal]))
      .sort((a, b) => ranks.get(locate(a).part)! - ranks.get(locate(b).part)!);
    const bdds = new GateBdds(circuit, context.shortcuts.bddWork + 1000, context, changes);
    const known = new Map([
      [NONE, false],
      [ALL, true],
    ]);
    const at = (node: Bdd): Location => locate(changes[bdds.vertex(node)]);
    const within = (part: Part, node: Bdd, take: number[], keep: number[]): boolean => {
      bdds.spend();
      if (known.get(node) === false || (take.length + keep.length > 0 && !allows(part, { take, keep }))) return false;
      if (node === ALL) return true;
      const { part: next, vertex } = at(node);
      if (next !== part) return known.get(node) ?? known.set(node, within(next, node, [], [])).get(node)!;
      return (
        within(part, bdds.low(node), take, [...keep, vertex]) || within(part, bdds.high(node), [...take, vertex], keep)
      );
    };
    return bdds.budget.attempt(() => {
      const root = bdds.of(literal);
      return known.get(root) ?? within(at(root).part, root, [], []);
    });
  };

  const verdicts = new Map<Literal, boolean>();
  answers.forEach(({ values, holds }, done) => {
    context.poll(20);
    if (done % 1000 === 0) context.detail = () => `${done} of ${answers.length} answers`;
    const isFound = verdicts.get(holds) ?? holdsInSomeRepair(possible ? holds : not(holds));
    if (isFound === undefined)
      throw new TooLargeNatively(
        "one of this query's answers depends on too many tuples that a repair may change",
        query.goals[0].span,
      );
    verdicts.set(holds, isFound);
    if (isFound === possible) onAnswer(values);
  });
}
