/** Times of day, and lengths of time that are written like them. */

export interface Time {
  hours: number;
  /** `:MM`, `:MM:SS` or `:MM:SS.fff`. */
  rest: string;
}

/** A pattern for a time, with the groups that `timeOf` takes. */
export const CLOCK = String.raw`(?<hours>\d{1,6})(?::(?<minutes>[0-5]\d)(?::(?<seconds>[0-5]\d|60))?(?:[.,](?<fraction>\d{1,12}))?|(?=\s?[ap]\.?\s?m))(?:\s?(?<half>[ap])\.?(?:\s?m\.?)?(?![a-z]))?`;
const TIME = new RegExp(`^${CLOCK}$`, "i");

export function timeOf({
  hours,
  minutes = "00",
  seconds,
  fraction,
  half,
}: Partial<Record<string, string>>): Time | undefined {
  // 1:02.5 counts minutes and seconds.
  if (fraction && !seconds) {
    const whole = Number(hours);
    const rest = `:${String(whole % 60).padStart(2, "0")}:${minutes}.${fraction}`;
    return half ? undefined : { hours: Math.floor(whole / 60), rest };
  }
  const rest = `:${minutes}${seconds ? `:${seconds}` : ""}${fraction ? `.${fraction}` : ""}`;
  if (!half) return { hours: Number(hours), rest };
  return Number(hours) > 12 ? undefined : { hours: (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0), rest };
}

export function parseTime(cell: string): Time | undefined {
  const parts = TIME.exec(cell)?.groups;
  return parts && timeOf(parts);
}

/** `rest` without the zeros at its end, but with its minutes. */
export function shortestRest(rest: string): string {
  return rest
    .replace(/(?<=\.\d*)0+$/, "")
    .replace(/\.$/, "")
    .replace(/(?<=^:\d\d):00$/, "");
}

/** One spelling for times that are compared, which sorts as text in the order of time. */
export class TimeScale {
  private hourDigits = 2;
  private restLength = 3;

  /** Only a cell's own precision counts: a constant's zeros would change every cell's spelling for nothing. */
  include({ hours, rest }: Time, isConstant: boolean): void {
    this.hourDigits = Math.max(this.hourDigits, String(hours).length);
    this.restLength = Math.max(this.restLength, (isConstant ? shortestRest(rest) : rest).length);
  }

  spell({ hours, rest }: Time): string {
    const padded = (rest + ":00:00.".slice(rest.length)).padEnd(this.restLength, "0");
    return String(hours).padStart(this.hourDigits, "0") + padded.slice(0, this.restLength);
  }
}
