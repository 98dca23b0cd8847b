/** Works out how a delimited file is laid out: its delimiter, and where its header and data start. */
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import type { Source } from "../../base/diagnostics/source.js";
import type { TableOptions } from "../../base/types.js";
import { readRecords, type Dialect } from "./records.js";
import { foldName, tidy, type Expectation } from "./table.js";

export interface Layout extends Dialect {
  header?: string[];
  width: number;
  dataStart: number;
}

interface Sampled {
  fields: string[];
  start: number;
  end: number;
}

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_ROWS = 60;

const filled = (fields: string[]): number => fields.filter((field) => field.trim() !== "").length;

/** A wrong delimiter can look like bad quoting, so that is an error only once the delimiter is `settled`. */
function sample(source: Source, from: number, dialect: Dialect, settled = false): Sampled[] {
  const records: Sampled[] = [];
  const keep = (fields: string[], start: number, end: number): unknown =>
    filled(fields) > 0 && records.push({ fields, start, end });
  try {
    readRecords(source, from, dialect, keep, SAMPLE_ROWS);
  } catch (error) {
    if (settled && records.length === 0) throw error;
  }
  return records;
}

function namesFound(fields: string[], names: string[]): number {
  const present = new Set(fields.map(foldName));
  return new Set(names.map(foldName).filter((name) => present.has(name))).size;
}

/** The first record that is not a title: the one with the expected names, or else the first with two cells. */
function firstOfTable(records: Sampled[], { declared, mentioned }: Expectation): number {
  const wide = records.findIndex(({ fields }) => fields.length > 1 && (filled(fields) > 1 || fields[0].trim() === ""));
  const names = declared ?? mentioned;
  const scores = records.slice(0, 10).map(({ fields }) => namesFound(fields, names));
  const best = Math.max(0, ...scores);
  const named = scores.indexOf(best);
  // Without a header, a short first row may be data, and is never dropped.
  if (declared) return best === declared.length ? named : 0;
  const onlyTitlesAbove = records
    .slice(0, named)
    .every(({ fields }) => filled(fields) < Math.max(2, filled(records[named].fields)));
  return best > 0 && onlyTitlesAbove ? named : Math.max(0, wide);
}

function chooseDelimiter(source: Source, from: number, quoting: boolean, expected: Expectation): string {
  const scored = DELIMITERS.map((delimiter) => {
    const records = sample(source, from, { delimiter, quoting });
    const table = records.slice(firstOfTable(records, expected));
    const first = table[0]?.fields ?? [];
    const regular = table.filter(({ fields }) => fields.length === first.length).length / Math.max(1, records.length);
    const fits = expected.declared
      ? Number(first.length === expected.declared.length)
      : namesFound(first, expected.mentioned);
    return {
      delimiter,
      width: first.length,
      fits,
      regular: first.length > 1 ? regular : 0,
      start: table[0]?.start ?? from,
    };
  }).sort((a, b) => b.fits - a.fits || b.regular - a.regular || b.width - a.width);
  const [best, next] = scored;
  if (best.width > 1 && best.fits === next.fits && best.regular === next.regular && best.width === next.width) {
    const message = `both ${JSON.stringify(best.delimiter)} and ${JSON.stringify(next.delimiter)} could separate the columns`;
    throw refusal(message, "choose one with --delimiter", { source, start: best.start, end: best.start + 1 });
  }
  return best.delimiter;
}

function isHeader(first: Sampled, source: Source, declared: string[]): boolean {
  const matches = namesFound(first.fields, declared);
  const inPlace = declared.every((name, at) => foldName(name) === foldName(first.fields[at] ?? ""));
  if (inPlace || matches * 2 < declared.length) return inPlace;
  const message = "this row has some of the names in #relation, so it could be a header or data";
  throw refusal(message, "say which with --header yes or --header no", { source, ...first });
}

export function findLayout(
  source: Source,
  facts: boolean,
  options: TableOptions,
  expected: Expectation,
  problems: Problems,
): Layout {
  let from = options.skip ? source.line(options.skip + 1).start : 0;
  const separatorLine = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n|$)/i.exec(source.text.slice(from, from + 200));
  from += separatorLine?.[0].length ?? 0;
  const quoting = !facts;
  const delimiter =
    options.delimiter ?? separatorLine?.[1] ?? (facts ? "\t" : chooseDelimiter(source, from, quoting, expected));
  const records = sample(source, from, { delimiter, quoting }, true);
  const headerless = options.header === false || (facts && options.header === undefined);
  const titles = options.skip !== undefined || headerless ? 0 : firstOfTable(records, expected);
  const first = records.at(titles);
  if (!first) {
    if (expected.declared) return { delimiter, quoting, width: expected.declared.length, dataStart: from };
    throw refusal("the table is empty", "give it a header row, or name its columns with #relation", source.line(1));
  }
  if (titles > 0) {
    const message = `the table starts on line ${source.locate(first.start).line}; the text above it is taken as a title`;
    problems.warn({ source, ...records[0] }, message, "if it is not, give --skip 0");
  }
  const hasHeader =
    !headerless && (options.header ?? (!expected.declared || isHeader(first, source, expected.declared)));
  const width = first.fields.length;
  if (!hasHeader) return { delimiter, quoting, width, dataStart: from };
  return { delimiter, quoting, width, header: first.fields.map(tidy), dataStart: first.end };
}
