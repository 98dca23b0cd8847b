/** Lints for matches that rest on how cells were read: on a word for a missing value, or on a number's spelling. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { range } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import type { Relation } from "../../model/relation.js";
import { isPlainDecimal, NULL, quote, type Value, type Values } from "../../model/values.js";
import { isVariable } from "../../model/rules.js";
import type { Cells } from "../../io/cells/cells.js";
import { LABEL_LIKE, looseNumbers } from "../../io/cells/loose.js";
import { isMissingMarker } from "../../io/cells/markers.js";
import type { KnownValues } from "./known-values.js";
import { LookalikeLint } from "./lookalikes.js";
import type { ComparisonSite } from "../check/comparison-sites.js";
import { isColumn, type Constant, type Origin, type StoredColumn } from "../check/origins.js";

interface ReadColumn extends StoredColumn {
  cells: Cells;
  read: Int32Array;
}

const VERSION = /^v?\d+\.\d+\.\d/;
const MOST_JOINED = 8;

export class MatchLint {
  private readonly values: Values;
  private readonly named: Set<Value>;
  private readonly markers = new Map<Cells, Set<Value>>();
  private readonly twins = new Map<Cells, Map<Value, string[]>>();
  private readonly versions = new Map<Cells, boolean>();
  private readonly lookalikes: LookalikeLint;
  private readonly warned = new Set<Cells>();

  /** A rule that names a word such as NA among its `constants` means it as a value. */
  constructor(
    private readonly known: KnownValues,
    constants: Constant[],
    private readonly context: Context,
  ) {
    this.values = known.values;
    this.lookalikes = new LookalikeLint(known, context);
    this.named = new Set(constants.map(({ value }) => value));
  }

  /** `spelling` is that of the site's constant. */
  check(site: ComparisonSite, spelling?: string): void {
    if (site.sides.length < 2) return;
    const columns = [...new Set(site.sides.flat())].filter(isColumn).flatMap((column): ReadColumn[] => {
      const reading = column.relation.reading(column.index);
      return reading ? [{ ...column, cells: reading.cells, read: reading.values }] : [];
    });
    const interpreted = columns.filter(({ cells }) => !cells.isKept);
    for (const column of interpreted) this.checkMarkers(column, site);
    this.checkSpellings(
      interpreted.filter(({ cells, relation, index }) => !cells.options.decimal && !relation.uses[index].calculated),
      site,
      spelling,
    );
    if (site.test === "unequal") return;
    const hasLookalikes = interpreted.some((column) => this.lookalikes.check(column, site));
    if (!hasLookalikes && columns.length > 1) this.checkJoin(site);
  }

  private checkMarkers(column: ReadColumn, site: ComparisonSite): void {
    const { cells, read, relation, index } = column;
    const isStored = Boolean(cells.table?.verbatim);
    const isMarker = (value: Value, code: number): boolean =>
      (isMissingMarker(cells.texts[code] ?? "") || (isStored && cells.texts[code]?.trim() === "")) &&
      !this.named.has(value);
    const isSettled = cells.options.nulls?.includes("") && !isStored;
    const markers = getOrInsert(this.markers, cells, () => new Set(isSettled ? [] : read.filter(isMarker)));
    if (markers.size === 0) return;
    const values = relation.column(index);
    const pair = pairOf(site, column);
    const deciding = site.test === "equal" ? site.sides : site.test === "absent" ? site.sides.slice(1) : [];
    const counts = (value: Value): boolean =>
      markers.has(value) && deciding.every((side) => this.known.has(side, value));
    const told = pair && (pair.different.includes(index) ? index : pair.different.at(0));
    const labels = told === undefined ? undefined : relation.column(told);
    const row = pair
      ? this.rowWithPartner(
          relation,
          pair.same,
          (at) => markers.has(values[at]),
          (at) => (labels ? labels[at] : at + 1),
        )
      : values.findIndex(counts);
    if (row < 0) return;
    const text = this.values.spelling(values[row]);
    markers.delete(values[row]);
    this.context.problems.warn(
      relation.spanOf(row),
      `${text.trim() ? text : quote(text)}${cells.where} is compared as a value, but may stand for a missing one`,
      `if it does, give --null '${text}' (in #input: with null = "${text}"); if it is a value, give ${isStored ? `--text ${quote(relation.columnName(index))}` : "--null ''"}`,
    );
    this.checkMarkers(column, site);
  }

  private checkSpellings(columns: ReadColumn[], site: ComparisonSite, constant?: string): void {
    // Among versions any two spellings are suspect. Otherwise only those in one column are: prices differ between files.
    const versions = columns.some(({ cells }) => this.holdsVersions(cells));
    for (const column of columns.filter(({ cells }) => !this.warned.has(cells))) {
      const { relation, index, cells } = column;
      const isAlone = !versions || (columns.length === 1 && constant === undefined);
      const twins = isAlone
        ? getOrInsert(this.twins, cells, () => this.twinsIn([column], versions))
        : this.twinsIn(columns, true, constant);
      if (twins.size === 0) continue;
      const values = relation.column(index);
      const pair = pairOf(site, column);
      const isTwin = (row: number): boolean => row < relation.tableRows && twins.has(values[row]);
      const label = (row: number): number => twins.get(values[row])!.indexOf(relation.shown(row)[index]) + 1;
      const row = pair
        ? this.rowWithPartner(relation, [...new Set([index, ...pair.same])], isTwin, label)
        : values.findIndex((value, at) => isTwin(at) && site.sides.every((side) => this.known.has(side, value)));
      if (row < 0) continue;
      columns.forEach((other) => this.warned.add(other.cells));
      const [first, second] = twins.get(values[row])!;
      const hint = `if they are labels, give --text ${quote(relation.columnName(index))} or use #text; if they are numbers, give --decimal .`;
      const message = `${first} and ${second}${cells.where} are taken as one number`;
      return this.context.problems.warn(relation.spanOf(row), message, hint);
    }
  }

  private holdsVersions(cells: Cells): boolean {
    return getOrInsert(this.versions, cells, ({ texts }) => texts.some((text = "") => VERSION.test(text)));
  }

  /** The numbers that have several spellings, one of which could be a label. */
  private twinsIn(columns: ReadColumn[], versions: boolean, constant?: string): Map<Value, string[]> {
    const spellings = new Map<Value, string[]>();
    const each = (visit: (value: Value, text: string) => void): void => {
      for (const { cells, read } of columns)
        cells.texts.forEach(
          (text, code) => this.values.isNumber(read[code]) && !cells.exact?.[code] && visit(read[code], text!),
        );
      if (constant !== undefined && isPlainDecimal(constant)) visit(this.values.of(constant), constant);
    };
    each((value, text) => (LABEL_LIKE.test(text) || (versions && /\.\d*0$/.test(text))) && spellings.set(value, []));
    if (spellings.size > 0)
      each((value, text) => spellings.get(value)?.includes(text) === false && spellings.get(value)!.push(text));
    return new Map([...spellings].filter(([, texts]) => texts.length > 1));
  }

  /** A suspect row that agrees with another in the `same` columns but not in its label, or -1. Label 0 is null. */
  private rowWithPartner(
    relation: Relation,
    same: number[],
    isSuspect: (row: number) => boolean,
    label: (row: number) => number,
  ): number {
    const columns = same.map((column) => relation.column(column));
    const keyOf = (row: number): string => columns.map((column) => column[row]).join();
    const suspects = new Map<string, [row: number, label: number]>();
    const leads = new Set<Value | undefined>();
    for (let row = 0; row < relation.size; row++) {
      this.context.poll();
      if (!isSuspect(row) || columns.some((column) => column[row] === NULL) || suspects.has(keyOf(row)) || !label(row))
        continue;
      suspects.set(keyOf(row), [row, label(row)]);
      leads.add(columns.at(0)?.[row]);
    }
    for (let row = 0; row < relation.size && suspects.size > 0; row++) {
      this.context.poll();
      const suspect = leads.has(columns.at(0)?.[row]) ? suspects.get(keyOf(row)) : undefined;
      if (suspect && ![0, suspect[1]].includes(label(row))) return suspect[0];
    }
    return -1;
  }

  /** Two columns that spell one thing in two ways never join on it. */
  private checkJoin({ sides, body }: ComparisonSite): void {
    const { known, values } = this;
    const stored = sides.slice(0, MOST_JOINED).map((side) => side.filter(isColumn).slice(0, MOST_JOINED));
    for (const own of stored) {
      for (const other of stored.filter((side) => side.length > 0 && !side.some((column) => own.includes(column)))) {
        // A difference in letter case may be one to find, unless it keeps the columns wholly apart.
        const areApart = known.find(own, (value) => known.has(other, value)) === undefined;
        const nearly = (value: Value): Value | undefined => {
          const text = values.spelling(value);
          const isSuspect =
            !values.isNumber(value) && (areApart || looseNumbers(text).length > 0) && !known.has(other, value);
          return isSuspect ? known.nearMatch(other, text) : undefined;
        };
        const missed = known.find(own, (value) => nearly(value) !== undefined);
        if (missed === undefined) continue;
        const shown = [missed, nearly(missed)!].map((value) =>
          values.isNumber(value) ? values.spelling(value) : quote(values.spelling(value)),
        );
        const [first, second] = [own, other].map(
          ([{ relation, index }]) => `column ${relation.columnName(index)} of ${relation.name}`,
        );
        const hint = "if they are one value, spell them alike; --case ignore and --text may settle it";
        return this.context.problems.warn(
          body.span,
          `${shown[0]} in ${first} does not match ${shown[1]} in ${second}`,
          hint,
        );
      }
    }
  }
}

/** Where a site compares one column in two rows of its table: the columns in which those rows agree, and differ. */
function pairOf(
  { body, sides, test }: ComparisonSite,
  { relation, index }: StoredColumn,
): { same: number[]; different: number[] } | undefined {
  const [a, b, ...others] = body.atoms.filter(({ predicate }) => predicate.relation === relation);
  const isOwn = (origin: Origin): boolean => isColumn(origin) && origin.relation === relation && origin.index === index;
  if (!b || others.length > 0 || test === "absent" || test === "distinct" || !sides.flat().every(isOwn))
    return undefined;
  const related = (operator: string): number[] =>
    range(relation.arity).filter((column) => {
      const terms = [a.args[column], b.args[column]];
      if (terms[0] === terms[1]) return operator === "=" && isVariable(terms[0]);
      return body.comparisons.some(
        (test) => test.operator === operator && terms.includes(test.left) && terms.includes(test.right),
      );
    });
  const [same, different] = [related("="), related("!=")];
  return [...same, ...different].includes(index) ? { same, different } : undefined;
}
