/** Cells that every row has but that are no column: R's row names, and those after a trailing delimiter. */
import { refusal } from "../../base/diagnostics/problems.js";
import type { TableOptions } from "../../base/types.js";
import type { ByteSource } from "../bytes/byte-source.js";
import type { Expectation } from "../table.js";

export interface Sampled {
  fields: string[];
  quoted: boolean[];
  start: number;
  end: number;
}

/** Each record has `leading + width + trailing` cells. */
export interface Margins {
  leading: number;
  width: number;
  /** These are empty. */
  trailing: number;
}

/** Only what all sampled rows agree on is a margin. A row that differs is an error, since its cells may be shifted. */
export function findMargins(
  source: ByteSource,
  header: Sampled | undefined,
  rows: Sampled[],
  delimiter: string,
  { rownames }: TableOptions,
  { declared }: Expectation,
): Margins {
  const emptyFrom = (records: Sampled[], column: number): boolean =>
    records.every(({ fields }) => fields.slice(column).every((field) => field.trim() === ""));
  const all = header ? [header, ...rows] : rows;
  const leading = Number(rownames ?? 0);
  const cells = (rows[0]?.fields.length ?? all[0].fields.length + leading) - leading;
  const uniform = rows.every(({ fields }) => fields.length === leading + cells);
  const named = header?.fields.length ?? cells;
  let width = named;
  if (declared && declared.length < width && emptyFrom(all, leading + declared.length)) width = declared.length;
  else if (header && uniform && cells < width && emptyFrom([header], cells)) width = cells;

  if (cells <= width) return { leading, width, trailing: 0 };
  if (uniform && emptyFrom(rows, leading + width)) return { leading, width, trailing: cells - width };
  const names = rows.map(({ fields }) => fields[0]);
  if (!header || !uniform || rownames !== undefined || cells !== width + 1 || new Set(names).size < names.length)
    return { leading, width, trailing: named - width };
  // A decimal comma in each row makes one cell too many as well, so row names need more proof than that.
  const areCounted = delimiter !== "," && names.every((name, row) => name === String(row + 1)) && rows.length > 1;
  if (areCounted || all.every(({ quoted }) => quoted[0])) return { leading: 1, width, trailing: 0 };
  throw refusal(
    `${rows.length > 1 ? "every" : "this"} row has ${cells} cells, but the header has ${width}`,
    "if the first cell is the row's name, give --rownames yes; otherwise quote the cells that hold the delimiter",
    source.at(rows[0].start),
  );
}
