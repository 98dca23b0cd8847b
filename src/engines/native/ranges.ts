/**
 * Compiles what a group's aggregates can come to into an AND/OR graph, as a d-DNNF compiler would (Darwiche 2004): it
 * propagates constraints, splits into independent components, branches, and caches the components. Under a key, each
 * component is one key's rows, and the graph is flat.
 */
import { ALL, NONE, type Bdd } from "../../algorithms/bdd/bdd.js";
import { branchVertex, eliminationRounds } from "../../algorithms/branch/order.js";
import { Splitter, type Edge } from "../../algorithms/branch/splitter.js";
import { not } from "../../algorithms/circuit/circuit.js";
import { Evaluation } from "../../algorithms/circuit/evaluation.js";
import { CircuitOptimiser } from "../../algorithms/linear/circuit-optimiser.js";
import type { Budget } from "../../base/budget.js";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { absolute } from "../../base/rational.js";
import type { Problem } from "../problem.js";
import type { Space } from "../space.js";
import type { Totals } from "../totals/cases.js";
import { GraphOutcomes, merged, type AndNode } from "../totals/frontier.js";
import { groundingIn } from "../totals/grounding.js";
import { accumulated, type Accumulator } from "../totals/accumulators.js";
import type { Group, GroupTotals } from "../totals/groups.js";
import { OracleOutcomes, type RepairOracle } from "../totals/oracle.js";
import type { RangeEngine } from "../totals/ranges.js";
import { RepairChoices, type Option } from "./repair-choices.js";

/** The work of looking at one term, and how often each may be looked at beyond a quarter of `bddWork`. A path needs about 100. */
const WORK = { step: 100, looksPerTerm: 300 };
/** The costs of an integer program must add up to a whole number that doubles hold. */
const MOST_COST = 2n ** 50n;

/** Where its condition holds, it adds the totals. A required one must hold. */
interface Term {
  totals: GroupTotals;
  isRequired: boolean;
}

/** By condition. */
type Terms = Map<Bdd, Term>;

/** Every way through the node has this cost, since dearer alternatives are dropped. */
interface Node extends AndNode {
  cost: number;
}

const NOTHING: Term = { totals: [], isRequired: false };

class OutcomeCompiler {
  private readonly splitter: Splitter;
  /** Components that add nothing to any total are the same for all groups. */
  private readonly shared = new Map<string, Node[]>();
  private own = new Map<string, Node[]>();
  private rounds = new Map<number, number>();
  private accumulators: Accumulator[] = [];
  private budget: Budget;

  constructor(
    private readonly choices: RepairChoices,
    private readonly context: Context,
  ) {
    this.splitter = new Splitter((this.budget = context.budget()));
  }

  compile({ accumulators }: Group): AndNode {
    const { choices, context } = this;
    const terms: Terms = new Map([[ALL, { ...NOTHING, totals: accumulators.map(({ base }) => base) }]]);
    accumulators.forEach((accumulator, at) =>
      accumulator.literals.forEach((literal, row) => {
        const bdd = choices.bdds.of(literal);
        const { totals } = getOrInsert(terms, bdd, () => ({ ...NOTHING, totals: accumulators.map(() => 0n) }));
        totals[at] = accumulated(accumulator, totals[at], accumulator.amounts[row]);
      }),
    );
    const units = [...terms.keys()].flatMap((own) => (own > ALL ? choices.unitsOf(own) : []));
    for (const bdd of choices.constraintsOf(units))
      terms.set(bdd, { ...(terms.get(bdd) ?? NOTHING), isRequired: true });
    [this.accumulators, this.own, this.rounds] = [accumulators, new Map(), new Map()];
    this.budget = context.budget(WORK.step * (context.shortcuts.bddWork / 4 + WORK.looksPerTerm * terms.size));
    return this.node(terms, new Map())!;
  }

  private given(terms: Terms, decided: Map<number, Option>): Terms {
    if (!this.budget.spend(WORK.step * terms.size)) this.choices.bdds.budget.giveUp();
    const left: Terms = new Map();
    for (const [condition, term] of terms) {
      const bdd = this.choices.given(condition, decided);
      const other = left.get(bdd);
      const totals = other && bdd !== NONE ? merged(this.accumulators, other.totals, term.totals) : term.totals;
      left.set(bdd, other ? { totals, isRequired: other.isRequired || term.isRequired } : term);
    }
    return left;
  }

