/** A schema's constraints as rules. In these, the constant null matches a null cell. */
import { range } from "../../base/collections/int-list.js";
import { WhydlError } from "../../base/diagnostics/error.js";
import { quoteOf, type Span } from "../../base/diagnostics/source.js";
import type { Relation } from "../../model/relation.js";
import { NULL } from "../../model/values.js";
import { ANY, bodyOf, headOf, isVariable, VIOLATION, type Atom, type Rule, type Term } from "../../model/rules.js";
import { tidied } from "../../io/cells/cells.js";
import type { DeclaredConstraint } from "../../io/sources/declared.js";
import type { Table } from "../../model/table.js";
import { checkConstraints } from "../sql/check.js";
import type { Lowering } from "../check/lowering.js";

function nullPatterns(table: Table): boolean[][] {
  const columns = range(table.width).map((index) => {
    const cells = table.column(index);
    return { codes: cells.codes, texts: tidied(cells, table) };
  });
  const rows = range(table.size).map((row) => columns.map(({ codes, texts }) => texts[codes[row]] === undefined));
  const patterns = new Map(rows.map((pattern) => [pattern.join(), pattern]));
  return patterns.size > 0 ? [...patterns.values()] : [[]];
}

/** The database has judged only the rows that it holds. */
function forNewRows(condition: Span, { name, span }: DeclaredConstraint, lowering: Lowering): Rule[] {
  const table = lowering.catalog.existing(name);
  const skipped = (why: string): Rule[] => {
    lowering.problems.warn(span, `this CHECK is tried only on the stored rows: ${why}`, "state it as a rule too");
    return [];
  };
  if (table.table!.origin!.source.dialect.name === "SQLite" && /\bLIKE\b/i.test(quoteOf(condition)))
    return skipped("SQLite's LIKE ignores letter case");
  try {
    return checkConstraints(condition, table, lowering).map((rule) => ({ ...rule, span }));
  } catch (error) {
    if (error instanceof WhydlError && error.kind === "input") return skipped(error.diagnostics[0].message);
    throw error;
  }
}

export function lowerDeclared(declared: DeclaredConstraint, lowering: Lowering, exogenous: Set<Relation>): Rule[] {
  const { catalog, rules } = lowering;
  const { name, columns, span } = declared;
  const names = catalog.existing(name).columns!;
  const variables = columns.map((at) => `${names[at].replace(/^./, (first) => first.toUpperCase())} ${at}`);
  const atomOf = (table: string, positions: number[], terms: Term[]): Atom => {
    const predicate = catalog.stored(catalog.existing({ text: table, span }));
    return { predicate, args: Array.from({ length: predicate.arity }, (_, at) => terms[positions.indexOf(at)] ?? ANY) };
  };
  const verdictsOn = (table: string, terms: Term[]): Atom => {
    const atom = atomOf(table, [...terms.keys()], terms);
    exogenous.add(atom.predicate.relation!);
    return atom;
  };
  const denial = (atoms: Atom[], more: Partial<Rule> = {}): Rule[] => [
    { ...bodyOf(atoms, span), head: VIOLATION, ...more },
  ];
  const own = atomOf(name.text, columns, variables);
  switch (declared.demand) {
    case "not null":
      return denial([atomOf(name.text, columns, [NULL])]);
    case "check": {
      // A join never matches null, so each way to have nulls among the failing values gets a rule.
      const failing = nullPatterns(catalog.existing({ text: declared.verdicts, span }).table!).flatMap((isNull) => {
        const terms = variables.map((variable, at) => (isNull[at] ? NULL : variable));
        const atoms = [atomOf(name.text, columns, terms), verdictsOn(declared.verdicts, terms)];
        return denial(atoms, { nonNull: terms.filter(isVariable) });
      });
      return declared.condition ? [...failing, ...forNewRows(declared.condition, declared, lowering)] : failing;
    }
    case "unique": {
      const [left, right] = ["Row 0", "Row 1"];
      const atoms = [left, right].map((row) => ({ ...atomOf(name.text, columns, variables), row }));
      return denial(atoms, { comparisons: [{ operator: "!=", left, right }], nonNull: variables });
    }
    case "foreign": {
      const { parent, parentColumns, verdicts } = declared;
      const negated = parent ? [atomOf(parent, parentColumns, variables)] : [];
      if (parent && verdicts) {
        const meant = variables.map((variable) => `${variable} meant`);
        const pairs = verdictsOn(
          verdicts,
          variables.flatMap((variable, at) => [variable, meant[at]]),
        );
        const head = headOf(`${parent}_like`, variables);
        rules.push({ ...bodyOf([pairs, atomOf(parent, parentColumns, meant)], span), nonNull: meant, head });
        negated.push({ ...head, args: [...variables] });
      }
      return denial([own], { negated, nonNull: variables });
    }
  }
}
