/** A schema's constraints as rules. In these, the constant null matches a null cell. */
import { range } from "../../base/collections/int-list.js";
import type { Relation } from "../data/relation.js";
import { NULL } from "../data/values.js";
import { ANY, bodyOf, headOf, isVariable, VIOLATION, type Atom, type Rule, type Term } from "../model.js";
import type { DeclaredConstraint } from "../read/sources/declared.js";
import type { Table } from "../read/table.js";
import type { Lowering } from "./scope.js";

function nullPatterns(table: Table): boolean[][] {
  const columns = range(table.width).map((index) => table.column(index));
  const rows = range(table.size).map((row) => columns.map(({ codes, nullAt }) => codes[row] === nullAt));
  const patterns = new Map(rows.map((pattern) => [pattern.join(), pattern]));
  return patterns.size > 0 ? [...patterns.values()] : [[]];
}

export function lowerDeclared(
  declared: DeclaredConstraint,
  { catalog, rules }: Lowering,
  exogenous: Set<Relation>,
): Rule[] {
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
    case "check":
      // A join never matches null, so each way to have nulls among the failing values gets a rule.
      return nullPatterns(catalog.existing({ text: declared.verdicts, span }).table!).flatMap((isNull) => {
        const terms = variables.map((variable, at) => (isNull[at] ? NULL : variable));
        const atoms = [atomOf(name.text, columns, terms), verdictsOn(declared.verdicts, terms)];
        return denial(atoms, { nonNull: terms.filter(isVariable) });
      });
    case "unique": {
      const [left, right] = ["Row 0", "Row 1"];
      const atoms = [left, right].map((row) => ({ ...atomOf(name.text, columns, variables), row }));
      return denial(atoms, { comparisons: [{ operator: "!=", left, right }], nonNull: variables });
    }
    case "foreign": {
      const { parent, parentColumns, verdicts } = declared;
      const negated = parent ? [atomOf(parent.text, parentColumns, variables)] : [];
      if (parent && verdicts) {
        const meant = variables.map((variable) => `${variable} meant`);
        const pairs = verdictsOn(
          verdicts,
          variables.flatMap((variable, at) => [variable, meant[at]]),
        );
        const head = headOf(`${parent.text}_like`, variables);
        rules.push({ ...bodyOf([pairs, atomOf(parent.text, parentColumns, meant)], span), nonNull: meant, head });
        negated.push({ ...head, args: [...variables] });
      }
      return denial([own], { negated, nonNull: variables });
    }
  }
}
