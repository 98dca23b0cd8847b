/** Lints for two texts that a person takes for one value, but that a rule never matches. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { quote, type Value } from "../../model/values.js";
import { localTexts } from "../../io/cells/cells.js";
import type { Reading } from "../../io/cells/interpret.js";
import { asTyped, twinDates, typographicMark } from "../../io/cells/loose.js";
import type { KnownValues } from "./known-values.js";
import type { ComparisonSite } from "../check/comparison-sites.js";
import { isColumn, type StoredColumn } from "../check/origins.js";

export class LookalikeLint {
  private readonly typeset = new Map<Reading, Value[]>();

  constructor(
    private readonly known: KnownValues,
    private readonly context: Context,
  ) {}

  /** Whether the column has a typeset text that misses its plain twin. Pre: it is a table's. */
  check(column: StoredColumn, { sides }: ComparisonSite): boolean {
    const { known } = this;
    const { values } = known;
    const reading = column.relation.reading(column.index)!;
    const typed = (value: Value): string => asTyped(values.spelling(value));
    if (!this.typeset.has(reading)) {
      this.typeset.set(reading, [...reading.values.filter((value) => typed(value) !== values.spelling(value))]);
      this.checkDates(column, reading);
    }
    const columns = sides.flat().filter(isColumn);
    const twins = new Map<string, Value>();
    const twinOf = (value: Value): Value | undefined => {
      const plain = [values.of(typed(value)), values.text(typed(value))].find((one) => known.has(columns, one));
      if (plain !== undefined) return plain;
      const other = getOrInsert(twins, typed(value), () => value);
      return other === value ? undefined : other;
    };
    const found = this.typeset.get(reading)!.find((value) => twinOf(value) !== undefined);
    if (found === undefined) return false;
    const cause = `holds ${typographicMark(values.spelling(found))}, so it does not match ${quote(values.spelling(twinOf(found)!))}`;
    this.warn(column, found, cause, "spell them alike");
    return true;
  }

  /** A column that meets only itself keeps its spellings, since a difference among them may be one to find. */
  private checkDates(column: StoredColumn, { cells, format, values }: Reading): void {
    const twins = format.dates ? undefined : twinDates(localTexts(cells), () => this.context.poll(10));
    if (!twins) return;
    const cause = `is the same time as ${quote(twins[0])}, but does not match it`;
    this.warn(column, values[cells.texts.indexOf(twins[1])], cause, "give --dates dmy, mdy or ymd");
  }

  private warn({ relation, index }: StoredColumn, value: Value, cause: string, remedy: string): void {
    const row = relation.column(index).indexOf(value);
    const name = relation.columnName(index);
    this.context.problems.warn(
      relation.spanOf(row),
      `${quote(relation.shown(row)[index])} in column ${name} ${cause}`,
      `if they are one value, ${remedy}; if not, give --text ${quote(name)} or use #text`,
    );
  }
}
