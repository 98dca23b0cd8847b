import { expect, test } from "vitest";
import { numberFormat, serialText, sheetNumeral } from "../../../src/io/cells/sheet-numbers.js";

test.each([
  ["date", ["yyyymmdd", "ggge", "mmm", "[$-F800]dddd\\,\\ mmmm\\ dd", 'e"年"m"月"', "DD.MM.YYYY"]],
  ["timestamp", ["m/d/yy h:mm", "yyyy-mm-dd hh:mm:ss.000"]],
  ["time", ["h:mm AM/PM", "mm:ss.0", "[$-F400]h:mm:ss"]],
  ["duration", ["[h]:mm", "[mm]:ss", "[Red][HH]:MM:SS"]],
  ["code", ["00000", "000-00-0000", '"INV-"0000', "[<=9999999]###-####;(###) ###-####"]],
  ["number", ["General", "0", "0.00E+00", '0 "days"', "#,##0;[Red]-#,##0", "0\\ \\m", "# ?/?", "@", "0.0_d"]],
  ["number", ["#,##0.00 USD", "0.00 kg", "0 days", "G/標準", "#,##0.00\\ _€"]],
])("knows the formats of a %s", (kind, codes) => {
  for (const code of codes) expect(numberFormat(code), code).toEqual({ kind });
});

test("finds a format's unit", () => {
  const codes = ["0.0%", '"$"#,##0.00', "#,##0 [$€-407]", "[$EUR] 0", '0"%"', "[$-409]0"];
  expect(codes.map((code) => numberFormat(code).unit)).toEqual(["%", "$", "€", "€", undefined, undefined]);
});

test.each([
  [1, "yyyy", false, "1900-01-01"],
  [59, "yyyy", false, "1900-02-28"],
  [61, "yyyy", false, "1900-03-01"],
  [36585, "yyyy", false, "2000-02-29"],
  [0, "yyyy", true, "1904-01-01"],
  [44999, "yyyy", true, "2027-03-15"],
  [46053.354166666664, "yyyy", false, "2026-01-31 08:30:00"],
  [46053.354167, "yyyy", false, "2026-01-31 08:30:00"],
  [46053.5 + 0.25 / 86400, "yyyy", false, "2026-01-31 12:00:00.25"],
  [46053.99999999999, "yyyy", false, "2026-02-01"],
  [46053.5, "h:mm", false, "2026-01-31 12:00:00"],
  [0.5, "h:mm", true, "12:00:00"],
  [1.5, "[h]:mm", false, "36:00:00"],
  [52 / 24, "[h]:mm", true, "52:00:00"],
  [-0.25, "[h]:mm", true, "-06:00:00"],
  [20260131, "yyyy", false, undefined],
])("reads the serial %d in the format %s", (serial, code, from1904, text) => {
  expect(serialText(serial, numberFormat(code), from1904)).toBe(text);
});

test("keeps 15 digits of a fraction, and all of a whole number", () => {
  expect([1.1 + 2.2, 1 / 3, 2 ** 53 - 1].map(sheetNumeral)).toEqual(["3.3", "0.333333333333333", "9007199254740991"]);
});
