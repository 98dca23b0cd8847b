export const OPTIMUM = {
  /** Unit, subsumption and domination reductions. */
  reductions: true,
  /** Work allowed to our branch and bound on one kernel before it is left to the solver threads. */
  branchingWork: 400_000_000,
  /** The search that is made for graphs. */
  coverSearch: true,
  /** The search that is made for small sparse hypergraphs. */
  priceSearch: true,
};
