/** Turns cells into values. Columns and constants that a rule compares are read together, and so in one way. */
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { isPlainDecimal, type Value, type Values } from "../../model/values.js";
import { amountLike, amountValue, parseAmount } from "./amounts.js";
import { localTexts, type Cells } from "./cells.js";
import type { ColumnUse } from "../../model/table.js";
import { dateLike, parseMoment, type Moment } from "./dates.js";
import { findFormats, type CellFormat } from "./formats.js";
import { plainNumber, withoutExponent } from "./numbers.js";
import { Timeline } from "./timeline.js";
import { parseTime, TimeScale, type Time } from "./times.js";
import { zoneNamed, type Zone } from "./zones.js";

/** A cell that is more than it spells. A number is a plain decimal. */
type Meaning = { number: string; unit?: string } | { moment: Moment } | { time: Time };

/** What is kept of a meaning until all cells are seen. Timestamps are mostly distinct, so each is parsed again instead. */
export type Note = Exclude<Meaning, { moment: Moment }> | { zoned: boolean };

const [ZONED, LOCAL] = [{ zoned: true }, { zoned: false }];

export interface Reading {
  cells: Cells;
  format: CellFormat;
  /** By text. */
  values: Int32Array;
  /** What another cell of the column would be. */
  valueOf(text: string): Value;
}

export interface JointReading {
  readings: Reading[];
  /** By reading, then by text. */
  notes: (Note | undefined)[][];
  timeline: Timeline;
}

/** R writes 100000 as 1e+05. Without the sign, such a cell is more likely a code. */
const SIGNED_EXPONENT = /^-?\d(?:\.\d+)?e[-+]\d+$/i;

/** Pre: constants come last. Warnings need a `context`. */
export function readTogether(columns: Cells[], use: ColumnUse, values: Values, context?: Context): JointReading {
  for (const { nested, where, isText, spanOf } of use.ordered || columns.length > 1 ? columns : []) {
    if (nested === undefined || isText) continue;
    const message = `a cell${where} holds a list or an object, but a rule compares it with other values`;
    throw refusal(message, "flatten the column first, as json_normalize does in pandas", spanOf(nested));
  }
  const formats = findFormats(columns, use, context?.problems);
  const interpreter = new Interpreter(columns, use, values);
  columns.forEach(({ model }, at) => model && formats[at].dates && interpreter.timeline.follow(parseMoment(model)!));
  const notes = columns.map((cells, at) =>
    cells.isText || !(use.ordered || use.matched || formats[at].mark || formats[at].dates)
      ? []
      : cells.texts.map((text, code) => {
          context?.poll(10);
          return text === undefined || cells.exact?.[code]
            ? undefined
            : interpreter.note(cells, interpreter.meaningOf(text, formats[at]));
        }),
  );
  if (use.ordered) interpreter.noteCompactDates(notes, formats);
  const readings = columns.map((cells, at): Reading => {
    const read = new Int32Array(cells.texts.length);
    cells.texts.forEach((text, code) => {
      context?.poll(4);
      if (text === undefined) return;
      const note = notes[at][code];
      const meaning = note && "zoned" in note ? { moment: parseMoment(text, formats[at].order)! } : note;
      read[code] = interpreter.valueOf(cells, text, meaning, cells.given?.[code]);
    });
    const valueOf = (text: string): Value =>
      interpreter.valueOf(cells, text, cells.isText ? undefined : interpreter.meaningOf(text, formats[at]));
    return { cells, format: formats[at], values: read, valueOf };
  });
  return { readings, notes, timeline: interpreter.timeline };
}

class Interpreter {
  readonly timeline = new Timeline();
  private readonly times = new TimeScale();
  private readonly zones = new Map<Cells, Zone | undefined>();
  private readonly firstSpellings = new Map<string, Value>();
  private readonly unpads: boolean;

