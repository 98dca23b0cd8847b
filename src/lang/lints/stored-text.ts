/**
 * Lints for a database's text, which is compared as it is stored. The cells are read a second time, as those of a CSV file
 * would be, and a warning names the first two that the readings match or order differently.
 */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import type { Span } from "../../base/diagnostics/source.js";
import { asFileCells, type Cells } from "../../io/cells/cells.js";
import { isIsoDate } from "../../io/cells/dates.js";
import { readTogether, type JointReading, type Reading } from "../../io/cells/interpret.js";
import { asTyped, LABEL_LIKE } from "../../io/cells/loose.js";
import { isMissingMarker } from "../../io/cells/markers.js";
import { tidy } from "../../io/table.js";
import type { ColumnUse } from "../../model/table.js";
import { NULL, quote, Values, type Value } from "../../model/values.js";
import { lintReading } from "./order.js";

/** One distinct cell, with its value in each reading. */
interface Twice {
  cells: Cells;
  text: string;
  stored: Value;
  filed: Value;
}

const TIMESTAMP = /^\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d(?:\.\d+)?)?Z?)?$/;

/** Whether its cells may be text that a file would not keep so. */
export const isStoredText = ({ table, model, isKept }: Cells): boolean => Boolean(table?.verbatim) && !model && !isKept;

export class StoredTextLint {
  private readonly scratch = new Values();

  /** `at` is a statement that compares the cells. */
  constructor(
    private readonly use: ColumnUse,
    private readonly values: Values,
    private readonly at: Span,
    private readonly context: Context,
  ) {}

  /** `unfetched` has further texts of the columns whose rows are not all here. */
  check(readings: Reading[], unfetched: Map<Cells, string[]>): void {
    const { use, values, context } = this;
    const own = readings.map(({ cells }) => cells);
    const all = this.narrowed(own.map((cells) => this.extended(cells, unfetched.get(cells))));
    if (!this.mayDiffer(all, unfetched.size > 0)) return;
    const stored = all.every((cells, at) => cells === own[at])
      ? readings
      : readTogether(all, use, values, context.quiet()).readings;
    let joint: JointReading;
    try {
      joint = readTogether(all.map(asFileCells), use, this.scratch, context.quiet());
    } catch (error) {
      if (!(error instanceof WhydlError) || error.kind !== "input") throw error;
      const [{ message, hint }] = error.diagnostics;
      return context.problems.warn(
        this.at,
        `${message}, so it stays text`,
        use.ordered ? hint : `give --types infer, and ${hint}`,
      );
    }
    const cells = all.flatMap((cells, at) =>
      cells.texts.flatMap((text, code): Twice[] =>
        text === undefined
          ? []
          : [{ cells, text, stored: stored[at].values[code], filed: joint.readings[at].values[code] }],
      ),
    );
    const hasWarned =
      this.checkMatches(cells, unfetched.size > 0) ||
      (use.ordered ? this.checkOrder(cells) : unfetched.size > 0 && this.checkTypes(cells));
    if (!hasWarned && use.ordered) lintReading(joint, use, this.scratch, context.problems);
  }

  private extended(cells: Cells, more: string[] = []): Cells {
    if (more.length === 0) return cells;
    const given = [...cells.given!, ...more.map((text) => this.values.text(text))];
    return { ...cells, texts: [...cells.texts, ...more], given };
  }

  /** Timestamps in one ISO form sort as they are written, so only those on the day of a constant need a second look. */
  private narrowed(all: Cells[]): Cells[] {
    const columns = all.filter(({ isConstant }) => !isConstant);
    const constants = all.flatMap(({ isConstant, texts }) => (isConstant ? texts[0]! : []));
    const model = columns[0].texts.find(Boolean) ?? "";
    const isLike = (text = model): boolean =>
      text.length === model.length &&
      text[10] === model[10] &&
      text.endsWith("Z") === model.endsWith("Z") &&
      TIMESTAMP.test(text);
    if (!constants.every(isIsoDate) || !columns.every((cells) => isStoredText(cells) && cells.texts.every(isLike)))
      return all;
    const days = new Set([model, ...constants].map((text) => text.slice(0, 10)));
    return all.map((cells) => {
      const texts = cells.texts.filter((text): text is string => days.has(text?.slice(0, 10) ?? ""));
      return cells.isConstant
        ? cells
        : { ...cells, texts, exact: [], given: texts.map((text) => this.values.text(text)) };
    });
  }

