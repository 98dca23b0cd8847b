/**
 * What each variable of an aggregate stands for, by Soufflé's rules. One that the rest of the clause grounds is a key,
 * unless it is aggregated. One that only the aggregate grounds, but that is used outside, is a witness:
 *   w = min y : p(x, y)   becomes   w = R, R = min y : p(x', y), p(x, R)
 * The others are local, and get names of their own.
 */
import { notRead } from "../../../grammar/souffle/literals.js";
import type {
  Aggregator,
  Argument,
  SouffleCondition,
  RelationAtom,
  Variable,
} from "../../../grammar/souffle/syntax.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { ANY } from "../../model/rules.js";
import { allPartsOf, insideOf, isRange, mapLeaves, namesAmong, partsOf, renamedVariables } from "./walk.js";

export interface ScopedAggregator extends Aggregator {
  keys: string[];
  /** Two matches are one element if they agree on these. */
  locals: string[];
}

function bare(argument: Argument): Argument {
  return argument.kind === "cast" ? bare(argument.args[0]) : argument;
}

function positiveAtoms(body: SouffleCondition[]): RelationAtom[] {
  return body.filter((one): one is RelationAtom => one.kind === "atom" && !one.isNegated);
}

function equations(body: SouffleCondition[]): Argument[][] {
  return body.flatMap((one) =>
    one.kind === "constraint" && one.operator === (one.isNegated ? "!=" : "=") ? [one.args.map(bare)] : [],
  );
}

/** Every aggregate but `without` counts as having a value. */
function groundedBy(body: SouffleCondition[], given: Iterable<string>, without?: Aggregator): Set<string> {
  const grounded = new Set([...given, ...namesAmong(positiveAtoms(body).flatMap(({ args }) => args.map(bare)))]);
  const isKnown = (value: Argument): boolean =>
    partsOf(value).every((part) => part !== without && (part.kind !== "variable" || grounded.has(part.text)));
  const sides = equations(body).flatMap((pair) => [pair, pair.toReversed()]);
  for (let before = -1; before !== grounded.size;) {
    before = grounded.size;
    for (const [variable, value] of sides)
      if (variable.kind === "variable" && isKnown(value)) grounded.add(variable.text);
  }
  return grounded;
}

export function scoped(head: RelationAtom, body: SouffleCondition[]): { head: RelationAtom; body: SouffleCondition[] } {
  const { results, conditions } = new Scoping().scope([head], body, []);
  return { head: results[0], body: conditions };
}

class Scoping {
  private made = 0;

  /** A space keeps it apart from the user's names. */
  private readonly fresh = (name: string): string => `${name} ${++this.made}`;

  /** `results` read the body's variables, as a head does. */
  scope<Own extends RelationAtom | Argument>(
    results: Own[],
    body: SouffleCondition[],
    given: string[],
  ): { results: Own[]; conditions: SouffleCondition[] } {
    const added: SouffleCondition[] = [];
    const used = namesAmong([...results, ...body].flatMap(partsOf));
    const grounded = groundedBy(body, given);
    const loose = used.filter((name) => !grounded.has(name));
    const lift = (leaf: Variable | Aggregator): Argument =>
      leaf.kind === "variable" ? { ...leaf } : this.withoutWitnesses(leaf, loose, [...grounded], added);
    const lifted = results.map((result) => mapLeaves(result, lift));
    const all = body.map((condition) => mapLeaves(condition, lift)).concat(added);
    const close = (leaf: Variable | Aggregator): Argument =>
      leaf.kind === "variable" ? leaf : this.closed(leaf, groundedBy(all, given, leaf));
    return {
      results: lifted.map((result) => mapLeaves(result, close)),
      conditions: all.map((condition) => mapLeaves(condition, close)),
    };
  }