  constructor(
    private readonly columns: Cells[],
    private readonly use: ColumnUse,
    private readonly values: Values,
  ) {
    for (const cells of columns)
      this.zones.set(cells, cells.options.timezone === undefined ? undefined : zoneNamed(cells.options.timezone));
    // In the language 007 is text. In a table it is a number, unless all have one length and so sort well as they are.
    const model = columns.at(0)?.texts.find((text) => text !== undefined) ?? "";
    const isLike = (text = model): boolean => text.length === model.length && /^0\d+$/.test(text);
    this.unpads =
      use.ordered &&
      columns.some(({ table }) => table) &&
      (use.calculated || !columns.every(({ texts }) => texts.every(isLike)));
  }

  meaningOf(text: string, { mark, dates, order }: CellFormat): Meaning | undefined {
    const { ordered, matched } = this.use;
    if (mark !== "," && isPlainDecimal(text)) return undefined;
    const number =
      (mark && plainNumber(text, mark)) ?? (matched && SIGNED_EXPONENT.test(text) ? withoutExponent(text) : undefined);
    if (number !== undefined) return { number };
    const moment = dates ? parseMoment(text, order) : undefined;
    if (moment && (ordered || moment.local.length >= 10)) return { moment };
    if (!ordered) return undefined;
    const time = parseTime(text);
    if (time) return { time };
    const amount = this.unpads || !/^0\d+$/.test(text) ? parseAmount(text) : undefined;
    const plain = amount && amountValue(amount, mark);
    return plain === undefined ? undefined : { number: plain, unit: amount!.unit };
  }

  /** Fits the common spelling of moments, or of times, to this one. */
  note(cells: Cells, meaning: Meaning | undefined): Note | undefined {
    const isConstant = Boolean(cells.isConstant);
    if (meaning && "time" in meaning) this.times.include(meaning.time, isConstant);
    if (!meaning || !("moment" in meaning)) return meaning;
    this.timeline.include(meaning.moment, isConstant, this.zones.get(cells));
    return meaning.moment.offset === undefined ? LOCAL : ZONED;
  }

  /** Among dates, 20240131 is one too. */
  noteCompactDates(notes: (Note | undefined)[][], formats: CellFormat[]): void {
    if (!notes.some((own) => own.some((note) => note && "zoned" in note))) return;
    this.columns.forEach((cells, at) => {
      for (const [code, text = ""] of formats[at].dates ? cells.texts.entries() : []) {
        const moment = isPlainDecimal(text) && parseMoment(text);
        if (moment) notes[at][code] = this.note(cells, { moment });
      }
    });
  }

  valueOf(cells: Cells, text: string, meaning: Meaning | undefined, given?: Value): Value {
    const { values, use } = this;
    if (meaning && "number" in meaning) return values.of(meaning.number);
    if (meaning && "time" in meaning) return values.text(this.times.spell(meaning.time));
    if (meaning) {
      const spelling = this.timeline.spell(meaning.moment, this.zones.get(cells));
      // The cell's own string is already in memory.
      return values.text(spelling === text ? text : spelling);
    }
    const value = given ?? (cells.isText ? values.text(text) : values.of(text));
    if (!use.caseless || values.isNumber(value)) return value;
    const folded = text.toLowerCase();
    if (use.ordered) return values.text(folded);
    return this.firstSpellings.get(folded) ?? (this.firstSpellings.set(folded, value), value);
  }
}

/** The value as a cell of this column: as another cell has it, or else in the column's format, or else plainly. */
export function cellSpeller(
  { cells, format, values: read, valueOf }: Reading,
  values: Values,
): (value: Value) => string {
  const written = new Map<Value, string>();
  cells.texts.forEach((text, code) => text !== undefined && !written.has(read[code]) && written.set(read[code], text));
  const [model = ""] = localTexts(cells).filter((text) => /\d/.test(text));
  return (value) => {
    const plain = values.spelling(value);
    const fitted = (): string[] =>
      values.isNumber(value)
        ? [amountLike(plain, model, format.mark), amountLike(plain, "", format.mark)]
        : [dateLike(plain, model, format.order)];
    return written.get(value) ?? fitted().find((text) => valueOf(text) === value) ?? plain;
  };
}
