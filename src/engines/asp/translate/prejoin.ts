/**
 * gringo starts a recursive rule at its newest fact, and then picks the other atoms by guesses that each `_` spoils.
 * So the atoms that nothing can change are joined once, by a rule of their own.
 *   val(O,A) :- gate(G,_,O), pin(G,I), val(I,A).   becomes   view_joined_1(G,O,I) :- db_gate(_,G,_,O), db_pin(_,G,I).
 *                                                            view_val(O,A) :- view_joined_1(G,O,I), view_val(I,A).
 */
import type { Context } from "../../../base/context.js";
import { connectedGroups } from "../../../algorithms/hypergraph/components.js";
import { calculates, isVariable, ruleOf, type Atom, type Body, type Rule } from "../../../model/rules.js";
import { isRecursive, strata } from "../../../model/strata.js";
import { Evaluator } from "../../eval/evaluator.js";
import type { Style } from "./body.js";
import { writeRules } from "./rules.js";
import type { Writer } from "./writer.js";

/** The recursion may need little of a join, so one is made ahead only if it has at most so many matches a tuple. */
const MOST_GROWTH = 8;

const variablesIn = (atoms: Atom[]): string[] => [...new Set(atoms.flatMap(({ args }) => args.filter(isVariable)))];
const isFixed = ({ predicate, guard, row }: Atom): boolean => predicate.relation !== undefined && !guard && !row;

/** Gives a function that writes the joins of a body that reads the recursion in `rules`, and returns what is left of it. */
export function prejoiner(
  writer: Writer,
  rules: Rule[],
  style: Style,
  context: Context,
): <Kind extends Body>(body: Kind) => Kind {
  const cycles = strata(rules).filter(isRecursive);
  const recursive = new Set(cycles.flat().map(({ head }) => head.predicate));
  const evaluator = new Evaluator(writer.db, [], context);
  let count = 0;

  const ruleFor = (atoms: Atom[], { nonNull, span }: Body): Rule => {
    const args = variablesIn(atoms);
    const head = { predicate: { name: "", arity: args.length }, args };
    return ruleOf(head, atoms, span, { nonNull: args.filter((variable) => nonNull.includes(variable)) });
  };
  const isSmall = (rule: Rule): boolean =>
    !evaluator.hasMoreMatches(
      [rule],
      MOST_GROWTH * rule.atoms.reduce((sum, { predicate }) => sum + predicate.relation!.size, 0),
    );

  return (body) => {
    if (calculates(body) || !body.atoms.some(({ predicate }) => recursive.has(predicate))) return body;
    const connected = connectedGroups(body.atoms.filter(isFixed), (atom, claim) => variablesIn([atom]).forEach(claim));
    const joins = connected.flatMap((atoms) => {
      const whole = ruleFor(atoms, body);
      return isSmall(whole) ? [whole] : atoms.map((atom) => ruleFor([atom], body));
    });
    for (const { head } of joins) head.predicate.name = `joined_${++count}`;
    writeRules(writer, joins, style);
    return {
      ...body,
      atoms: [...joins.map(({ head }) => head), ...body.atoms.filter((atom) => !isFixed(atom))],
      nonNull: body.nonNull.filter((term) => !joins.some(({ nonNull }) => nonNull.includes(term))),
    };
  };
}
