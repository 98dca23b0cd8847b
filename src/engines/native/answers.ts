/**
 * Consistent answers without listing repairs. An answer is possible if some repair keeps one of its witnesses, and
 * certain unless some repair breaks them all.
 */
import { sortUnique } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import type { Value } from "../../model/values.js";
import { isFlat } from "../plan/plan.js";
import { criterionOf, type Problem } from "../problem.js";
import type { Space } from "../space.js";
import { AnswerRules } from "./answer-rules.js";
import { Twins } from "../plan/twins.js";
import { Lineage } from "../provenance/witnesses.js";
import { RepairTester } from "./repair-tester.js";

/** Verdicts are remembered for witnesses that take fewer characters to spell. Long lists seldom come again. */
const LONGEST_KEY = 200;

/** Passes each answer to `onAnswer` as soon as it is decided. Pre: there is a repair. */
export function monotoneAnswers(
  problem: Problem,
  space: Space,
  possible: boolean,
  onAnswer: (answer: Value[]) => void,
  context: Context,
): void {
  const query = problem.query!;
  const tester = new RepairTester(space, problem, context);
  context.stage("merge rows");
  const twins =
    context.shortcuts.mergeRows && query.unit === "tuple"
      ? new Twins(query, context, (tuple) => (tester.vertex(tuple) ?? -1) + 1)
      : new Twins();
  const lineage = new Lineage(query, twins.rowsOf, context);
  context.stage("solve");
  const decider = new Decider(tester, possible, problem.semantics !== "cardinality" && !criterionOf(problem.semantics));
  lineage.answers.forEach(({ values, node }, done) => {
    context.poll(20);
    if (done % 1000 === 0) context.detail = () => `${done} of ${lineage.answers.length} answers`;
    const holds = isFlat(query)
      ? decider.byWitnesses(lineage.rulesOf(node))
      : decider.byCircuit(new AnswerRules(lineage, node, context));
    if (holds) onAnswer(values);
  });
}

class Decider {
  private readonly verdicts = new Map<string, boolean>();

  /** With `allRepairsCount`, every item of a conflict is deleted by some repair. */
  constructor(
    private readonly tester: RepairTester,
    private readonly possible: boolean,
    private readonly allRepairsCount: boolean,
  ) {}

  /** The part of a witness that some conflict puts at risk. */
  private atRisk(items: Item[]): number[] {
    const vertices: number[] = [];
    for (const item of items) {
      const v = this.tester.vertex(item);
      if (v !== undefined) vertices.push(v);
    }
    vertices.length = sortUnique(vertices, vertices.length);
    return vertices;
  }

  byWitnesses(all: Item[][]): boolean {
    const witnesses = all.map((items) => this.atRisk(items));
    if (witnesses.some((witness) => witness.length === 0)) return true;
    // Section 4.3's shortcut. It needs a single witness, which projection does not guarantee.
    if (!this.possible && this.allRepairsCount && witnesses.length === 1) return false;
    const key = witnesses.join(" ");
    let verdict = this.verdicts.get(key);
    if (verdict === undefined) {
      verdict = this.possible
        ? witnesses.some((keep) => this.tester.find({ keep }))
        : !this.tester.find({ hit: witnesses });
      if (key.length < LONGEST_KEY) this.verdicts.set(key, verdict);
    }
    return verdict;
  }

  /** Witnesses are found on demand. */
  byCircuit(circuit: AnswerRules): boolean {
    const vertices = circuit.items.map((item) => this.tester.vertex(item));
    const watched = this.atRisk(circuit.items);
    const witnessAvoiding = (deleted: number[]): number[] | undefined => {
      const gone = new Set<number | undefined>(deleted);
      const witness = circuit.conflictAvoiding([...vertices.keys()].filter((v) => gone.has(vertices[v])));
      return witness && this.atRisk(witness.map((v) => circuit.items[v]));
    };
    if (witnessAvoiding(watched)) return true;
    return this.possible ? this.someRepairKeepsOne(witnessAvoiding) : this.noRepairBreaksAll(witnessAvoiding, watched);
  }

  private noRepairBreaksAll(witnessAvoiding: (deleted: number[]) => number[] | undefined, watched: number[]): boolean {
    for (const hit: number[][] = []; ;) {
      const repair = this.tester.find({ hit }, watched);
      const survivor = repair && witnessAvoiding(repair);
      if (!survivor) return !repair;
      hit.push(survivor);
    }
  }

  /** Where no repair keeps a witness, split the repairs by the first of its vertices that they delete. */
  private someRepairKeepsOne(witnessAvoiding: (deleted: number[]) => number[] | undefined): boolean {
    const open = [{ deleted: [] as number[], keep: [] as number[] }];
    for (let branch; (branch = open.pop());) {
      const { deleted, keep } = branch;
      const witness = this.tester.find({ hit: deleted.map((v) => [v]), keep }) && witnessAvoiding(deleted);
      if (witness && this.tester.find({ keep: witness })) return true;
      witness?.forEach((v, at) => open.push({ deleted: [...deleted, v], keep: [...keep, ...witness.slice(0, at)] }));
    }
    return false;
  }
}
