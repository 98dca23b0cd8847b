/** Whether some repair weighs at most so much. It searches only as far as the bounds leave that open. */
import { Budget } from "../../base/budget.js";
import type { Context } from "../../base/context.js";
import { ExplicitPart } from "../../engines/parts/explicit-part.js";
import type { Part } from "../../engines/part.js";
import type { Space } from "../../engines/space.js";

/** In looks at the clock. Only an explicit part can take up a search again after it was cut. */
const SHORT_SEARCH = 500;

export interface RepairSize {
  /** Infinity if there is no repair. */
  atLeast: number;
  atMost: number;
}

/** Post: `atMost <= allow` or `atLeast > allow`. */
export function sizeAgainst(allow: number, space: Space, context: Context): RepairSize {
  if (space.unrepairable) return { atLeast: Infinity, atMost: Infinity };
  const parts = space.partsBySize();
  const lowerOf = ({ bounds }: Part): number => Math.max(1, bounds.optimumLower);
  // The cap keeps the sum finite, and on the same side of the allowance.
  const upperOf = ({ bounds }: Part): number => Math.min(bounds.optimumUpper, allow + 1);
  const sum = (of: (part: Part) => number): number => parts.reduce((total, part) => total + of(part), 0);
  let [lower, upper] = [sum(lowerOf), sum(upperOf)];
  /** `step` is told the most that the part may weigh if the others weigh their least, and if they weigh their most. */
  const tighten = (step: (part: Part, cutoff: number, enough: number) => void): void => {
    for (const part of parts) {
      if (lower > allow || upper <= allow) return;
      const [othersLower, othersUpper] = [lower - lowerOf(part), upper - upperOf(part)];
      step(part, allow - othersLower, allow - othersUpper);
      [lower, upper] = [othersLower + lowerOf(part), othersUpper + upperOf(part)];
    }
  };
  tighten((part) => part.estimate([]));
  const estimated = { atLeast: lower, atMost: sum(({ bounds }) => bounds.optimumUpper) };
  const search = (part: Part, cutoff: number, enough: number, looks = Infinity): void => {
    const { bounds } = part;
    bounds.enough = enough;
    const budget = Budget.until(() => bounds.optimumUpper <= enough || --looks < 0);
    context.within(budget, () => part.optimise(cutoff));
  };
  // A little gained in each of several hard parts may do, where the optimum of the first is out of reach.
  if (parts.filter(({ bounds }) => bounds.isOptimumOpen(Infinity)).length > 1)
    tighten((part, cutoff, enough) => part instanceof ExplicitPart && search(part, cutoff, enough, SHORT_SEARCH));
  tighten(search);
  // How far a search got before it was cut can depend on timing, so only its verdict is told.
  return upper <= allow
    ? { ...estimated, atMost: Math.min(estimated.atMost, allow) }
    : { ...estimated, atLeast: Math.max(estimated.atLeast, allow + 1) };
}
