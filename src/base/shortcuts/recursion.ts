export const RECURSION = {
  /** Minimum cuts for linear conflicts and for reachability, and flow relaxations for graphs. */
  flows: true,
  /** Prune a circuit, fold its read-once formulas, and split it into independent cores. */
  simplifyCircuits: true,
  /** The arcs that the search for one vertex's cut may first look at. It grows in rounds, so that no hard vertex holds up the rest. */
  cutEffort: 200_000,
};
