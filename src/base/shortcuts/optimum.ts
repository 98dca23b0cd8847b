export const OPTIMUM = {
  /** Unit, subsumption and domination reductions. */
  reductions: true,
  /** Work allowed to our branch and bound on one kernel before HiGHS takes over. */
  branchingWork: 400_000_000,
};
