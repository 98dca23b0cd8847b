export const RECURSION = {
  /** Minimum cuts for linear conflicts and for reachability, and flow relaxations for graphs. */
  flows: true,
  /** Prune a circuit, fold its read-once formulas, and split it into independent cores. */
  simplifyCircuits: true,
};
