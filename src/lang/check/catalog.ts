/** Every predicate of a specification, with its arity, its column names and its stored tuples. */
import type { AtomNode, Name, StatementOf, TermNode } from "../../../grammar/syntax.js";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { failure, refusal, type Problems } from "../../base/diagnostics/problems.js";
import { placeOf, type Span } from "../../base/diagnostics/source.js";
import { closest, didYouMean } from "../../base/diagnostics/suggest.js";
import { LIMITS } from "../../base/limits.js";
import { Database } from "../../model/database.js";
import { NULL, quote, type Value } from "../../model/values.js";
import type { Predicate } from "../../model/rules.js";
import { CellRelation } from "../../io/cells/cell-relation.js";
import { holdsText } from "../../io/sources/schema.js";
import { foldName } from "../../io/table.js";
import type { Table } from "../../model/table.js";

export interface Entry {
  name: string;
  arity: number;
  span?: Span;
  columns?: string[];
  textColumns: Set<number>;
  table?: Table;
  stored?: Predicate;
  derived?: Predicate;
  /** Only ever seen in a body. */
  undefined?: boolean;
}

const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const asWritten = (name: string): string => (/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name) ? name : quote(name));

export class Catalog {
  readonly db = new Database();
  readonly entries = new Map<string, Entry>();
  /** Tables that could not be read. Their uses would only add errors that say nothing new. */
  readonly broken = new Set<string>();

  /** Set once a statement is lost to an error. It may have defined a predicate, so unknown ones go unreported. */
  lenient = false;

  /** The tables of databases, used or not, for hints. */
  offered: string[] = [];

  constructor(private readonly problems: Problems) {}

  declare(name: string, arity: number, span?: Span): Entry {
    if (name === "ab")
      throw refusal("ab is reserved for diagnosis", "write ab(COMPONENT), or choose another name", span);
    if (arity > LIMITS.columns)
      throw failure(
        "limit",
        `${name} has over ${LIMITS.columns} columns, which is the limit`,
        "drop unused ones",
        span,
      );
    const entry = getOrInsert(this.entries, name, () => ({ name, arity, span, textColumns: new Set<number>() }));
    if (entry.arity === arity) return entry;
    const where = entry.span ? ` at ${placeOf(entry.span)}` : "";
    const hint = entry.columns
      ? `its columns are ${entry.columns.join(", ")}; to use only some, write ${name}{${asWritten(entry.columns[0] ?? "")}: X}`
      : "give it the same number everywhere, with _ for an argument that does not matter";
    throw refusal(`${name} has ${plural(arity, "argument")} here, but ${entry.arity}${where}`, hint, span);
  }

  nameColumns({ name, columns, span }: StatementOf<"relation">): void {
    const entry = this.declare(name.text, columns.length, span);
    const names = columns.map(({ text }) => text);
    const repeated = columns.find(({ text }, index) => names.indexOf(text) < index);
    if (repeated) throw refusal(`the column ${repeated.text} is named twice`, "rename one", repeated.span);
    if (entry.columns && entry.columns.join("\n") !== names.join("\n")) {
      throw refusal(
        `${name.text} already has other column names, at ${placeOf(entry.span!)}`,
        "keep one #relation",
        span,
      );
    }
    entry.columns = names;
  }

  addTable(name: string, table: Table, span?: Span): void {
    const known = this.entries.get(name);
    if (known?.table)
      throw refusal(
        `there are two tables named ${name}`,
        "give each its own name, and unite them with rules; for the parts of a Parquet table, name their folder",
        span,
      );
    if (known && known.arity !== table.width) {
      const message = `#relation names ${plural(known.arity, "column")} for ${name}, but its table has ${table.width}`;
      throw refusal(message, "name every column; --delimiter and --skip settle a misread layout", known.span);
    }
    const entry = this.declare(name, table.width, span);
    entry.columns ??= table.header;
    entry.table = table;
    table.columns?.forEach(
      (column, at) => holdsText(column) && (table.verbatim || column.kind === "opaque") && entry.textColumns.add(at),
    );
    this.stored(entry);
  }

  stored(entry: Entry): Predicate {
    const { name, arity, columns, table, textColumns } = entry;
    return (entry.stored ??= {
      name,
      arity,
      relation: this.db.add(new CellRelation(name, arity, this.db.values, textColumns, columns, table)),
    });
  }

  addFact(entry: Entry, args: Value[], span?: Span): void {
    const relation = this.stored(entry).relation!;
    const row = relation.addFact(args, span);
    if (row !== undefined) this.db.numberRow(relation, row);
  }

  keepAsText({ textColumns, stored }: Entry, column: number): void {
    textColumns.add(column);
    if (stored?.relation instanceof CellRelation) stored.relation.keptColumns.add(column);
  }

