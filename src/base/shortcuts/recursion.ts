export const RECURSION = {
  /** Minimum cuts for linear conflicts, and flow relaxations for graphs. */
  flows: true,
};