  /** Undefined if the decisions break a constraint. */
  private node(before: Terms, decisions: Map<number, Option>): Node | undefined {
    const { choices } = this;
    let [terms, cost] = [before, 0];
    for (let decided = decisions; decided.size > 0;) {
      for (const option of decided.values()) cost += option.cost;
      terms = this.given(terms, decided);
      if (terms.get(NONE)?.isRequired) return undefined;
      decided = new Map();
      for (const [bdd, { isRequired }] of terms) {
        const forced = isRequired && bdd > ALL && choices.forcedBy(bdd);
        if (forced) decided.set(...forced);
      }
    }
    const node: Node = { totals: (terms.get(ALL) ?? NOTHING).totals, choices: [], cost };
    const conditions = new Map<Edge, Bdd>();
    for (const bdd of terms.keys()) if (bdd > ALL) conditions.set(choices.unitsOf(bdd), bdd);
    for (const edges of this.splitter.split([...conditions.keys()])) {
      const own = edges.map((edge) => conditions.get(edge)!);
      const alternatives = this.choice(new Map(own.map((bdd) => [bdd, terms.get(bdd)!])), edges);
      if (alternatives.length === 0) return undefined;
      node.cost += alternatives[0].cost;
      if (alternatives.some((one) => one.totals.length + one.choices.length > 0)) node.choices.push(alternatives);
    }
    return node;
  }

  private branch(terms: Terms, unit: number): Node[] {
    const nodes = this.choices.optionsOf(unit).flatMap((option) => this.node(terms, new Map([[unit, option]])) ?? []);
    const least = nodes.reduce((cost, node) => Math.min(cost, node.cost), Infinity);
    return nodes.filter(({ cost }) => cost === least);
  }

  /** The alternatives of one component, whose conditions have these units. */
  private choice(terms: Terms, edges: Edge[]): Node[] {
    if (edges.every((edge) => edge.length === 1)) return this.branch(terms, edges[0][0]);
    const spelled = Array.from(
      terms,
      ([bdd, { totals, isRequired }]) => `${bdd}${isRequired ? "!" : ":"}${totals.join()}`,
    );
    const key = spelled.sort().join(" ");
    const cache = [...terms.values()].some(({ totals }) => totals.length > 0) ? this.own : this.shared;
    return getOrInsert(cache, key, () => {
      const { rounds } = this;
      const seen = this.splitter.degrees(edges);
      if (!rounds.has(seen.vertices[0]))
        for (const entry of eliminationRounds(edges, this.budget)) rounds.set(...entry);
      const unit = branchVertex(seen, (own) => rounds.get(own));
      return this.branch(terms, unit);
    });
  }
}

/** For conflicts that are too tangled to compile: one integer program for each question. */
function programOracle(choices: RepairChoices, { accumulators }: Group, context: Context): RepairOracle {
  const { circuit } = choices;
  const elements = accumulators.flatMap(({ literals }) => literals);
  const required = choices.beingRepaired(elements);
  context.choose("ranges by integer programs");
  return {
    not,
    atLeast: (terms, bound) =>
      circuit.compare(
        terms.map(([literal]) => literal),
        terms.map(([, weight]) => weight),
        ">=",
        bound,
      ),
    best: (assumed, costs) => {
      if (costs.reduce((sum, [, cost]) => sum + absolute(cost), 0n) > MOST_COST) choices.bdds.budget.giveUp();
      const objective = costs.map(([literal, cost]) => [literal, Number(cost)] as const);
      const found = new CircuitOptimiser(circuit, [...required, ...assumed], [objective], context).solve();
      if (!found) return undefined;
      const evaluation = new Evaluation(circuit, elements);
      evaluation.setAll(found.variables, true);
      return evaluation.holds;
    },
  };
}

/** The budget is given up on the way where a part has too many repairs, and no conflicts. Pre: there is a repair. */
export function nativeRanges(
  problem: Problem,
  space: Space,
  totals: Totals,
  context: Context,
): RangeEngine & { budget: Budget } {
  const choices = new RepairChoices(space, problem, context);
  const compiler = new OutcomeCompiler(choices, context);
  const { circuit, changed } = choices;
  const { budget } = choices.bdds;
  let isTangled = false;
  return {
    budget,
    grounding: groundingIn({ circuit, changed, insertions: problem.plan.isGeneral }, problem.spec, totals, context),
    outcomesOf: (group) => {
      const root = isTangled ? undefined : budget.attempt(() => compiler.compile(group));
      if (root) return new GraphOutcomes(root, group.accumulators, context);
      isTangled = true;
      return new OracleOutcomes(programOracle(choices, group, context), group.accumulators);
    },
  };
}
