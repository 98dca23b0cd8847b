/** Numbers as spreadsheets write them: decimal commas, thousands separators and exponents. */
import { LIMITS } from "../../base/limits.js";
import { isPlainDecimal } from "../../model/values.js";

export type DecimalMark = "." | ",";

/** Any double fits, written out. Longer cells are not tried, which bounds the time that the patterns take. */
export const LONGEST_NUMBER = 400;

const FORMATS: Record<DecimalMark, RegExp> = {
  ".": /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}([,'’ \u00a0\u202f])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d+)?$/,
  ",": /^-?(?:0|[1-9]\d*|[1-9]\d{0,2}([.'’ \u00a0\u202f])\d{3}(?:\1\d{3})*)(?:,\d+)?$/,
};

/** The plain decimal that `cell` spells under this decimal mark, if it spells one. */
export function plainNumber(cell: string, mark: DecimalMark): string | undefined {
  if (cell.length > LONGEST_NUMBER || !FORMATS[mark].test(cell)) return undefined;
  return cell.replace(mark === "." ? /[^-\d.]/g : /[^-\d,]/g, "").replace(",", ".");
}

export interface NumberSurvey {
  /** Cells that are numbers under one mark only. */
  only: Partial<Record<DecimalMark, string>>;
  /** A cell that is one number under a point and another under a comma, such as 1,234. */
  twoWays?: string;
  /** A cell that is a number under some mark, but no plain decimal. */
  local?: string;
  hasText: boolean;
  /** Some large numbers have thousands separators and others lack them. */
  unevenGrouping: boolean;
}

export function surveyNumbers(cells: Iterable<string>, stopAtText: boolean): NumberSurvey {
  const survey: NumberSurvey = { only: {}, hasText: false, unevenGrouping: false };
  let grouped = false;
  let ungrouped = false;
  for (const cell of cells) {
    const point = plainNumber(cell, ".");
    const comma = plainNumber(cell, ",");
    if (point === undefined && comma === undefined) {
      survey.hasText = true;
      if (stopAtText) break;
      continue;
    }
    if (point === undefined || comma === undefined) survey.only[point === undefined ? "," : "."] ??= cell;
    else if (point !== comma) survey.twoWays ??= cell;
    if (!isPlainDecimal(cell)) survey.local ??= cell;
    if (/^-?\d{4}/.test(cell)) ungrouped = true;
    else if ((point ?? comma)!.length < cell.length) grouped = true;
  }
  survey.unevenGrouping = grouped && ungrouped;
  return survey;
}

/** A numeral as a plain decimal, exactly. Undefined if the exponent is past the limit. */
export function withoutExponent(numeral: string): string | undefined {
  const match = /^(-?)(\d+)(?:\.(\d+))?e([-+]?\d+)$/i.exec(numeral);
  if (!match) return numeral;
  const [, sign, whole, fraction = "", exponent] = match;
  if (Math.abs(Number(exponent)) > LIMITS.exponent) return undefined;
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, 1 - point)) + (whole + fraction).padEnd(point, "0");
  const cut = Math.max(1, point);
  return sign + digits.slice(0, cut).replace(/^0+(?=\d)/, "") + (cut < digits.length ? `.${digits.slice(cut)}` : "");
}
