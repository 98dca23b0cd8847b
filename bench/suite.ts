/** Each file in suites/ is one table of the benchmark, named after the file. */

export interface Bench {
  /** Writes a generated workload on first use, and gives its path. */
  fileOf(workload: string): string;
  scratch: string;
  /** The folder of the public data sets. Without it, the rows that need one are left out. */
  data?: string;
  /** For a long suite: which of its inputs to run, and whether to leave the peers out. */
  only?: RegExp;
  alone?: boolean;
}

export interface Suite {
  HEADER: string[];
  rows(bench: Bench): Iterable<string[]> | AsyncIterable<string[]>;
}
