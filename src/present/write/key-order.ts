/** How changes bear on each other through a database's keys, and an order that these allow. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { groupBy } from "../../base/collections/group-by.js";
import { strongComponents } from "../../base/collections/strong-components.js";
import { textOf, type StoredCell } from "../../io/sources/batch.js";
import { familyOf, isLoose, isSameTable, named, type ForeignKey, type ListedTable } from "../../io/sources/schema.js";
import type { SourceTable } from "../../io/sources/source.js";
import { homeOf, keyIn, type RowChange } from "./row-changes.js";

type Side = "before" | "after";
type End = "child" | "parent";

/** One end of a foreign key, in a table that holds some of its rows. */
interface Link {
  key: ForeignKey;
  columns: number[];
}

/** Whether a constraint of `owner` may speak of a row that lies in `home`, or in a partition of it. */
function reaches(owner: ListedTable, home: ListedTable): boolean {
  const isAbove = (upper: ListedTable, lower: ListedTable): boolean =>
    (upper.only ? [upper] : familyOf(upper)).some((own) => isSameTable(own, lower));
  return isAbove(owner, home) || isAbove(home, owner);
}

const LINKS = new WeakMap<SourceTable, Map<ListedTable, Record<End, Link[]>>>();

function linksOf(change: RowChange, end: End): Link[] {
  const [{ table }, home] = [change, homeOf(change)];
  const { columns, key: primary } = table.schema;
  const find = (own: End): Link[] =>
    table.source.foreignKeys.flatMap((key) => {
      if (!key.parent || key.isInherited || !reaches(key[own]!, home)) return [];
      const names = own === "child" ? key.columns : key.parentColumns;
      const found = names.map((name) => columns.indexOf(named(columns, name, (column) => column.name)!));
      return { key, columns: names.length > 0 ? found : primary };
    });
  const known = LINKS.get(table) ?? LINKS.set(table, new Map()).get(table)!;
  return getOrInsert(known, home, () => ({ child: find("child"), parent: find("parent") }))[end];
}

/** Whether the row has a key in these columns on that side only. One that we cannot see may be anything. */
function moves(change: RowChange, columns: number[], side: Side): boolean {
  if (columns.includes(-1)) return !change[side === "before" ? "after" : "before"];
  return keyIn(change[side], columns) !== undefined && keyIn(change.before, columns) !== keyIn(change.after, columns);
}

/** The foreign keys for which the change takes a parent away. */
export function keysLosingParent(change: RowChange): ForeignKey[] {
  return linksOf(change, "parent").flatMap(({ key, columns }) => (moves(change, columns, "before") ? key : []));
}

/** What the database does to the children. */
export function actionOn({ onDelete, onUpdate }: ForeignKey, { after }: RowChange): string | undefined {
  return after ? onUpdate : onDelete;
}

/** The keys that the changes take away or bring. Two that the database may take as equal have one text. */
class Moves {
  private readonly vague = new Set<ForeignKey>();

  constructor(private readonly changes: RowChange[]) {
    const types = new Map<ForeignKey, string>();
    for (const change of changes)
      for (const { key, columns } of [...linksOf(change, "child"), ...linksOf(change, "parent")]) {
        const own = columns.map((at) => change.table.schema.columns.at(at)!);
        const type = own.map(({ kind, type }) => (/^float|^bpchar/.test(type) ? type : kind)).join();
        const isMixed = change.table.source.dialect.name !== "SQLite" && (types.get(key) ?? type) !== type;
        if (isMixed || columns.includes(-1) || own.some(isLoose) || key.matches.some((match) => match.isLoose))
          this.vague.add(key);
        types.set(key, type);
      }
  }

  /** SQLite may take '01' for 1. */
  private textOf({ key, columns }: Link, row: StoredCell[]): string {
    const part = (text: string): string | number => (Number.isFinite(Number(text)) ? Number(text) : text);
    return this.vague.has(key) ? "" : JSON.stringify(columns.map((at) => part(textOf(row[at]))));
  }

  of(change: RowChange, end: End, side: Side): [ForeignKey, string][] {
    const links = linksOf(change, end).filter(({ columns }) => moves(change, columns, side));
    return links.map((link) => [link.key, this.textOf(link, change[side]!)]);
  }

  /** By foreign key, then by text. */
  all(end: End, side: Side): Map<ForeignKey, Map<string, RowChange[]>> {
    const found = new Map<ForeignKey, Map<string, RowChange[]>>();
    for (const change of this.changes)
      for (const [key, text] of this.of(change, end, side)) {
        const own = getOrInsert(found, key, () => new Map());
        getOrInsert(own, text, () => []).push(change);
      }
    return found;
  }
}

/** Gives at most how many rows of the group refer to a parent among them. */
export function referrersAmong(group: RowChange[]): (key: ForeignKey, parent: RowChange) => number {
  const moves = new Moves(group);
  const children = moves.all("child", "before");
  return (key, parent) => {
    const [, text] = moves.of(parent, "parent", "before").find(([own]) => own === key)!;
    return children.get(key)?.get(text)?.length ?? 0;
  };
}

/** The foreign keys for which a parent goes, and another with its key comes. Its children are then without one for a while. */
export function keysChangingHands(changes: RowChange[]): ForeignKey[] {
  const moves = new Moves(changes);
  const come = moves.all("parent", "after");
  return [...moves.all("parent", "before")].flatMap(([key, gone]) =>
    [...gone.keys()].some((text) => come.get(key)?.has(text)) ? key : [],
  );
}

/** Groups of changes, each after those that it waits for. The changes in one group wait for each other. */
export function inKeyOrder(changes: RowChange[]): RowChange[][] {
  // A list is a node too, so that many changes can wait for many others without an edge for each pair.
  const awaited = new Map<RowChange | RowChange[], (RowChange | RowChange[])[]>(changes.map((change) => [change, []]));
  const precede = (earlier: RowChange[] = [], later: RowChange[] = []): void => {
    if (earlier.length === 0) return;
    awaited.set(earlier, [...earlier]);
    for (const change of later) awaited.get(change)!.push(earlier);
  };
  for (const [{ schema }, own] of groupBy(changes, ({ table }) => table))
    for (const { columns, isLoose } of schema.uniques) {
      const byKey = (side: Side): Map<string | undefined, RowChange[]> =>
        groupBy(
          own.filter((change) => moves(change, columns, side)),
          (change) => keyIn(change[side], columns),
        );
      const gone = byKey("before");
      for (const [key, later] of byKey("after")) precede(gone.get(key), later);
      if (isLoose || columns.length === 0 || schema.uniques.some(({ nullsAreEqual }) => nullsAreEqual))
        precede(
          own.filter(({ after }) => !after),
          own.filter(({ before }) => !before),
        );
    }
  const keys = new Moves(changes);
  for (const [first, second, side] of [
    ["child", "parent", "before"],
    ["parent", "child", "after"],
  ] as const) {
    const earlier = keys.all(first, side);
    for (const [key, own] of keys.all(second, side))
      for (const [text, later] of own) precede(earlier.get(key)?.get(text), later);
  }
  return strongComponents<RowChange | RowChange[]>(changes, (node) => awaited.get(node)!)
    .map((nodes) => nodes.filter((node): node is RowChange => !Array.isArray(node)))
    .filter((group) => group.length > 0);
}
