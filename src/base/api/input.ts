/** What the library takes as a specification. */

export type Cell = string | number | bigint | boolean | Date | null | undefined;
export type Row = Readonly<Record<string, Cell>> | readonly Cell[];

/** How to read tables. Whatever is left out is detected. */
export interface TableOptions {
  delimiter?: string;
  encoding?: string;
  header?: boolean;
  /** How a quote inside a quoted cell is written: `""` or `\"`. With `none`, a quote is an ordinary character. */
  quotes?: "double" | "backslash" | "none";
  /** Whether each row starts with a name that the header has no cell for, as R writes them. */
  rownames?: boolean;
  /** Lines above the table. */
  skip?: number;
  /** Lines below the table, such as totals. Blank ones do not count. */
  footer?: number;
  /** Spellings of null besides the empty cell. */
  nulls?: readonly string[];
  decimal?: "." | ",";
  dates?: "dmy" | "mdy" | "ymd";
  /** Of timestamps that name none: `UTC`, an offset such as `+01:00`, or a name such as `Europe/Oslo`. */
  timezone?: string;
  /** Whether comparisons ignore letter case. The default is `exact`, but `ignore` in HoloClean's constraints. */
  case?: "exact" | "ignore";
  /** Columns to keep as they are written, like `#text`: `"zip"`, or `"staff: zip"` where there are several tables. */
  text?: readonly string[];
  /** With `infer`, the text in a database or a Parquet file is read like the cells of a CSV file. */
  types?: "keep" | "infer";
  /** Which table of a database, or which sheet of a workbook. */
  table?: string;
}

/** All the parts together form one specification. */
export interface Specification {
  /** Statements in the `.dl` language. */
  text?: string;
  /** The folder that `#input` paths in `text` start from. The default is the working folder. */
  directory?: string;
  /** The folder of a Soufflé program's fact files, like its `-F`. The default is `directory`. */
  facts?: string;
  /** Files of any kind that the command line takes. */
  files?: readonly string[];
  /** Rows by table name. The first row of `staff` has the id `staff#1`. */
  tables?: Readonly<Record<string, readonly Row[]>>;
  tableOptions?: TableOptions;
  /** A PostgreSQL database, as `postgresql://user@host/name`. Like a database among `files`, it offers its tables. */
  db?: string;
  /** Adds the keys, foreign keys, `NOT NULL` and `CHECK` constraints of the databases' schemas. */
  declared?: boolean;
  /** The query, in SQL. It replaces any other. */
  sql?: string;
}
