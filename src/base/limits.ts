/** The stated size limits. docs/limits.md lists them for users. */
export const LIMITS = {
  specificationBytes: 32 * 2 ** 20,
  /** Places in a table are 32-bit integers. */
  tableBytes: 2000 * 2 ** 20,
  columns: 1000,
  bodyLiterals: 200,
  hyperedgeSize: 1000,
  /** That the header of a PACE file may declare. */
  vertices: 5_000_000,
  nesting: 16,
  jsonNesting: 200,
  /** In levels of the parser's tree, of which an operator takes two and a subquery about five. */
  sqlNesting: 1000,
  sqlConditions: 1000,
  sqlRules: 50_000,
  exponent: 1000,
  /** Of a number that a rule works out. */
  digits: 2500,
  /** Of a symbol that Soufflé's `cat` puts together. */
  symbolLength: 20_000,
  diagnostics: 100,
  /** In all the contingency sets of one ranking together. */
  contingencyIds: 20_000_000,
  /** The default of `--max-witnesses`. */
  witnesses: 5_000_000,
  /** The default of `--limit`. */
  listedSets: 1000,
  /** The sum of all weights, which must stay within the 32-bit integers of clingo and of our own arrays. */
  weight: 1e9,
} as const;
