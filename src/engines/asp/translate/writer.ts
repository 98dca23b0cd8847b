/** Collects the sections of one ASP program, and adds the facts that its rules turn out to need. */
import { getOrInsert } from "../../../base/collections/get-or-insert.js";
import { mapped } from "../../../base/collections/iterables.js";
import type { Context } from "../../../base/context.js";
import { citationOf, shortPlace } from "../../../base/diagnostics/source.js";
import { lazy } from "../../../base/lazy.js";
import { packageText } from "../../../base/package.js";
import { Circuit } from "../../../algorithms/circuit/circuit.js";
import { ClingoSession } from "../../../solvers/clingo.js";
import type { Database, Item, Unit } from "../../../model/database.js";
import type { Relation } from "../../../model/relation.js";
import { NULL, type Value } from "../../../model/values.js";
import type { Body, Predicate } from "../../../model/rules.js";
import type { Plan } from "../../plan/plan.js";
import { Grounder } from "../../ground/grounder.js";
import { aspAtom, aspComment, aspName, aspString, itemsIn, ValueCodec } from "./terms.js";

export class Writer {
  readonly codec: ValueCodec;
  /** Set once a rule compares by order. */
  needsRanks = false;
  /** For the arithmetic of the plan in `use`. */
  grounder?: () => Grounder;
  private readonly included = new Set<string>();
  private readonly tables: string[] = [];
  private tableCount = 0;
  private readonly lines: string[] = [];
  private readonly relations = new Set<Relation>();
  private readonly changeable = new Map<Relation, Set<number>>();
  private readonly constants = new Set<Value>();
  private readonly viewNames = new Map<string, Map<Predicate, string>>();
  private readonly takenNames = new Set<string>();
  private lastSource?: Body["span"];

  constructor(
    readonly db: Database,
    readonly unit: Unit,
    readonly context: Context,
    /** Leaves the database out, for showing the program of a large one. */
    private readonly rulesOnly = false,
  ) {
    this.codec = new ValueCodec(db.values);
  }

  add(...lines: string[]): void {
    this.lines.push(...lines);
  }

  section(title: string, ...notes: string[]): void {
    this.lastSource = undefined;
    this.add("", `%%% ${title}`, ...notes.map(aspComment));
  }

  /** Some of the fixed encodings in asp/. */
  include(...names: string[]): void {
    for (const name of names) {
      if (this.included.has(name)) continue;
      this.included.add(name);
      this.section(`asp/${name}.lp`);
      this.add(packageText("asp", `${name}.lp`).trimEnd());
    }
  }

  /** Quotes the statement that the next rules come from. */
  cite({ span }: Body): void {
    if (span !== this.lastSource) this.add(aspComment(`${shortPlace(span)}: ${citationOf(span).slice(0, 300)}`));
    this.lastSource = span;
  }

  /** Names the plan that the next rules belong to, since their arithmetic is written to suit its data. */
  use(plan: Plan): void {
    const { db, context } = this;
    this.grounder = lazy(() => new Grounder(plan, { circuit: new Circuit(db.size), isLinearOnly: true }, context));
  }

  /** Adds facts that are worked out ahead of time, and returns their predicate's name. */
  table(kind: string, meaning: string, arity: number, rows: Iterable<string[]>): string {
    const name = `${kind}_${++this.tableCount}`;
    this.tables.push(aspComment(`${name}: ${meaning}`), `#defined ${name}/${arity}.`);
    for (const fact of new Set(mapped(rows, (row) => `${aspAtom(name, row)}.`))) this.tables.push(fact);
    return name;
  }

  readonly constant = (value: Value): string => {
    this.constants.add(value);
    return this.codec.write(value);
  };

  /** The prefixes keep users' names apart from the encoding's, and the views of two plans from each other. */
  name(predicate: Predicate, viewPrefix: string): string {
    if (predicate.relation) return this.stored(predicate.relation);
    const names = getOrInsert(this.viewNames, viewPrefix, () => new Map());
    return getOrInsert(names, predicate, () => {
      let name = `${viewPrefix}_${aspName(predicate.name)}`;
      while (this.takenNames.has(name)) name += "_";
      this.takenNames.add(name);
      return name;
    });
  }

