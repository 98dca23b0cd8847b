/** What the inputs state, whatever language each is in. */
import type { Name, Statement } from "../../grammar/syntax.js";
import type { DeclaredConstraint } from "../io/sources/declared-constraint.js";
import { predicateOf, type Offers, type TableInput } from "../io/sources/offers.js";
import { named as byName } from "../io/sources/schema.js";
import type { HypergraphFile } from "./lists/hypergraph.js";
import type { RowConstraint } from "./lists/row-constraint.js";
import type { SqlQuery } from "./sql/declaration.js";
import type { SouffleProgram } from "./souffle/read.js";

/** A run may ask several of its own, in place of the specification's. An update's facts are read as queries too. */
export type QueryDeclaration = Extract<Statement, { kind: "query" }> & { role?: "asked" | "named fact" };

export type Declaration =
  | Exclude<Statement, { kind: "input" | "query" }>
  | QueryDeclaration
  | TableInput
  | RowConstraint
  | DeclaredConstraint
  | HypergraphFile
  | SqlQuery
  | SouffleProgram;

export function tablesIn(declarations: Declaration[]): TableInput[] {
  return declarations.filter((declaration) => declaration.kind === "table");
}

/** The predicates that statements name, and those among them that they define. */
export function predicatesIn(declarations: Declaration[]): { named: Set<string>; defined: Set<string> } {
  const [named, defined] = [new Set<string>(), new Set<string>()];
  const visit = (node: unknown): void => {
    if (typeof node !== "object" || node === null) return;
    for (const [key, part] of Object.entries(node)) {
      if ((key === "name" || key === "parent") && typeof part === "object") named.add((part as Name).text);
      else if (key !== "span") visit(part);
    }
  };
  for (const declaration of declarations) {
    if (declaration.kind === "table") defined.add(declaration.name);
    else if (declaration.kind === "sql") visit(declaration.tables);
    else if (declaration.kind !== "hypergraph") visit(declaration);
    if (declaration.kind === "rule") for (const { name } of declaration.heads) defined.add(name.text);
  }
  named.delete("ab");
  return { named, defined };
}

/** A name that no rule defines may be in another letter case. Any other table of that name goes first. */
export function usedTables(offers: Offers, declarations: Declaration[], wantsAll: boolean): TableInput[] {
  if (offers.databases.length === 0) return [];
  const { named: used, defined } = predicatesIn(declarations.filter(({ kind }) => kind !== "sql"));
  for (const { name } of declarations.flatMap((one) => (one.kind === "sql" ? one.tables : []))) {
    if ([...defined].some((other) => other.toLowerCase() === name.text.toLowerCase())) continue;
    for (const table of offers.databases.flatMap((source) => source.lookUp(name.text) ?? []))
      used.add(predicateOf(table));
  }
  if (wantsAll)
    for (const source of offers.databases)
      for (const table of offers.mainTablesOf(source)) used.add(predicateOf(table));
  for (const declaration of declarations) if (declaration.kind === "table") used.delete(declaration.name);
  const all = offers.names;
  const lacking = [...used].filter((name) => !defined.has(name));
  return offers.databases.flatMap((source) =>
    offers.tablesOf(source).flatMap((table) => {
      const own = predicateOf(table);
      const name = used.has(own) ? own : lacking.find((other) => byName(all, other, String) === own);
      return name === undefined ? [] : offers.take(source, table, name);
    }),
  );
}
