/** Lints for cells that a rule compares, but that could not be read as what their neighbours are. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Problems } from "../../base/diagnostics/problems.js";
import type { ColumnUse } from "../../model/table.js";
import { quote, type Values } from "../../model/values.js";
import { describe, localTexts, seen, type Cells } from "../../io/cells/cells.js";
import { monthNumber } from "../../io/cells/dates.js";
import type { JointReading, Reading } from "../../io/cells/interpret.js";
import { isMissingMarker } from "../../io/cells/markers.js";

interface Found {
  cells: Cells;
  code: number;
}

type Warn = (found: Found, cause: string, hint: string) => void;

const shown = ({ cells, code }: Found): string => quote(seen(cells, code));

const AS_TEXT = "if text order is meant, say so with #text or --text";
const AS_NULL = `if it stands for a missing value, name it with --null; ${AS_TEXT}`;
/** A number with something around it, a version, a range, or a length of time such as 9h30 or P9D. */
const MEASURE =
  /^(?:[^\p{L}\p{N}]{0,3}|[vV]|[A-Z]{1,3}\p{Sc} ?|PT?(?=\d+[YMWDHS])|\/Date\()\p{Nd}[\p{Nd}.,:/ -]*(?:[dhmxDHMW]T? ?\d+){0,3}[\p{L}°/%‰+.)" ]{0,12}$/u;
/** Part of a date or a time, in a cell that is neither as a whole. */
const CALENDAR =
  /\d:\d\d|[ /.'-](?:19|20)\d\d(?: ?\p{L}{1,4}\.?)?$|^(?:\p{L}{3}|[QH]\d)-\d\d$|^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?$/iu;
const MONTH_AND_DAY = /^(\p{L}{3,9})(?:\.? \d\d?(?:st|nd|rd|th)?)?$/u;

/** The first cell of each kind, and how many there are. Cells of no kind are left out. */
function census(
  readings: Reading[],
  kindOf: (text: string, at: number, code: number) => string | undefined,
): Map<string, Found & { count: number }> {
  const kinds = new Map<string, Found & { count: number }>();
  readings.forEach(({ cells, format }, at) => {
    if (cells.isText || format.ambiguous) return;
    cells.texts.forEach((text, code) => {
      const kind = text === undefined ? undefined : kindOf(text, at, code);
      if (kind !== undefined) getOrInsert(kinds, kind, () => ({ cells, code, count: 0 })).count++;
    });
  });
  return kinds;
}

export function lintReading(joint: JointReading, use: ColumnUse, values: Values, problems: Problems): void {
  const warn: Warn = ({ cells, code }, cause, hint) =>
    problems.warn(cells.spanOf(code), `${describe(cells, code)} ${cause}`, hint);
  warnOfZones(joint, warn);
  if (use.ordered) warnOfUnits(joint, values, warn);
  if (use.ordered && !use.calculated) warnOfMixedKinds(joint, values, warn);
}

function warnOfZones({ readings, notes, timeline }: JointReading, warn: Warn): void {
  if (!timeline.isZoned) return;
  const { sharedOffset } = timeline;
  const found = census(readings, (_, at, code) => {
    const { options, isConstant } = readings[at].cells;
    const note = notes[at][code];
    const isSettled = options.timezone !== undefined || (isConstant && sharedOffset !== undefined);
    return note && "zoned" in note && !note.zoned && !isSettled ? "local" : undefined;
  }).get("local");
  if (!found) return;
  const zone = sharedOffset ? "to be in theirs" : "as UTC";
  warn(
    found,
    `has no time zone, but is compared with times that have one, so it is taken ${zone}`,
    "name its zone with --timezone, such as UTC or Europe/Oslo",
  );
}

/** For numbers that a rule orders or adds. */
function warnOfUnits({ readings, notes }: JointReading, values: Values, warn: Warn): void {
  // Beside a workbook's percentages, which are stored as fractions, another fraction is no surprise.
  const isWritten = notes.some((own) => own.some((note) => note && "unit" in note && note.unit === "%"));
  const units = census(readings, (_, at, code) => {
    const [note, value] = [notes[at][code], readings[at].values[code]];
    if (!values.isNumber(value) || values.spelling(value) === "0") return undefined;
    const unit = (note && "unit" in note && note.unit) || readings[at].cells.units?.[code];
    return unit ?? (isWritten || Math.abs(Number(values.spelling(value))) > 1 ? "" : undefined);
  });
  const [first, second] = [...units].filter(([unit]) => unit !== "").map(([, found]) => found);
  if (second) warn(second, `and ${shown(first)} count by their numbers alone`, "convert the amounts to one unit first");
  else if (units.has("%") && units.has("")) {
    const hint = 'give all of them a percent sign, as in "10%", or none';
    warn(units.get("")!, `stands among percentages such as ${shown(first)}, so 1 counts as 100%`, hint);
  }
}

/** For cells that a rule orders. A number against text is the comparison's own warning. */
function warnOfMixedKinds({ readings, notes }: JointReading, values: Values, warn: Warn): void {
  const isNumber = (at: number, code: number): boolean => values.isNumber(readings[at].values[code]);
  const kinds = census(readings, (_, at, code) => {
    const note = notes[at][code];
    return isNumber(at, code) ? undefined : !note ? "text" : "time" in note ? "time of day" : "date";
  });
  const [[usual, model] = []] = [...kinds].filter(([kind]) => kind !== "text").sort((a, b) => b[1].count - a[1].count);
  for (const [kind, found] of model ? kinds : [])
    if (kind !== usual) warn(found, `is not a ${usual} like ${shown(model!)}, so it is ordered as text`, AS_NULL);

  const lengths = census(readings, (_, at, code) => {
    const note = notes[at][code];
    if (!note || !("time" in note)) return undefined;
    return note.time.rest.length > 3 ? "seconds" : note.time.hours > 24 ? "long" : undefined;
  });
  if (lengths.size === 2)
    warn(
      lengths.get("long")!,
      "is taken as hours and minutes",
      `write it in three parts, like ${shown(lengths.get("seconds")!)}`,
    );

  const hasNumbers = readings.some((reading) => reading.values.some((value) => values.isNumber(value)));
  if (!model && !hasNumbers) warnOfTextOrder(readings, warn);
  for (const { cells } of readings) warnOfVersions(cells, warn);
}

/** Whoever writes the number 1.10 writes 1.90 too, so 1.9 beside it is more likely a version. */
function warnOfVersions(cells: Cells, warn: Warn): void {
  if (cells.isText || cells.options.decimal) return;
  const longer = /version|release/i.test(cells.where) ? /^\d+\.[1-9]\d$/ : /^\d+\.[1-9]0$/;
  const majorOf = (text: string): string => text.slice(0, text.indexOf("."));
  const later = new Map(
    localTexts(cells)
      .filter((text) => longer.test(text))
      .map((text) => [majorOf(text), text]),
  );
  if (later.size === 0) return;
  const isMisplaced = (text = ""): boolean =>
    /^\d+\.\d$/.test(text) && Number(text) >= Number(later.get(majorOf(text)));
  const code = cells.texts.findIndex(isMisplaced);
  if (code < 0) return;
  warn(
    { cells, code },
    `is ordered as a number, so it does not come before ${later.get(majorOf(cells.texts[code]!))}`,
    "if they are versions, give each part a column; if they are numbers, give --decimal .",
  );
}

/** Names and codes are rightly ordered as text. Measures and parts of dates are not. */
function warnOfTextOrder(readings: Reading[], warn: Warn): void {
  const kinds = census(readings, (text) => {
    if (isMissingMarker(text)) return "missing";
    const month = MONTH_AND_DAY.exec(text)?.[1];
    if (CALENDAR.test(text) || (month && monthNumber(month, false) > 0)) return "calendar";
    return MEASURE.test(text) ? "measure" : "other";
  });
  const total = [...kinds].reduce((sum, [kind, { count }]) => sum + (kind === "missing" ? 0 : count), 0);
  const prevails = (kind: string): boolean => (kinds.get(kind)?.count ?? 0) > total / 2;
  if (kinds.has("missing")) warn(kinds.get("missing")!, "is ordered as text", AS_NULL);
  if (prevails("calendar"))
    warn(
      kinds.get("calendar")!,
      "is no date or time in a known spelling, so it is ordered as text",
      `write it like 2024-01-31 23:59; ${AS_TEXT}`,
    );
  if (!prevails("measure")) return;
  // Text order is right where the numbers all have the same length and place, and the units are the same.
  const layouts = census(readings, (text) => (MEASURE.test(text) ? text.replace(/\p{Nd}/gu, "0") : undefined));
  if (layouts.size > 1 || /^-/.test([...layouts.keys()][0]))
    warn(
      kinds.get("measure")!,
      "is ordered as text, in which 10 comes before 9",
      `keep only a number in each cell; ${AS_TEXT}`,
    );
}
