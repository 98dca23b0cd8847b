/** Comparison sites: where rules bring values together, and so which columns and constants must be read alike. */
import { groupBy } from "../../base/collections/group-by.js";
import { DATED, isFunction, NUMERIC } from "../../model/functions.js";
import { NULL, type Values } from "../../model/values.js";
import {
  ANY,
  isOrder,
  isVariable,
  type Aggregate,
  type Body,
  type Expression,
  type Formula,
} from "../../model/rules.js";
import { isConstant, type Computation, type Origin, type Origins } from "./origins.js";

export interface ComparisonSite {
  body: Body;
  /**
   * A join and a constant in an atom are `equal`. `absent` looks for the second side in a negated atom or among an
   * aggregate's elements, and may decide the result by not finding it. `distinct` tells those elements apart.
   */
  test: "equal" | "unequal" | "absent" | "distinct" | "order" | "arithmetic";
  /** A view's column has several origins, which meet even where it is the only side. */
  sides: Origin[][];
}

type Encounter = [ComparisonSite["test"], Origin[][]];

export function comparisonSites(body: Body, origins: Origins, values: Values): ComparisonSite[] {
  const { atoms, negated, comparisons, formulas, aggregates } = body;
  const found: Encounter[] = [];
  for (const variable of new Set(atoms.flatMap(({ args }) => args.filter(isVariable))))
    found.push(["equal", origins.placesOf(atoms, variable)]);
  for (const atom of [...atoms, ...negated]) {
    atom.args.forEach((term, column) => {
      if (term === ANY || (isVariable(term) && atoms.includes(atom))) return;
      const sides = [[...origins.ofColumn(atom.predicate, column)], origins.at(body, atom.args, column)];
      found.push([isVariable(term) ? "absent" : "equal", sides]);
    });
  }
  for (const comparison of [...comparisons, ...formulas]) {
    const sides = sidesOf(comparison, body, origins);
    found.push([isOrder(comparison) ? "order" : comparison.operator === "=" ? "equal" : "unequal", sides]);
  }
  for (const operation of operationsOf(body)) found.push(...inOperation(operation, body, origins, values));
  for (const aggregate of aggregates) found.push(...inAggregate(aggregate, body, origins));
  return found
    .filter(([test, sides]) => test === "order" || test === "arithmetic" || sides.flat().length > 1)
    .map(([test, sides]) => ({ body, test, sides }));
}

/** A constant that meets only the result of a function on text means just what it says. */
function sidesOf(holder: Formula | Computation, body: Body, origins: Origins): Origin[][] {
  const sides = [origins.at(body, holder, "left"), origins.at(body, holder, "right")];
  const isBare = sides.some((side) => side.every((origin) => isConstant(origin) && origin.written === NULL));
  return isBare ? sides.map((side) => side.filter((origin) => !isConstant(origin))) : sides;
}

export function operationsOf({ formulas }: Body): Computation[] {
  const within = (part: Expression): Computation[] =>
    typeof part === "object" ? [part, ...within(part.left), ...within(part.right)] : [];
  return formulas.flatMap(({ left, right }) => [...within(left), ...within(right)]);
}

/** What is added has one unit, which its sum has too. Factors have their own, and so has the 1 in `1 + Rate`. */
function inOperation(operation: Computation, body: Body, origins: Origins, values: Values): Encounter[] {
  const operands = [origins.at(body, operation, "left"), origins.at(body, operation, "right")];
  if (operation.operation === "order") return [["order", sidesOf(operation, body, origins)]];
  if (DATED.some((name) => name === operation.operation)) return [["order", [operands[0]]]];
  if (isFunction(operation.operation))
    return NUMERIC.includes(operation.operation) ? operands.map((side) => ["arithmetic", [side]]) : [];
  if (operation.operation !== "+" && operation.operation !== "-") return operands.map((side) => ["arithmetic", [side]]);
  const hasUnit = (origin: Origin): boolean => !isConstant(origin) || values.spelling(origin.written) !== "1";
  return [["arithmetic", [...operands.map((side) => side.filter(hasUnit)), [origins.calculation(operation)]]]];
}

function inAggregate(aggregate: Aggregate, body: Body, origins: Origins): Encounter[] {
  const { name, elements, keys } = aggregate;
  const columns = elements.args.map((_, column) => [...origins.ofColumn(elements.predicate, column)]);
  const terms = columns.slice(keys);
  const joins = columns
    .slice(0, keys)
    .map((_, key): Encounter => ["absent", [columns[key], origins.at(body, elements.args, key)]]);
  if (name === "min" || name === "max") return [...joins, ["order", [terms[0], terms[0]]]];
  const distinct = terms.map((side): Encounter => ["distinct", [side, side]]);
  const sorted = (aggregate.before?.terms ?? []).map((_, at): Encounter => ["order", [terms[1 + at], terms[1 + at]]]);
  if (name === "count") return [...joins, ...distinct, ...sorted];
  return [...joins, ["arithmetic", [terms[0], origins.ofAggregate(aggregate)]], ...distinct.slice(1)];
}

/** Origins that are compared with each other, directly or not, with the sites that link them. */
export interface ComparisonClass {
  members: Origin[];
  sites: ComparisonSite[];
}

export function comparisonClasses(sites: ComparisonSite[]): ComparisonClass[] {
  const links = sites.flatMap((site) => [...new Set(site.sides.flat())].map((origin) => ({ origin, site })));
  const byOrigin = groupBy(links, ({ origin }) => origin);
  const placed = new Set<Origin>();
  const classes: ComparisonClass[] = [];
  for (const start of byOrigin.keys()) {
    if (placed.has(start)) continue;
    const [members, linking] = [new Set([start]), new Set<ComparisonSite>()];
    for (const member of members) {
      placed.add(member);
      for (const { site } of byOrigin.get(member)!)
        if (linking.size < linking.add(site).size) site.sides.flat().forEach((origin) => members.add(origin));
    }
    classes.push({ members: [...members], sites: [...linking] });
  }
  return classes;
}
