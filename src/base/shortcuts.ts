import { COUNTING } from "./shortcuts/counting.js";
import { OPTIMUM } from "./shortcuts/optimum.js";
import { PLANNING } from "./shortcuts/planning.js";
import { RANKING } from "./shortcuts/ranking.js";
import { RECURSION } from "./shortcuts/recursion.js";

/** Each of these only makes work faster. Tests switch them off, or force them on, and compare. */
export const DEFAULT_SHORTCUTS = { ...PLANNING, ...RANKING, ...OPTIMUM, ...RECURSION, ...COUNTING };

export type Shortcuts = typeof DEFAULT_SHORTCUTS;