  /** What an atom in a body refers to. */
  predicate(entry: Entry): Predicate {
    return entry.derived ?? this.stored(entry);
  }

  /** The entry of a name that a directive or the query needs to exist. */
  existing({ text, span }: Name, orEmpty = false): Entry {
    const entry = this.entries.get(text);
    if (entry && (!entry.undefined || orEmpty)) return entry;
    if (this.lenient) throw new WhydlError("input", []);
    throw refusal(
      `${text} has no facts and no rules`,
      didYouMean(text, this.usableNames(), "the predicates are"),
      span,
    );
  }

  definedNames(): string[] {
    return [...this.entries.values()].filter((entry) => !entry.undefined).map(({ name }) => name);
  }

  /** For hints. */
  usableNames(): string[] {
    return [...new Set([...this.definedNames(), ...this.offered])];
  }

  /** An atom with names for its columns does not tell its arity, so it declares nothing. */
  entryFor({ name, args, columns, span }: AtomNode): Entry {
    return columns ? this.existing(name) : this.declare(name.text, args.length, span);
  }

  /** The entry of an atom in a body, where an unknown predicate is empty. */
  mention(atom: AtomNode): Entry {
    const name = atom.name.text;
    const known = this.entries.has(name);
    const entry = this.entryFor(atom);
    if (!known) entry.undefined = true;
    if (!known && !this.lenient) {
      const near = closest(name, this.usableNames());
      this.problems.warn(
        atom.span,
        `${name} has no facts and no rules, so it never holds`,
        near ? `did you mean ${near}?` : "add its facts or an #input",
      );
    }
    return entry;
  }

  /** By exact name, then in any letter case, then `name_2` for a repeated name, then by position. */
  column(entry: Entry, { text, span }: Name): number {
    const names = entry.columns ?? [];
    const matching = (test: (name: string) => boolean): number[] =>
      names.flatMap((name, index) => (test(name) ? [index] : []));
    const like = (wanted: string): number[] => matching((name) => foldName(name) === foldName(wanted));
    const exact = matching((name) => name === text);
    const found = exact.length > 0 ? exact : like(text);
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      const choices = like(text).map((_, index) => asWritten(`${text}_${index + 1}`));
      throw refusal(
        `${entry.name} has ${found.length} columns named ${text}`,
        `say which one: ${choices.join(" or ")}`,
        span,
      );
    }
    const numbered = /^(.*)_(\d+)$/.exec(text);
    const repeats = numbered ? like(numbered[1]) : [];
    if (numbered && repeats.length > 1 && repeats[Number(numbered[2]) - 1] !== undefined)
      return repeats[Number(numbered[2]) - 1];
    if (/^[1-9]\d*$/.test(text) && Number(text) <= entry.arity) return Number(text) - 1;
    const near = closest(text, names);
    if (near) throw refusal(`${entry.name} has no column ${text}`, `did you mean ${asWritten(near)}?`, span);
    const hint = entry.columns
      ? didYouMean(text, names.map(asWritten), "its columns are")
      : `name its columns with #relation ${entry.name}(...), or number them from 1`;
    throw refusal(`${entry.name} has no column ${text}`, hint, span);
  }

  /** The atom's arguments by position. A column that it does not name is undefined. */
  positional(entry: Entry, atom: AtomNode): (TermNode | undefined)[] {
    const terms = atom.args.map((arg) => {
      if (arg.kind !== "atom") return arg;
      throw refusal(
        "an argument cannot be another atom",
        "only ab(...) holds one; put text with parentheses in quotes",
        arg.span,
      );
    });
    if (!atom.columns) {
      this.declare(entry.name, terms.length, atom.span);
      return terms;
    }
    const args = new Array<TermNode | undefined>(entry.arity).fill(undefined);
    atom.columns.forEach((name, index) => {
      const column = this.column(entry, name);
      if (args[column]) throw refusal(`the column ${name.text} is given twice`, "keep one", name.span);
      args[column] = terms[index];
    });
    return args;
  }

  /** A constant that meets a text column keeps its spelling. */
  constant({ kind, text }: TermNode, asText: boolean): Value {
    if (kind === "null") return NULL;
    return asText ? this.db.values.text(text) : this.db.values.of(text);
  }

  /** The values of a fact or of an id. */
  ground(entry: Entry, atom: AtomNode): Value[] {
    return this.positional(entry, atom).map((term, column) => {
      if (!term)
        throw refusal(
          `the column ${entry.columns?.[column]} is missing`,
          "a fact gives every column; write null for no value",
          atom.span,
        );
      if (term.kind !== "variable") return this.constant(term, entry.textColumns.has(column));
      const hint = term.text === "_" ? "write null for a missing value" : `for a constant, write ${quote(term.text)}`;
      throw refusal(`${term.text} is a variable, and a fact cannot have one`, hint, term.span);
    });
  }
}
