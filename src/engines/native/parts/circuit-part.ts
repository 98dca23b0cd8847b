/** The repairs of an answer whose conflicts are too many to list. Each core of its circuit gets the method that suits it. */
import { Budget } from "../../../base/budget.js";
import { range } from "../../../base/collections/int-list.js";
import type { Context } from "../../../base/context.js";
import { failure } from "../../../base/diagnostics/problems.js";
import { asNetwork } from "../../../algorithms/circuit/as-network.js";
import { expandProgram } from "../../../algorithms/circuit/expand.js";
import { FormulaRepairs } from "../../../algorithms/circuit/formula-repairs.js";
import type { HornProgram } from "../../../algorithms/circuit/horn.js";
import { components } from "../../../algorithms/hypergraph/components.js";
import { Hypergraph } from "../../../algorithms/hypergraph/hypergraph.js";
import type { Optimiser } from "../../../algorithms/hitting-set/optimise/optimiser.js";
import type { Item } from "../../../model/database.js";
import type { Part } from "../../part.js";
import type { Strategy } from "../../problem.js";
import type { AnswerRules } from "../answer-rules.js";
import { ExplicitPart } from "../../parts/explicit-part.js";
import { FormulaPart } from "./formula-part.js";
import { HornPart } from "./horn-part.js";
import { ImplicitFinder } from "../../parts/implicit-finder.js";
import { NetworkPart } from "./network-part.js";

function coreParts(
  program: HornProgram,
  weights: Int32Array,
  { coreWork, networkWork }: Strategy,
  optimiser: Optimiser,
  context: Context,
): { part: Part; vertices: number[] }[] {
  const { flows } = context.shortcuts;
  const network = flows ? asNetwork(program, weights, context) : undefined;
  const conflicts = expandProgram(program, new Budget(network ? networkWork : coreWork), context);
  context.choose(conflicts ? "core expanded into conflicts" : network ? "core cut by flows" : "core searched");
  if (conflicts)
    return components(Hypergraph.of(weights, conflicts)).map(({ graph, vertices }) => ({
      part: new ExplicitPart(graph, () => 0, optimiser, context),
      vertices,
    }));
  const finder = new ImplicitFinder(weights, program.conflictAvoiding, optimiser, context);
  const part = network ? new NetworkPart(network, finder, context) : new HornPart(program, weights, finder);
  return [{ part, vertices: range(program.n) }];
}

/** Gives each part's items by vertex. `weights` are those of the circuit's items. */
export function circuitParts(
  circuit: AnswerRules,
  weights: Int32Array,
  strategy: Strategy,
  optimiser: Optimiser,
  context: Context,
): Map<Part, Item[]> {
  const { formulas, cores } = circuit.decomposition();
  const ways = new FormulaRepairs(formulas, weights, context);
  const parts = new Map<Part, Item[]>();
  for (const { program, roots } of cores) {
    context.count("gates left", program.rules.length);
    const coreWeights = new Int32Array(roots.map((root) => ways.least[root]));
    // The limit on weights counts a tuple once, but a formula may hold several of its cells.
    if (roots.some((root, v) => ways.least[root] !== coreWeights[v]))
      throw failure("limit", "the weights of these cells add up to over 32 bits", "scale them down");
    for (const { part: core, vertices } of coreParts(program, coreWeights, strategy, optimiser, context)) {
      const own = vertices.map((v) => roots[v]);
      const part = new FormulaPart(core, own, ways, context);
      parts.set(
        part,
        part.leaves.map((leaf) => circuit.items[leaf]),
      );
    }
  }
  return parts;
}
