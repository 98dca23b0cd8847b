/** The flags that say how to read the files. Every command takes them. */
import type { TableOptions } from "../../base/types.js";
import type { Input } from "../../lang/files.js";
import { option, type OptionSpec, type OptionSpecs } from "../../tasks/pipeline/options.js";

export interface InputFlags extends Omit<TableOptions, "nulls"> {
  sql?: string;
  fd?: string[];
  key?: string[];
  foreign?: string[];
  null?: string[];
  db?: string;
  facts?: string;
  declared?: boolean;
}

/** By the name of the table option that each sets. */
const TABLE_FLAGS: Record<keyof TableOptions, OptionSpec> = {
  delimiter: option("--delimiter <character>", "of tables (default: detected)", "text"),
  encoding: option("--encoding <name>", "of tables (default: detected)", "text"),
  header: option("--header <yes|no>", "whether tables have a header row", "text"),
  quotes: option("--quotes <style>", "double, backslash or none (default: detected)", "text"),
  rownames: option("--rownames <yes|no>", "whether rows start with a name that has no header", "text"),
  skip: option("--skip <lines>", "lines above each table", "text"),
  footer: option("--footer <lines>", "lines below each table, such as totals", "text"),
  nulls: option("--null <text>", "a spelling of null besides the empty cell (repeat it)", "texts"),
  decimal: option("--decimal <mark>", "the decimal mark of tables, . or ,", "text"),
  dates: option("--dates <order>", "dmy, mdy or ymd", "text"),
  timezone: option("--timezone <zone>", "of timestamps that name none", "text"),
  case: option("--case <exact|ignore>", "how letter case is compared", "text"),
  text: option("--text <columns>", "columns to keep as they are written (repeat it)", "texts"),
  types: option("--types <keep|infer>", "infer reads a database's text as if it were in a CSV file", "text"),
  table: option("--table <name>", "the table of a database, or the sheet of a workbook", "text"),
};

export const INPUT_FLAGS: OptionSpecs = {
  sql: option("--sql <query>", "the query, as a SELECT statement", "text"),
  fd: option("--fd <dependency>", 'a functional dependency, as in "zip -> city" (repeat it)', "texts"),
  key: option("--key <columns>", "a key (repeat it)", "texts"),
  foreign: option("--foreign <key>", 'a foreign key, as in "order: customer -> customer: id" (repeat it)', "texts"),
  facts: option("--facts <dir>", "the folder of a Soufflé program's fact files", "text"),
  db: option("--db <address>", "a PostgreSQL database, as postgresql://user@host/name", "text"),
  declared: option("--declared", "add the constraints of the databases' schemas"),
  ...TABLE_FLAGS,
};

/** A batch record holds these fields, in this order. */
export function inputOf(flags: InputFlags): Omit<Input, "files"> {
  const given = { ...flags, nulls: flags.null };
  const names = Object.keys(TABLE_FLAGS) as (keyof TableOptions)[];
  const tableOptions = Object.fromEntries(names.map((name) => [name, given[name]]));
  const { sql, fd: fds, key: keys, foreign: foreignKeys, db, declared, facts } = flags;
  return { sql, fds, keys, foreignKeys, db, declared, facts, tableOptions };
}
