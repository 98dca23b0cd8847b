/** Time zones, as minutes ahead of UTC. */

/** The offset at a local time, which is given as milliseconds as if it were UTC. */
export type Zone = (local: number) => number;

export const MINUTE = 60_000;

/** In hours. Those that several countries use for different zones, such as IST, are left out, except America's. */
const ABBREVIATIONS = new Map(
  Object.entries({
    ...{ Z: 0, UT: 0, UTC: 0, GMT: 0, WET: 0, WEST: 1, BST: 1, CET: 1, CEST: 2, EET: 2, EEST: 3, JST: 9, KST: 9 },
    ...{ AEST: 10, AEDT: 11, EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7 },
  }),
);

/** Of a zone as a timestamp writes it: `Z`, `+02`, `-0430`, `GMT+1` or `CET`. */
export function offsetOf(text: string): number | undefined {
  const named = ABBREVIATIONS.get(text.toUpperCase());
  if (named !== undefined) return 60 * named;
  const [, sign, hours, minutes = "0"] = /^(?:UTC|GMT)? ?([-+])(\d\d?)(?::?([0-5]\d))?$/i.exec(text) ?? [];
  return Number(hours) <= 18 ? (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes)) : undefined;
}

/** Where clocks go back, a local time that comes twice is the first. */
export function zoneNamed(name: string): Zone | undefined {
  const fixed = offsetOf(name);
  if (fixed !== undefined) return () => fixed;
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
  } catch {
    return undefined;
  }
  const step = 15 * MINUTE;
  const known = new Map<number, number>();
  const offsetAt = (instant: number): number => {
    const key = Math.floor(instant / step);
    if (!known.has(key)) known.set(key, offsetOf(/GMT(?:.\d\d:\d\d)?/.exec(format.format(key * step))![0])!);
    return known.get(key)!;
  };
  return (local) => {
    const [before, after] = [-1440, 1440].map((minutes) => offsetAt(local + minutes * MINUTE));
    return before === after || offsetAt(local - before * MINUTE) === before ? before : after;
  };
}
