import { expect, test } from "vitest";
import { parseMoment } from "../../../src/io/cells/dates.js";

test.each([
  [2000, true],
  [1900, false],
  [2024, true],
  [2100, false],
  [2023, false],
])("29 February %i exists: %s", (year, exists) => {
  for (const cell of [`${year}-02-29`, `29/02/${year}`, `29 Feb ${year}`, `February 29, ${year}`])
    expect(parseMoment(cell, "dmy")?.local, cell).toBe(exists ? `${year}-02-29` : undefined);
});

test("every month ends where the Gregorian calendar ends it", () => {
  for (const year of [1900, 2000, 2023, 2024])
    for (let month = 1; month <= 12; month++) {
      const last = new Date(Date.UTC(year, month, 0)).getUTCDate();
      const exists = (day: number) => parseMoment(`${day}.${month}.${year}`, "dmy") !== undefined;
      expect([0, 1, last, last + 1].map(exists), `${year}-${month}`).toEqual([false, true, true, false]);
    }
  for (const cell of ["2024-00-10", "2024-13-10", "2024-01-10 24:00"]) expect(parseMoment(cell), cell).toBeUndefined();
});

test("years of two digits lie in 1969 to 2068", () => {
  expect(["1/2/68", "1/2/69"].map((cell) => parseMoment(cell, "dmy")?.local)).toEqual(["2068-02-01", "1969-02-01"]);
});