  private withoutWitnesses(
    aggregator: Aggregator,
    loose: string[],
    outside: string[],
    added: SouffleCondition[],
  ): Argument {
    const { name, target, body, span } = aggregator;
    const inside = groundedBy(body, []);
    const aggregated = target?.kind === "variable" ? target.text : undefined;
    const witnesses = new Set(loose.filter((variable) => inside.has(variable) && variable !== aggregated));
    if (witnesses.size === 0) return aggregator;
    const [witness] = witnesses;
    if (name === "count" || name === "sum")
      throw refusal(
        `only this ${name} gives ${witness} a value, which is used outside it`,
        "use it in an atom outside",
        span,
      );
    if (!aggregated || body.flatMap(partsOf).some(({ kind }) => kind === "aggregator"))
      throw notRead(`witnesses of a ${name} that calculates`, `find ${witness} by an atom outside the aggregate`, span);
    // Soufflé repeats the body outside, where any further variable would come to group the aggregate.
    const local = [...inside].find((one) => one !== aggregated && !witnesses.has(one) && !outside.includes(one));
    if (local !== undefined)
      throw notRead(
        `witnesses beside another local variable`,
        `write _ for ${local}, or find ${witness} outside`,
        span,
      );
    const result: Variable = { kind: "variable", text: this.fresh("Best"), span };
    const own = renamedVariables(
      aggregator,
      new Map([...witnesses].map((variable) => [variable, this.fresh(variable)])),
    );
    added.push(
      { kind: "constraint", operator: "=", args: [result, own], span },
      ...body.map((condition) => renamedVariables(condition, new Map([[aggregated, result.text]]))),
    );
    return { ...result };
  }

  private closed(aggregator: Aggregator, outside: Set<string>): ScopedAggregator {
    const aggregated = namesAmong(aggregator.target ? partsOf(aggregator.target) : []);
    const inside = groundedBy(
      aggregator.body,
      [...outside].filter((name) => !aggregated.includes(name)),
    );
    const isKey = (name: string): boolean => outside.has(name) && !(aggregated.includes(name) && inside.has(name));
    const keys = [...new Set(namesAmong(insideOf(aggregator).flatMap(allPartsOf)).filter(isKey))];
    const written = new Set(namesAmong(insideOf(aggregator).flatMap(partsOf)).filter((name) => !isKey(name)));
    const { target, body } = renamedVariables(
      aggregator,
      new Map([...written].map((name) => [name, this.fresh(name)])),
    );
    const name = (leaf: Variable | Aggregator): Argument =>
      leaf.kind === "variable" && leaf.text === ANY ? { ...leaf, text: this.fresh("Any") } : leaf;
    const named = countsTuples(aggregator)
      ? body.map((one) => (one.kind === "atom" && !one.isNegated ? mapLeaves(one, name) : one))
      : body;
    const { results, conditions } = this.scope(target ? [target] : [], named, keys);
    const locals = [...new Set(namesAmong(conditions.flatMap(partsOf)))].filter((one) => !keys.includes(one));
    return { ...aggregator, target: results[0], body: conditions, keys, locals };
  }
}

/**
 * Over one plain atom, Soufflé goes through the tuples, so those that differ only at a `_` count apart. Any other body it
 * first stores as a relation over the named variables, where they do not.
 */
function countsTuples(aggregator: Aggregator): boolean {
  const { name, body, span } = aggregator;
  const [atom, other] = positiveAtoms(body);
  const isComplex = insideOf(aggregator)
    .flatMap(partsOf)
    .some((part) => part.kind === "aggregator" || isRange(part));
  if (name === "min" || name === "max" || !atom || other || isComplex) return false;
  const repeats = (names: string[]): boolean => new Set(names).size < names.length;
  if (repeats(namesAmong(atom.args)) || !atom.args.some((arg) => arg.kind === "variable" && arg.text === ANY))
    return false;
  // Soufflé decides after it has put equal terms in each other's place, which may make a variable repeat.
  const own = namesAmong(partsOf(atom));
  const isAlias = (sides: Argument[]): boolean =>
    sides.some((side) => side.kind === "variable") &&
    sides.every((side) => namesAmong(partsOf(side)).some((variable) => own.includes(variable)));
  if (!repeats(own) && !equations(body).some(isAlias)) return true;
  throw refusal(
    `whether this ${name} tells tuples apart by _ depends on how Soufflé rewrites it`,
    "give each _ a name of its own",
    span,
  );
}
