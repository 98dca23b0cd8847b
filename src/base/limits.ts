/** The stated size limits. docs/limits.md lists them for users. */
export const LIMITS = {
  specificationBytes: 32 * 2 ** 20,
  tableBytes: 400 * 2 ** 20,
  columns: 1000,
  bodyLiterals: 200,
  hyperedgeSize: 1000,
  nesting: 16,
  exponent: 1000,
  diagnostics: 100,
  /** In all the contingency sets of one ranking together. */
  contingencyIds: 20_000_000,
  /** The default of `--max-witnesses`. */
  witnesses: 5_000_000,
  /** The default of `--limit`. */
  listedSets: 1000,
} as const;
