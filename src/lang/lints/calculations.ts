/** Lints for arithmetic. It has no value on text, so a rule would pass over such a row in silence. */
import type { Problems } from "../../base/diagnostics/problems.js";
import { quote, type Value } from "../../model/values.js";
import type { Body } from "../../model/rules.js";
import { parseAmount } from "../../io/cells/amounts.js";
import { seen } from "../../io/cells/cells.js";
import { isIsoDate } from "../../io/cells/dates.js";
import { parseTime } from "../../io/cells/times.js";
import type { KnownValues } from "./known-values.js";
import { operationsOf, type ComparisonSite } from "../check/comparison-sites.js";
import { isCalculation, isColumn, isConstant, type Computation, type Origin, type Origins } from "../check/origins.js";

export class CalculationLint {
  private readonly checked = new Set<Origin>();

  constructor(
    private readonly origins: Origins,
    private readonly known: KnownValues,
    private readonly problems: Problems,
  ) {}

  /** Pre: the site is arithmetic, or has a calculation among its origins. */
  check({ body, test, sides }: ComparisonSite): void {
    // A view may hold a word in some rows and a number in others, and a rule may ask for the word.
    const isCalculated = (side: Origin[]): boolean =>
      test === "order" ? side.some(isCalculation) : side.every(isCalculation);
    if (test !== "arithmetic" && !sides.some(isCalculated)) return;
    const effect =
      test === "arithmetic"
        ? "arithmetic and #sum have no value for it"
        : "it cannot be compared with a calculated number";
    for (const origin of sides.flat().filter((one) => !this.checked.has(one))) {
      this.checked.add(origin);
      const text = this.known.find([origin], (value) => !this.known.values.isNumber(value));
      if (text !== undefined) this.warnOfText(origin, text, body, effect);
    }
  }

  /** `Net * Rate / 100` is written for a rate of 19, but 19% is already read as 0.19. */
  checkPercentages(body: Body): void {
    const factorsOf = (operation: Computation): Origin[] =>
      (operation.operation === "*" ? (["left", "right"] as const) : (["left"] as const)).flatMap((side) => {
        const part = operation[side];
        const isProduct = typeof part === "object" && ["*", "/"].includes(part.operation);
        return isProduct ? factorsOf(part) : this.origins.at(body, operation, side);
      });
    for (const division of operationsOf(body)) {
      const { operation, right } = division;
      if (operation !== "/" || typeof right !== "number" || this.known.values.spelling(right) !== "100") continue;
      for (const { relation, index } of factorsOf(division).filter(isColumn)) {
        const cells = relation.reading(index)?.cells;
        const cell = cells?.texts.map((_, code) => seen(cells, code)).find((text) => text?.endsWith("%"));
        if (cell === undefined) continue;
        const message = `${quote(cell)} in column ${relation.columnName(index)} is already read as hundredths, and is divided by 100 again`;
        this.problems.warn(body.span, message, "leave out the division");
      }
    }
  }

  private warnOfText(origin: Origin, value: Value, body: Body, effect: string): void {
    const spelling = this.known.values.spelling(value);
    const hint =
      isIsoDate(spelling) || parseTime(spelling)
        ? "dates and times can be ordered, but not calculated with"
        : "keep only a number in each cell; if this stands for a missing value, name it with --null";
    if (isConstant(origin))
      this.problems.warn(body.span, `${quote(spelling)} is text, so ${effect}`, "write a number like 1234.5");
    if (!isColumn(origin)) return;
    const { relation, index } = origin;
    const row = relation.column(index).indexOf(value);
    const message = `${quote(relation.shown(row)[index])} in column ${relation.columnName(index)} is text, so ${effect}`;
    this.problems.warn(
      relation.spanOf(row),
      message,
      relation.isKept(index)
        ? "the column is declared as text"
        : relation.table?.verbatim && parseAmount(spelling.trim())
          ? "it is stored as text; to read it as in a CSV file, give --types infer"
          : hint,
    );
  }
}
