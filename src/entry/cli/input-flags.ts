/** The flags that say how to read the files. Every command takes them. */
import type { TableOptions } from "../../base/types.js";
import type { Input } from "../../spec/read/files.js";
import { option, type OptionSpecs } from "../../tasks/pipeline/options.js";

export interface InputFlags extends Omit<TableOptions, "nulls"> {
  fd?: string[];
  key?: string[];
  null?: string[];
}

export const INPUT_FLAGS: OptionSpecs = {
  fd: option("--fd <dependency>", 'a functional dependency, as in "zip -> city" (repeat it)', "texts"),
  key: option("--key <columns>", "a key (repeat it)", "texts"),
  delimiter: option("--delimiter <character>", "of tables (default: detected)", "text"),
  encoding: option("--encoding <name>", "of tables (default: detected)", "text"),
  header: option("--header <yes|no>", "whether tables have a header row", "text"),
  skip: option("--skip <lines>", "lines above each table", "text"),
  null: option("--null <text>", "a spelling of null besides the empty cell (repeat it)", "texts"),
  decimal: option("--decimal <mark>", "the decimal mark of tables, . or ,", "text"),
  dates: option("--dates <order>", "dmy, mdy or ymd", "text"),
};

export function inputOf(
  files: string[],
  { fd, key, delimiter, encoding, header, skip, null: nulls, decimal, dates }: InputFlags,
): Input {
  return { files, fds: fd, keys: key, tableOptions: { delimiter, encoding, header, skip, nulls, decimal, dates } };
}
