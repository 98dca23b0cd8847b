/** Dates and timestamps, in the spellings of common tools. */
import { lazy } from "../../base/lazy.js";
import type { TableOptions } from "../../base/types.js";
import { CLOCK, timeOf } from "./times.js";
import { offsetOf } from "./zones.js";

export type DateOrder = NonNullable<TableOptions["dates"]>;
export const DATE_ORDERS: DateOrder[] = ["dmy", "mdy", "ymd"];

export interface Moment {
  /** As much of `2024-01-31 23:59:59.999` as the cell gives, from the month on. */
  local: string;
  /** A `T` stood before the time. */
  hasT: boolean;
  /** Minutes ahead of UTC. */
  offset?: number;
  /** How the cell gave it, if in ISO 8601. */
  zone?: string;
}

/** Room for a weekday, a month and a zone in words. Longer cells are not tried, since prose is slow to rule out. */
const LONGEST_MOMENT = 90;

const ISO =
  /^(\d{4})-(\d\d)-(\d\d)(?:([T ])((?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,12})?)?)(Z|[-+]\d\d(?::?\d\d)?)?)?$/;
const ZONE = String.raw`(?<zone>(?:UTC|GMT)? ?[-+]\d\d?(?::?\d\d)?|[a-z]{1,4})(?: \([^)]*\)|\[[\w/+-]+\]|(?<=\d) [a-z]{3,4})?`;
/** Last in the cell, or before the year, as in C's ctime. */
const TIME = new RegExp(
  String.raw`(?:,?\s+(?:at\s+)?|(?<=\d)[T_]|(?<=\d{4}):)${CLOCK}(?:\s?${ZONE})?(?= \d{4}$|$)`,
  "i",
);
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const NUMERIC = /^(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?$/;
const NAME = String.raw`(?<month>\p{L}{3,10})\.?`;
const DAY = String.raw`(?<day>\d{1,2})(?:st|nd|rd|th|er|\.)?`;
const YEAR = String.raw`(?<year>\d{4}|\d\d)`;
const SPELLINGS = [
  String.raw`${DAY}(?:[- /]| of | de )?${NAME},?(?:[- /]| de )?${YEAR}`,
  String.raw`${NAME}[- /]${DAY}(?:, ?|[- /])${YEAR}`,
  String.raw`(?<year>\d{4})[- /]${NAME}(?:[- /]${DAY})?`,
  String.raw`(?<year>\d{4})[年년] ?(?<month>\d\d?)[月월](?: ?(?<day>\d\d?)[日일])?`,
  String.raw`(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)`,
  String.raw`${NAME},?[- /](?<year>\d{4})`,
  String.raw`(?<year>\d{4})[-/](?<month>\d\d?)`,
  String.raw`(?<month>\d\d?)[-/.](?<year>(?:19|20)\d\d)`,
].map((pattern) => new RegExp(`^${pattern}$`, "iu"));

const ENGLISH = "january february march april may june july august september october november december".split(" ");
const otherMonths = lazy(() =>
  ["de", "fr", "es", "it", "pt", "nl"].flatMap((language) => {
    const format = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
    return ENGLISH.map((_, month) => format.format(Date.UTC(2000, month)).toLowerCase());
  }),
);

/** From 1, or 0 for no month. A name may be cut short. */
export function monthNumber(name: string, anyLanguage = true): number {
  if (/^\d+$/.test(name)) return Number(name);
  const start = name.toLowerCase();
  const english = ENGLISH.findIndex((month) => month.startsWith(start));
  if (english >= 0 || !anyLanguage) return english + 1;
  const found = new Set(otherMonths().flatMap((month, at) => (month.startsWith(start) ? (at % 12) + 1 : [])));
  return found.size === 1 ? [...found][0] : 0;
}

export function isIsoDate(text: string): boolean {
  return /^\d{4}-\d\d-\d\d(?:$|[T ]\d\d:)/.test(text);
}

/** Only for such a cell does the order of day, month and year matter. */
export function needsOrder(cell: string): boolean {
  return /^(?:[a-z]+\.?,? )?\d\d?([-/.]) ?\d\d?\1 ?\d/i.test(cell);
}

const two = (value: number): string => String(value).padStart(2, "0");

function exists(year: number, month: number, day: number): boolean {
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = month === 2 ? 28 + Number(isLeap) : [4, 6, 9, 11].includes(month) ? 30 : 31;
  return month >= 1 && month <= 12 && day >= 1 && day <= days;
}

/** Two-digit years lie in 1969 to 2068, as in POSIX. */
function isoDay(date: string, order?: DateOrder): string | undefined {
  let parts: Partial<Record<string, string>> | undefined;
  const [, a, , b, c] = NUMERIC.exec(date) ?? [];
  if (a === undefined) for (const spelling of SPELLINGS) parts ??= spelling.exec(date)?.groups;
  else if (a.length === 4 || order === "ymd") parts = { year: a, month: b, day: c };
  else if (order) parts = order === "dmy" ? { year: c, month: b, day: a } : { year: c, month: a, day: b };
  if (!parts?.year || parts.year.length % 2 === 1) return undefined;
  const [written, month, day] = [Number(parts.year), monthNumber(parts.month!), Number(parts.day ?? 1)];
  const year = parts.year.length === 4 ? written : written + (written < 69 ? 2000 : 1900);
  if (!exists(year, month, day)) return undefined;
  return `${String(year).padStart(4, "0")}-${two(month)}${parts.day ? `-${two(day)}` : ""}`;
}

export function parseMoment(cell: string, order?: DateOrder): Moment | undefined {
  const iso = ISO.exec(cell);
  if (iso) {
    const [, year, month, day, separator, time, zone] = iso;
    const offset = zone === undefined ? undefined : offsetOf(zone);
    if (!exists(Number(year), Number(month), Number(day)) || (zone && offset === undefined)) return undefined;
    const local = separator === "T" ? `${cell.slice(0, 10)} ${time}` : zone ? cell.slice(0, -zone.length) : cell;
    return { local, hasT: separator === "T", offset, zone };
  }
  if (cell.length > LONGEST_MOMENT || !/\d\d/.test(cell)) return undefined;
  const text = cell
    .replace(/\s+/g, " ")
    .replace(WEEKDAY, "")
    .replace(/(?<=^\d{8}T)(\d\d)(\d\d)(\d\d)?/, (_, ...fields: string[]) =>
      fields.slice(0, 3).filter(Boolean).join(":"),
    )
    .replace(/(?<=\d )(\d\d?)\.(\d\d)\.(\d\d)/, "$1:$2:$3");
  const clock = TIME.exec(text);
  const day = isoDay(clock ? text.slice(0, clock.index) + text.slice(clock.index + clock[0].length) : text, order);
  if (day === undefined || !clock) return day === undefined ? undefined : { local: day, hasT: false };
  const time = timeOf(clock.groups!);
  const { zone } = clock.groups!;
  const offset = zone === undefined ? undefined : offsetOf(zone);
  if (!time || time.hours > 23 || day.length < 10 || (zone && offset === undefined)) return undefined;
  return { local: `${day} ${two(time.hours)}${time.rest}`, hasT: false, offset };
}

export interface DateSurvey {
  /** Those that read all the dates that need one. */
  orders: DateOrder[];
  /** A date that these orders read differently, or that shows that no order fits all. */
  ambiguous?: string;
}

export function surveyDates(cells: Iterable<string>): DateSurvey {
  let orders = DATE_ORDERS;
  const days = new Map<string, string>();
  for (const cell of cells) {
    const day = needsOrder(cell) && /\d+[-/.] ?\d+[-/.] ?\d+/.exec(cell)![0];
    if (!day || days.has(day)) continue;
    const fitting = DATE_ORDERS.filter((order) => parseMoment(cell, order));
    if (fitting.length === 0) continue;
    days.set(day, cell);
    orders = orders.filter((order) => fitting.includes(order));
    if (orders.length === 0) return { orders, ambiguous: cell };
  }
  const ambiguous = [...days].find(([day]) => orders.some((order) => isoDay(day, order) !== isoDay(day, orders[0])));
  return { orders, ambiguous: ambiguous?.[1] };
}

/** An ISO date in the layout of `model`, another cell of its column, if that is one of digits alone. */
export function dateLike(iso: string, model: string, order?: DateOrder): string {
  const [, first, separator, second, third] = /^(\d+)([-/.])(\d+)\2(\d+)/.exec(model) ?? [];
  if (first === undefined || !isIsoDate(iso)) return iso;
  const isPadded = [first, second, third].every((field) => field.length > 1);
  const fields = [...(first.length === 4 ? "ymd" : (order ?? "ymd"))].map((field, at) => {
    if (field === "y") return iso.slice(4 - (at === 0 ? first : third).length, 4);
    const digits = field === "m" ? iso.slice(5, 7) : iso.slice(8, 10);
    return isPadded ? digits : String(Number(digits));
  });
  return fields.join(separator) + iso.slice(10);
}