  /** Spares most columns the second reading. */
  private mayDiffer(all: Cells[], seeksLookalikes: boolean): boolean {
    const meetsOthers = all.some((cells) =>
      cells.isConstant ? !cells.isText : !isStoredText(cells) || cells.exact?.includes(true),
    );
    const numeral = meetsOthers ? /^\W?\d|\d{4}$/ : /^-?\d+[-+.,'’/\se]\S*\d|\d{4}$(?<!^\d+)/i;
    const isSuspect = (text: string): boolean =>
      this.use.ordered || numeral.test(text) || tidy(text) !== text || (seeksLookalikes && asTyped(text) !== text);
    return all
      .filter(isStoredText)
      .some(({ texts, exact }) => texts.some((text, code) => text !== undefined && !exact?.[code] && isSuspect(text)));
  }

  private checkMatches(cells: Twice[], seeksLookalikes: boolean): boolean {
    const { scratch, values } = this;
    const first = new Map<Value, Twice>();
    for (const one of cells.filter(({ filed }) => filed !== NULL)) {
      this.context.poll();
      const key =
        seeksLookalikes && !scratch.isNumber(one.filed) ? scratch.of(asTyped(scratch.spelling(one.filed))) : one.filed;
      const other = getOrInsert(first, key, () => one);
      const pair = [other, one];
      if (other.stored === one.stored || !pair.some(({ cells }) => isStoredText(cells))) continue;
      // As text, 1.10 is rightly not 1.1.
      if (pair.every(({ stored }) => !values.isNumber(stored)) && pair.some(({ text }) => LABEL_LIKE.test(text)))
        continue;
      const cause = other.filed !== one.filed ? "its spaces or marks" : causeOf(other.text, one.text);
      return this.warn(
        pair,
        (a, b) => `${a} does not match ${b}, from which it differs only in ${cause}`,
        other.filed === one.filed,
      );
    }
    return false;
  }

  /** Of a sample, the very text that spells a number of the other side may not be at hand. */
  private checkTypes(cells: Twice[]): boolean {
    const isNumber = ({ stored }: Twice): boolean => this.values.isNumber(stored);
    const digits = cells.find((one) => isStoredText(one.cells) && !isNumber(one) && this.scratch.isNumber(one.filed));
    const number = cells.find(isNumber);
    if (!digits || !number) return false;
    return this.warn([digits, number], (a, b) => `${a} is stored as text, so it matches no number such as ${b}`, true);
  }

  private checkOrder(cells: Twice[]): boolean {
    const { scratch, values } = this;
    const named = new Set(cells.filter((one) => one.cells.isConstant).map(({ text }) => text));
    const missing = cells
      .filter(({ text }) => !named.has(text))
      .find((one) => isStoredText(one.cells) && one.cells.isText && (one.filed === NULL || isMissingMarker(one.text)));
    if (missing && !this.use.calculated) {
      const hint = `if it stands for a missing value, give --null '${missing.text}'; if not, ${asText(missing.cells)}`;
      this.context.problems.warn(this.at, `${quote(missing.text)}${missing.cells.where} is ordered as text`, hint);
    }
    const isUnchanged = ({ stored, filed }: Twice): boolean =>
      values.isNumber(stored) === scratch.isNumber(filed) && values.spelling(stored) === scratch.spelling(filed);
    const filled = cells.filter((one) => one.filed !== NULL && one.text !== "" && !isMissingMarker(one.text));
    if (this.use.calculated || filled.every(isUnchanged)) return Boolean(missing);
    // Two orders are the same if they agree on the neighbours in one of them.
    const rank = ({ filed }: Twice): number => Number(!scratch.isNumber(filed));
    filled.sort((a, b) => (this.context.poll(), rank(a) - rank(b) || scratch.compare(a.filed, b.filed)));
    const meetsNumber = filled.some(({ cells, filed }) => cells.isConstant && scratch.isNumber(filed));
    const at = filled.findIndex((one, at) => {
      if (at === 0 || filled[at - 1].filed === one.filed) return false;
      const order = values.compare(filled[at - 1].stored, one.stored);
      return rank(filled[at - 1]) === rank(one) ? !(order < 0) : meetsNumber && !Number.isNaN(order);
    });
    if (at < 0) return Boolean(missing);
    const pair = filled.slice(at - 1, at + 1);
    const effect = rank(pair[0]) === rank(pair[1]) ? "does not come before" : "is ordered as text against";
    return this.warn(pair, (a, b) => `${a} ${effect} ${b}, since the column is stored as text`, true, cells);
  }

  private warn(pair: Twice[], message: (a: string, b: string) => string, isInferable: boolean, all = pair): true {
    const [a, b] = pair.map(({ cells, text, stored }, at) => {
      const where = at === 1 && cells.where === pair[0].cells.where ? "" : cells.where;
      return (this.values.isNumber(stored) ? text : quote(text)) + where;
    });
    const column = [...pair, ...all].find(({ cells }) => isStoredText(cells))!.cells;
    const remedy = isInferable
      ? "to read it as in a CSV file, give --types infer"
      : "if they are one value, spell them alike";
    this.context.problems.warn(this.at, message(a, b), `${remedy}; to keep it as it is, ${asText(column)}`);
    return true;
  }
}

const asText = ({ where }: Cells): string => `give --text ${quote(where.replace(" in column ", ""))} or use #text`;

function causeOf(a: string, b: string): string {
  if (a === b) return "its type";
  if (a.trim() === b.trim()) return "the spaces around it";
  return tidy(a) === tidy(b) ? "how its accents are encoded" : "its spelling";
}