  stored(relation: Relation): string {
    this.relations.add(relation);
    return this.db.holdsCandidates(relation)
      ? `new_${aspName(relation.name.slice(1))}`
      : `db_${aspName(relation.name)}`;
  }

  /** Notes that a repair may change the relation's tuples, or the cells in these columns. */
  mayChange(relation: Relation, columns: number[] = [0]): void {
    const known = getOrInsert(this.changeable, relation, () => new Set());
    for (const column of columns) known.add(column);
  }

  get changeableRelations(): Relation[] {
    return [...this.changeable.keys()];
  }

  /** Tuples and columns count from 1 in ASP. */
  readonly item = (item: Item): string => {
    const { db, unit } = this;
    return unit === "cell" ? `cell(${db.tupleOf(item, unit) + 1},${db.columnOf(item) + 1})` : String(item + 1);
  };

  readonly itemOf = (term: string): Item => itemsIn(this.db, term, this.unit)[0];

  private *endogenousItems(): Generator<Item> {
    for (const [relation, columns] of this.changeable) {
      for (const [row, tuple] of relation.tuples.entries()) {
        if (this.db.exogenous[tuple]) continue;
        if (this.unit === "tuple") yield tuple;
        else for (const column of columns) if (relation.column(column)[row] !== NULL) yield this.db.cell(tuple, column);
      }
    }
  }

  /** With `ids`, every item also gets its id, so that people can read the answer sets. */
  finish(ids = false): string {
    const { db, lines } = this;
    if (this.rulesOnly) return `${lines.join("\n").trimStart()}\n`;
    this.section(
      "The database",
      "db_R(T, ...)   tuple number T of relation R",
      "endogenous(I)  item I may be changed",
      ...(db.firstCandidate < db.size
        ? ["new_R(T, ...)  candidate number T for relation R", "candidate(T)   it may be inserted"]
        : []),
      ...(ids ? ["id(I, Id)      its id in whydl"] : []),
    );
    lines.push("#defined endogenous/1.");
    for (const relation of this.relations) {
      const name = this.stored(relation);
      if (relation.columnNames) lines.push(aspComment(`${name}: tuple, ${relation.columnNames.join(", ")}`));
      if (relation.size === 0) lines.push(`#defined ${name}/${relation.arity + 1}.`);
      relation.tuples.forEach((tuple, row) => {
        this.context.poll(20 * relation.arity);
        const cells = relation.row(row).map((value) => this.codec.write(value));
        lines.push(`${aspAtom(name, [String(tuple + 1), ...cells])}.`);
      });
    }
    for (const item of this.endogenousItems()) {
      const [term, weight] = [this.item(item), db.weightOf(item, this.unit)];
      const kind = db.isCandidate(db.tupleOf(item, this.unit)) ? "candidate" : "endogenous";
      const id = ids ? ` id(${term},${aspString(db.id(item, this.unit))}).` : "";
      lines.push(`${kind}(${term}).${weight === 1 ? "" : ` weight(${term},${weight}).`}${id}`);
    }
    if (this.tables.length > 0) this.section("Arithmetic, worked out exactly, since clingo has only 32-bit integers");
    for (const line of this.tables) lines.push(line);
    if (this.needsRanks) this.addRanks();
    return `${lines.join("\n").trimStart()}\n`;
  }

  ground(): ClingoSession {
    return new ClingoSession(this.finish(), this.context);
  }

  /** clingo's own order knows no decimals and puts all numbers before all text, so ours is spelled out. */
  private addRanks(): void {
    const { values } = this.db;
    const ordered = new Set(this.constants);
    for (const relation of this.relations)
      for (const [column, use] of relation.uses.entries())
        if (use.ordered || use.orderedAsStored) for (const value of relation.column(column)) ordered.add(value);
    ordered.delete(NULL);
    this.section(
      "The order of values",
      "rank(V, Kind, N)  V is the Nth smallest of its kind; a number and a text have no order",
    );
    this.lines.push("#defined rank/3.");
    for (const kind of ["number", "text"]) {
      const sorted = [...ordered]
        .filter((value) => values.isNumber(value) === (kind === "number"))
        .sort((a, b) => values.compare(a, b));
      sorted.forEach((value, rank) => this.lines.push(`rank(${this.codec.write(value)},${kind},${rank + 1}).`));
    }
  }
}
