/** What the library takes as a specification. */

export type Cell = string | number | bigint | boolean | Date | null | undefined;
export type Row = Readonly<Record<string, Cell>> | readonly Cell[];

/** How to read tables. Whatever is left out is detected. */
export interface TableOptions {
  delimiter?: string;
  encoding?: string;
  header?: boolean;
  /** Lines above the table. */
  skip?: number;
  /** Spellings of null besides the empty cell. */
  nulls?: readonly string[];
  decimal?: "." | ",";
  dates?: "dmy" | "mdy" | "ymd";
}

/** All the parts together form one specification. */
export interface Specification {
  /** Statements in the `.dl` language. */
  text?: string;
  /** The folder that `#input` paths in `text` start from. The default is the working folder. */
  directory?: string;
  /** Files of any kind that the command line takes. */
  files?: readonly string[];
  /** Rows by table name. The first row of `staff` has the id `staff#1`. */
  tables?: Readonly<Record<string, readonly Row[]>>;
  tableOptions?: TableOptions;
}
