/** What a number in a workbook means. Its format code (ECMA-376, numFmt) says whether it is a date, a time or a code. */
import { parseAmount } from "./amounts.js";

export interface NumberFormat {
  /** `time` has no date. `code` pads or groups its digits, as a postcode or a telephone number does. */
  kind: "date" | "timestamp" | "time" | "duration" | "code" | "number";
  /** `%`, or a currency. */
  unit?: string;
}

const DAY = 86_400_000;
/** The serial of 1 January 10000. */
const END_OF_DATES = 2_958_466;
/** By so many days the serials of the 1904 system are smaller. */
const SHIFT_1904 = 1462;
/** A cell that shows only a time is a length of time up to here, and beyond it a timestamp whose date is hidden. */
const LONGEST_TIME = 1000;
const SIGNIFICANT_DIGITS = 15;

export function numberFormat(code: string): NumberFormat {
  const bare = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standard|G\/\P{ASCII}+/giu, "");
  const [first] = bare.split(";");
  if (/\[[hms]+\]/i.test(first)) return { kind: "duration" };
  // Libraries let a unit stand unquoted, as in 0.00 USD. In a time, the only digits are those of a second's fraction.
  if (!/[0#?]/.test(first.replace(/s[.,]0+/i, ""))) {
    const hasDate = /[ydge]|mmm|bb/i.test(first);
    if (/[hs]/i.test(first)) return { kind: hasDate ? "timestamp" : "time" };
    if (hasDate || /m/i.test(first)) return { kind: "date" };
  }
  if (first.includes("%")) return { kind: "number", unit: "%" };
  const currency = /\[\$([^\]-]+)/.exec(code)?.[1] ?? /\p{Sc}/u.exec(code.replace(/\[[^\]]*\]|_./g, ""))?.[0];
  if (currency) return { kind: "number", unit: parseAmount(`${currency}1`)?.unit ?? currency };
  const isCode = !/[.,e?]/i.test(first) && (/00/.test(first) || /#\\?-#/.test(code));
  return { kind: isCode ? "code" : "number" };
}

/** A spreadsheet shows and exports 15 digits, so that 1.1 + 2.2 is 3.3. A whole number keeps all that it has. */
export function sheetNumeral(value: number): string {
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(SIGNIFICANT_DIGITS)));
}

/** A serial that is written with few decimals stands for the whole second, if one rounds to it. */
function milliseconds(serial: number): number {
  const decimals = String(serial).split(".")[1]?.length ?? 0;
  const second = Math.round((serial * DAY) / 1000) * 1000;
  return Math.abs(serial * DAY - second) <= DAY / 2 / 10 ** decimals ? second : Math.round(serial * DAY);
}

const clock = (time: number): string => new Date(time).toISOString().replace(/^.*T|(?:\.0*|(?<=\.\d+?)0*)Z$/g, "");

/** ISO 8601 text, or hours, minutes and seconds. Undefined for a serial that a spreadsheet cannot show either. */
export function serialText(serial: number, { kind }: NumberFormat, from1904: boolean): string | undefined {
  if (!(Math.abs(serial) < END_OF_DATES - SHIFT_1904 * Number(from1904))) return undefined;
  const time = milliseconds(serial);
  const hasNoDay = serial > 0 && serial < 1 && !from1904;
  if (kind === "duration" || (kind === "time" && serial < LONGEST_TIME) || hasNoDay) {
    const hours = String(Math.floor(Math.abs(time) / 3_600_000)).padStart(2, "0");
    return (time < 0 ? "-" : "") + hours + clock(Math.abs(time)).slice(2);
  }
  // The 1900 system counts a 29 February 1900, which there never was.
  const days = from1904 ? SHIFT_1904 : Number(serial >= 1 && serial < 60);
  const moment = Date.UTC(1899, 11, 30 + days) + time;
  const day = new Date(moment).toISOString().split("T")[0];
  return moment % DAY === 0 ? day : `${day} ${clock(moment)}`;
}
