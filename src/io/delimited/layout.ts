/** Works out how a delimited file is laid out: its delimiter, and where its header and data start. */
import { WhydlError } from "../../base/diagnostics/error.js";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import type { TableOptions } from "../../base/types.js";
import type { ByteSource } from "../bytes/byte-source.js";
import { countTitles, filled, namesFound, SAMPLED_ROWS, startsWithHeader, warnOfTitles } from "../header.js";
import { tidy, type Expectation } from "../table.js";
import { findMargins, type Margins, type Sampled } from "./margins.js";
import { CellScanner, type CsvDialect } from "./records.js";

export interface Layout extends CsvDialect, Margins {
  header?: string[];
  dataStart: number;
}

const DELIMITERS = [",", ";", "\t", "|"];
/** A short text may stand within nearly every cell, so the search for it as a whole one gives up. */
const MOST_HITS = 100_000;

/** A wrong delimiter can look like bad quoting, so that is an error only once the delimiter is `settled`. */
function sample(source: ByteSource, from: number, dialect: CsvDialect, settled = false): Sampled[] {
  const scanner = new CellScanner(source, dialect);
  const records: Sampled[] = [];
  try {
    for (let at = from; at < source.bytes.length && records.length < SAMPLED_ROWS;) {
      const { fields, start, end } = scanner.record(at);
      const texts = fields.map(({ text }) => text);
      if (filled(texts) > 0) records.push({ fields: texts, quoted: fields.map(({ quoted }) => quoted), start, end });
      at = end;
    }
  } catch (error) {
    if (!(error instanceof WhydlError) || (settled && records.length === 0)) throw error;
  }
  return records;
}

const cellsOf = (records: Sampled[]): string[][] => records.map(({ fields }) => fields);

function chooseDelimiter(
  source: ByteSource,
  from: number,
  quotes: CsvDialect["quotes"],
  expected: Expectation,
): string {
  const { declared, mentioned } = expected;
  const score = (
    delimiter: string,
  ): { delimiter: string; width: number; fits: number; regular: number; first?: Sampled } => {
    const records = sample(source, from, { delimiter, quotes });
    const table = records.slice(countTitles(cellsOf(records), {}, expected));
    const cells = table[0]?.fields ?? [];
    const regular = table.filter(({ fields }) => fields.length === cells.length).length / Math.max(1, records.length);
    const fits = declared
      ? Number(cells.length >= declared.length && filled(cells.slice(declared.length)) === 0)
      : namesFound(cells, mentioned);
    return { delimiter, width: cells.length, fits, regular: cells.length > 1 ? regular : 0, first: table[0] };
  };
  const [best, next] = DELIMITERS.map(score).sort(
    (a, b) => b.fits - a.fits || b.regular - a.regular || b.width - a.width,
  );
  if (best.width > 1 && best.fits === next.fits && best.regular === next.regular && best.width === next.width) {
    const message = `both ${JSON.stringify(best.delimiter)} and ${JSON.stringify(next.delimiter)} could separate the columns`;
    throw refusal(message, "choose one with --delimiter", source.at(best.first!.start));
  }
  if (best.width > 1) return best.delimiter;
  // Spaces are common inside cells, so they separate columns only where nothing else makes sense of the file.
  const spaced = score(" ");
  const needsSpaces = spaced.fits > best.fits || spaced.first?.quoted.every(Boolean);
  return spaced.width > 1 && needsSpaces ? " " : best.delimiter;
}

/** Whether `text` stands as a whole cell after `from`. */
function holdsCell({ bytes }: ByteSource, from: number, delimiter: string, text: string): boolean {
  const edges = Buffer.from(`${delimiter}"\r\n`);
  const cell = Buffer.from(text);
  const isEdge = (at: number): boolean => at >= bytes.length || edges.includes(bytes[at]);
  let at = bytes.indexOf(cell, from);
  for (let hits = 0; at >= 0 && hits < MOST_HITS; hits++, at = bytes.indexOf(cell, at + 1))
    if (isEdge(at - 1) && isEdge(at + cell.length)) return true;
  return false;
}

export function findLayout(
  source: ByteSource,
  quotes: CsvDialect["quotes"],
  options: TableOptions,
  expected: Expectation,
  problems: Problems,
): Layout {
  let from = source.line((options.skip ?? 0) + 1).start;
  const separatorLine = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n|$)/i.exec(source.bytes.toString("utf8", from, from + 200));
  from += Buffer.byteLength(separatorLine?.[0] ?? "");
  const delimiter = options.delimiter ?? separatorLine?.[1] ?? chooseDelimiter(source, from, quotes, expected);
  const records = sample(source, from, { delimiter, quotes }, true);
  const titles = countTitles(cellsOf(records), options, expected);
  const [first, ...below] = records.slice(titles);
  const plain = { delimiter, quotes, dataStart: from };
  if (!first) {
    const width = expected.declared?.length;
    if (width !== undefined) return { ...plain, width, leading: 0, trailing: 0 };
    throw refusal("the table is empty", "give it a header row, or name its columns with #relation", source.line(1));
  }
  if (titles > 0) warnOfTitles(source.at(records[0].start), source.at(first.start), problems);
  const opening = {
    first: first.fields,
    below: cellsOf(below),
    span: source.at(first.start),
    recurs: (text: string) => holdsCell(source, first.end, delimiter, text),
  };
  if (!(options.header ?? startsWithHeader(opening, expected, true, problems)))
    return { ...plain, ...findMargins(source, undefined, [first, ...below], delimiter, options, expected) };
  const margins = findMargins(source, first, below, delimiter, options, expected);
  return { ...plain, ...margins, header: first.fields.slice(0, margins.width).map(tidy), dataStart: first.end };
}
