/** clingo on a hypergraph that is already at hand. */
import type { Context } from "../../base/context.js";
import type { Hypergraph } from "../../algorithms/hypergraph/hypergraph.js";
import type { Criterion, PriorityOrder } from "../../algorithms/hitting-set/list/priorities.js";
import type { SolverLiteral } from "../../solvers/clingo.js";
import { AspFinder } from "./finder.js";
import { criterionFiles, groundRepairs, OBJECTIVE, sessionWith } from "./encodings.js";

export function groundFinder(
  graph: Hypergraph,
  context: Context,
  preferred?: { order: PriorityOrder; criterion: Criterion },
): AspFinder {
  const files = ["hitting-sets", ...OBJECTIVE, ...(preferred ? criterionFiles(preferred.criterion) : [])];
  const priorities = preferred?.order.better.flatMap((others, v) => others.map((u) => `prefer(${u},${v}).`)) ?? [];
  const weights = Array.from(graph.weights, (weight, v) => (weight === 1 ? "" : `weight(${v},${weight}).`));
  const session = sessionWith([groundRepairs(graph.edges()), ...priorities, ...weights], files, context);
  const never = session.guard();
  session.clause([-never]);
  const deleted = new Array<SolverLiteral>(graph.n).fill(never);
  for (const { literal, args } of session.atoms("del", 1)) deleted[Number(args)] = literal;
  return new AspFinder(session, { deleted, weights: graph.weights, minimal: true });
}
