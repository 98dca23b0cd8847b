/** Dates in other spellings, rewritten as ISO 8601, which sorts as text in the order of time. */
import type { TableOptions } from "../../base/types.js";

export type DateOrder = NonNullable<TableOptions["dates"]>;

const MONTHS = "january february march april may june july august september october november december".split(" ");
const TIME = /(?:,? +|T)(\d{1,2}):(\d\d)(:\d\d(?:\.\d+)?)? ?([ap]m)?$/i;
const NUMERIC = /^(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})$/;
const DAY_FIRST = /^(\d{1,2})(?:st|nd|rd|th|\.)?[- /]([a-z]{3,9})\.?,?[- /](\d{4}|\d\d)$/i;
const MONTH_FIRST = /^([a-z]{3,9})\.?[- ](\d{1,2})(?:st|nd|rd|th)?,?[- ](\d{4}|\d\d)$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;

export function isIsoDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d(?:$|[T ]\d\d:)/.test(text);
}

const two = (value: number): string => String(value).padStart(2, "0");

function monthNumber(name: string): string {
  return String(MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1);
}

/** Year, month and day as written. */
function fieldsOf(date: string, order: DateOrder): string[] | undefined {
  let match: RegExpExecArray | null;
  if ((match = NUMERIC.exec(date))) {
    const [, a, , b, c] = match;
    if (a.length === 4 || order === "ymd") return [a, b, c];
    return order === "dmy" ? [c, b, a] : [c, a, b];
  }
  if ((match = DAY_FIRST.exec(date))) return [match[3], monthNumber(match[2]), match[1]];
  if ((match = MONTH_FIRST.exec(date))) return [match[3], monthNumber(match[1]), match[2]];
  return undefined;
}

/** The cell as an ISO date, with its time if it has one. Two-digit years lie in 1969 to 2068, as in POSIX. */
export function isoDate(cell: string, order: DateOrder): string | undefined {
  if (cell.length > 60) return undefined;
  if (isIsoDate(cell)) return cell;
  const time = TIME.exec(cell);
  const fields = fieldsOf(cell.slice(0, time?.index).replace(WEEKDAY, ""), order);
  if (!fields || fields[0].length % 2 === 1) return undefined;
  const [written, month, day] = fields.map(Number);
  const year = fields[0].length === 4 ? written : written + (written < 69 ? 2000 : 1900);
  if (month < 1 || month > 12 || day < 1 || day > new Date(Date.UTC(year, month, 0)).getUTCDate()) return undefined;
  const date = `${String(year).padStart(4, "0")}-${two(month)}-${two(day)}`;
  if (!time) return date;
  const [, hours, minutes, seconds = "", half] = time;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  return `${date} ${two(hour)}:${minutes}${seconds}`;
}

export interface DateSurvey {
  /** The one order that reads the column's dates. Absent if there are none, or if `doubtful` is set. */
  order?: DateOrder;
  /** A date that the fitting orders read differently, or that shows that no order fits all. */
  doubtful?: string;
  hasOther: boolean;
}

export function surveyDates(cells: Iterable<string>): DateSurvey {
  let orders: DateOrder[] = ["dmy", "mdy", "ymd"];
  const dates: string[] = [];
  let hasOther = false;
  for (const cell of cells) {
    const fitting = (["dmy", "mdy", "ymd"] as const).filter((order) => isoDate(cell, order) !== undefined);
    if (fitting.length === 0) hasOther = true;
    else if (!isIsoDate(cell)) {
      dates.push(cell);
      orders = orders.filter((order) => fitting.includes(order));
      if (orders.length === 0) return { doubtful: cell, hasOther };
    }
  }
  const doubtful = dates.find((cell) => orders.some((order) => isoDate(cell, order) !== isoDate(cell, orders[0])));
  return { order: dates.length > 0 && doubtful === undefined ? orders[0] : undefined, doubtful, hasOther };
}
