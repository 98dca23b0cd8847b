/** Fills the catalog: reads the tables, declares the predicates, and numbers the tuples in input order. */
import type { AtomNode, LiteralNode, Name, StatementOf } from "../../../grammar/syntax.js";
import type { Context } from "../../base/context.js";
import { failure } from "../../base/diagnostics/problems.js";
import type { Value } from "../../model/values.js";
import type { Declaration } from "../declarations.js";
import { foldName, type Expectation } from "../../io/table.js";
import { Catalog, type Entry } from "../check/catalog.js";
import { atomsIn } from "./syntax-walk.js";

export function isFact(statement: StatementOf<"rule">): boolean {
  return statement.heads.length === 1 && statement.body.length === 0 && statement.heads[0].name.text !== "ab";
}

function atomNodes(declaration: Declaration): AtomNode[] {
  const body = "body" in declaration ? atomsIn(declaration.body) : [];
  if (declaration.kind === "rule") return [...declaration.heads, ...body];
  if (declaration.kind === "priority") return [declaration.keep, declaration.rather, ...body];
  if (declaration.kind === "candidate") return [declaration.head, ...body];
  return "pattern" in declaration ? [declaration.pattern, ...body] : body;
}

function expectationOf(table: string, declarations: Declaration[], catalog: Catalog): Expectation {
  const names = declarations.flatMap((declaration) => {
    const of = ({ text }: Name, columns: Name[]): Name[] => (text === table ? columns : []);
    if (declaration.kind === "dependency")
      return of(declaration.name, [...declaration.left, ...(declaration.right ?? [])]);
    if (declaration.kind === "foreign")
      return [...of(declaration.name, declaration.columns), ...of(declaration.parent, declaration.parentColumns)];
    return atomNodes(declaration).flatMap((atom) => of(atom.name, atom.columns ?? []));
  });
  const inSql = declarations.flatMap((one) =>
    one.kind === "sql" && one.tables.some(({ name }) => foldName(name.text) === foldName(table)) ? one.columns : [],
  );
  return {
    declared: catalog.entries.get(table)?.columns,
    mentioned: [...new Set([...names.map(({ text }) => text), ...inSql])].filter((name) => !/^\d+$/.test(name)),
  };
}

export function buildCatalog(declarations: Declaration[], context: Context): Catalog {
  const { problems } = context;
  const catalog = new Catalog(problems);
  const each = <Kind extends Declaration["kind"]>(
    kind: Kind,
    step: (declaration: Extract<Declaration, { kind: Kind }>) => void,
  ): void => {
    for (const declaration of declarations) {
      if (declaration.kind === kind && !mentionsBroken(declaration, catalog)) {
        context.poll(20);
        problems.attempt(() => step(declaration as Extract<Declaration, { kind: Kind }>));
      }
    }
  };
  each("relation", (statement) => catalog.nameColumns(statement));
  each("table", ({ name, span, read }) => {
    catalog.broken.add(name);
    catalog.addTable(name, read(expectationOf(name, declarations, catalog)), span);
    catalog.broken.delete(name);
  });
  each("hypergraph", ({ span }) => catalog.stored(catalog.declare("v", 1, span)));
  each("rule", (statement) => {
    for (const head of statement.heads.filter(({ name }) => name.text !== "ab")) {
      const entry = catalog.entryFor(head);
      if (isFact(statement)) catalog.stored(entry);
      else entry.derived ??= { name: entry.name, arity: entry.arity };
    }
  });
  each("candidate", ({ head }) => catalog.stored(catalog.entryFor(head)));
  each("text", ({ name, columns }) => {
    const entry = catalog.existing(name);
    for (const column of columns) catalog.keepAsText(entry, catalog.column(entry, column));
  });
  if ([...catalog.entries.values()].some(({ textColumns }) => textColumns.size > 0))
    spreadTextColumns(declarations, catalog, context);
  for (const declaration of declarations) {
    context.poll(20);
    if (!mentionsBroken(declaration, catalog)) problems.attempt(() => storeTuples(declaration, catalog));
  }
  if (catalog.db.cell(catalog.db.size, 0) >= 2 ** 31)
    throw failure("limit", "rows times the widest table's columns exceed 2^31", "drop unused columns");
  return catalog;
}

export function mentionsBroken(declaration: Declaration, { broken }: Catalog): boolean {
  if (broken.size === 0) return false;
  if (declaration.kind === "table") return broken.has(declaration.name);
  return (
    ("name" in declaration && broken.has(declaration.name.text)) ||
    (declaration.kind === "foreign" && broken.has(declaration.parent.text)) ||
    atomNodes(declaration).some(({ name }) => broken.has(name.text))
  );
}

function variablesByColumn(entry: Entry, atom: AtomNode, catalog: Catalog): [column: number, variable: string][] {
  return catalog.positional(entry, atom).flatMap((term, at) => (term?.kind === "variable" ? [[at, term.text]] : []));
}

/** The variables that stand in a text column of these atoms. */
export function textVariables(body: LiteralNode[], catalog: Catalog): Set<string> {
  const variables = new Set<string>();
  for (const atom of atomsIn(body)) {
    const entry = catalog.entries.get(atom.name.text);
    // A pattern may name a relation without any arguments.
    if (!entry?.textColumns.size || atom.args.length === 0) continue;
    for (const [column, variable] of variablesByColumn(entry, atom, catalog))
      if (entry.textColumns.has(column)) variables.add(variable);
  }
  return variables;
}

/** A view's column that is filled from a text column is text too. */
function spreadTextColumns(declarations: Declaration[], catalog: Catalog, { problems }: Context): void {
  const rules = declarations.filter(
    (declaration): declaration is StatementOf<"rule"> => declaration.kind === "rule" && declaration.body.length > 0,
  );
  const total = (): number => [...catalog.entries.values()].reduce((sum, { textColumns }) => sum + textColumns.size, 0);
  const spread = (head: AtomNode, variables: Set<string>): void => {
    const entry = catalog.entries.get(head.name.text);
    for (const [column, variable] of entry ? variablesByColumn(entry, head, catalog) : [])
      if (variables.has(variable)) entry!.textColumns.add(column);
  };
  for (let before = -1; before !== total();) {
    before = total();
    for (const { heads, body } of rules)
      problems.attempt(() => heads.forEach((head) => spread(head, textVariables(body, catalog))));
  }
}

function storeTuples(declaration: Declaration, catalog: Catalog): void {
  const { db } = catalog;
  if (declaration.kind === "table") {
    db.numberTable(db.relations.get(declaration.name)!);
  } else if (declaration.kind === "hypergraph") {
    const valuesOf = (vertices: string[]): Value[] => vertices.map((vertex) => db.values.of(vertex));
    for (const vertex of declaration.vertices) catalog.addFact(catalog.declare("v", 1), valuesOf([vertex]));
    for (const edge of declaration.edges)
      catalog.addFact(catalog.declare(`edge${edge.length}`, edge.length), valuesOf(edge));
  } else if (declaration.kind === "rule" && isFact(declaration)) {
    const entry = catalog.existing(declaration.heads[0].name);
    catalog.addFact(entry, catalog.ground(entry, declaration.heads[0]), declaration.span);
  }
}
