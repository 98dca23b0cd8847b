/** From the ids that users write to tuples, cells and components. */
import { parse } from "../../../grammar/parse.js";
import type { AtomNode } from "../../../grammar/syntax.js";
import { range } from "../../base/collections/int-list.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { Problems, refusal } from "../../base/diagnostics/problems.js";
import { Source } from "../../base/diagnostics/source.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import type { Component } from "../../engines/asp/translate/theory.js";
import type { Database, Item, Unit } from "../../model/database.js";
import type { Relation } from "../../model/relation.js";
import { NULL, type Value } from "../../model/values.js";
import type { Loaded } from "./load.js";

/** A message names at most so many ids, which is a line or two. */
export const MOST_IDS = 12;
/** A misspelt id is compared with so many others, which keeps the error quick on a large table. */
const MOST_COMPARED = 1000;

/** The atom that `text` spells, if it spells one. */
function parseAtom(text: string): AtomNode | undefined {
  const problems = new Problems(() => undefined);
  const [statement, ...others] = parse(new Source("id", `${text}.`), problems);
  const isAtom =
    !problems.any &&
    others.length === 0 &&
    statement?.kind === "rule" &&
    statement.heads.length === 1 &&
    statement.body.length === 0;
  return isAtom ? statement.heads[0] : undefined;
}

interface Reference {
  tuple: number;
  column?: number;
}

function resolveCandidate({ db, catalog }: Loaded, id: string): number {
  const atom = parseAtom(id.slice(1));
  const entry = atom && catalog.entries.get(atom.name.text);
  const relation = entry?.stored?.candidates?.relation;
  const row = relation && new Problems(() => undefined).attempt(() => relation.factRow(catalog.ground(entry, atom!)));
  if (row !== undefined) return relation!.tuples[row];
  // A quotient such as 1/3 cannot be written in a fact.
  const ids = range(db.size)
    .filter((tuple) => db.isCandidate(tuple))
    .map((tuple) => db.id(tuple));
  if (ids.includes(id)) return db.firstCandidate + ids.indexOf(id);
  throw refusal(
    `there is no candidate ${id}`,
    ids.length > 0
      ? didYouMean(id, ids.slice(0, MOST_COMPARED), "the candidates are")
      : "declare candidates with #candidate",
  );
}

/** The values of an id. That of a table's row may leave columns out, or have `_` in them. */
function valuesOf({ catalog }: Loaded, relation: Relation, atom: AtomNode): (Value | undefined)[] {
  const entry = catalog.entries.get(relation.name)!;
  const terms = catalog.positional(entry, atom);
  const isOpen = terms.map((term) => !term || (term.kind === "variable" && term.text === "_"));
  const args = terms.map((term, at) => (isOpen[at] ? { kind: "null" as const, text: "", span: atom.span } : term!));
  if (!relation.table) return catalog.ground(entry, atom);
  return catalog
    .ground(entry, { ...atom, args, columns: undefined })
    .map((value, at) => (isOpen[at] ? undefined : value));
}

/** A cell is named by its value as rules see it, or as it is written, which differ for a date or an amount. */
function onlyRowWith(values: (Value | undefined)[], relation: Relation, db: Database, id: string): number | undefined {
  const names = (row: number, value: Value | undefined, column: number): boolean => {
    if (value === undefined) return true;
    const held = relation.column(column)[row];
    return held === value || (value !== NULL && relation.spell(column, held) === db.values.spelling(value));
  };
  const rows = range(relation.tableRows).filter((row) => values.every((value, column) => names(row, value, column)));
  if (rows.length <= 1) return rows[0];
  const ids = rows.slice(0, 5).map((row) => db.id(relation.tuples[row]));
  throw refusal(`${rows.length} rows have the values ${id}`, `name one by its id, such as ${ids.join(", ")}`);
}

export function resolveId(spec: Loaded, id: string): Reference {
  const { db, catalog } = spec;
  const [, name, column] = /^(.*?)\s*(?:\[\s*(\d+)\s*\])?$/s.exec(id.trim().normalize("NFC"))!;
  const unknown = (hint: string): WhydlError => refusal(`there is no tuple ${id}`, hint);
  const candidate = name.startsWith("+") ? resolveCandidate(spec, name) : undefined;
  if (candidate !== undefined && column === undefined) return { tuple: candidate };
  const row = /^([^("]*?)\s*#\s*(.+)$/s.exec(name);
  const atom = row ? undefined : parseAtom(name);
  if (!row && !atom) throw unknown('an id looks like r(a,b), city("São Paulo") or staff#3; quote it for the shell');
  const predicate = row?.[1] ?? atom!.name.text;
  const relation = db.relations.get(predicate);
  if (!relation)
    throw unknown(
      catalog.entries.has(predicate)
        ? `${predicate} is a view; only stored tuples have ids`
        : didYouMean(predicate, [...db.relations.keys()], "the relations are"),
    );
  let index = row ? relation.rowWithId(row[2]) : undefined;
  let values: (Value | undefined)[] | undefined;
  try {
    values = atom && valuesOf(spec, relation, atom);
  } catch (error) {
    throw error instanceof WhydlError
      ? unknown(error.diagnostics.map(({ message, hint }) => `${message}; ${hint}`).join())
      : error;
  }
  if (values?.every((value) => value !== undefined)) index = relation.factRow(values);
  if (values) index ??= onlyRowWith(values, relation, db, id);
  if (index === undefined && values && relation.table)
    throw unknown(
      `no row of ${predicate} has these values; query --query '${predicate}(${values.map(() => "_").join()})' lists its rows`,
    );
  if (index === undefined) {
    const facts = relation.tuples
      .slice(relation.tableRows, relation.tableRows + MOST_COMPARED)
      .map((tuple) => db.id(tuple));
    throw unknown(
      relation.table?.idOf && relation.tableRows > 0
        ? `the rows of ${predicate} have ids such as ${db.id(relation.tuples[0])}`
        : relation.table
          ? `the rows of ${predicate} are ${predicate}#1 to ${predicate}#${relation.tableRows}`
          : didYouMean(name, facts, "its facts are"),
    );
  }
  if (column !== undefined && (Number(column) < 1 || Number(column) > relation.arity))
    throw refusal(`there is no cell ${id}`, `${predicate} has the columns 1 to ${relation.arity}`);
  return { tuple: relation.tuples[index], column: column === undefined ? undefined : Number(column) - 1 };
}

export function resolveItem(spec: Loaded, id: string, unit: Unit): Item {
  const { tuple, column } = resolveId(spec, id);
  if (unit === "tuple" && column !== undefined)
    throw refusal(`${id} is a cell, but this asks about tuples`, "drop the column, or use --semantics null");
  if (unit === "cell" && column === undefined)
    throw refusal(`${id} is a tuple, but the null semantics changes cells`, `name a cell, as in ${id}[1]`);
  return column === undefined ? tuple : spec.db.cell(tuple, column);
}

export function resolveComponent(spec: Loaded, components: Component[], id: string): Item {
  const { values } = spec.db;
  const valueOf = (node: { kind: string; text?: string }): number =>
    node.kind === "null" ? NULL : values.of(node.text ?? "");
  const [node] = parseAtom(`ab(${id})`)?.args ?? [];
  const spelling =
    node?.kind === "atom"
      ? values.showAtom(node.name.text, node.args.map(valueOf))
      : values.show(node ? valueOf(node) : values.of(id));
  const ids = components.map((component) => component.id);
  const item = ids.indexOf(spelling);
  if (item < 0) throw refusal(`there is no component ${id}`, didYouMean(id, ids, "the components are"));
  return item;
}
