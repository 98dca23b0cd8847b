/** The repairs of an answer whose conflicts are too many to list. */
import type { Context } from "../../../base/context.js";
import type { Optimiser } from "../../../hitting/optimise/optimiser.js";
import { FinderPart } from "../../finder-part.js";
import type { Part } from "../../part.js";
import type { Circuit } from "../circuit.js";
import { ImplicitFinder } from "./implicit-finder.js";

export function circuitPart(circuit: Circuit, weights: Int32Array, optimiser: Optimiser, context: Context): Part {
  const finder = new ImplicitFinder(
    weights,
    circuit.conflictAvoiding,
    optimiser,
    context,
    context.shortcuts.flows ? circuit.cutModel(weights) : undefined,
  );
  return new FinderPart(weights, finder);
}
