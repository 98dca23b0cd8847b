/** Which variables a body gives a value to. */
import { bodyOf, isVariable, keysOf, united, type Atom, type Body, type Rule, type Term } from "../../model/rules.js";
import { assignmentsIn } from "../../model/terms.js";

function variablesOf(atoms: Atom[]): string[] {
  return atoms.flatMap(({ args }) => args.filter(isVariable));
}

/** Those of its atoms and of `given`, and those that its equations and aggregates work out from them. */
export function bindable(body: Body, given: Iterable<string> = []): Set<string> {
  const bound = new Set([...given, ...variablesOf(body.atoms)]);
  const isBound = (term: Term): boolean => typeof term !== "string" || bound.has(term);
  for (let before = -1; before !== bound.size;) {
    before = bound.size;
    for (const [variable] of assignmentsIn([...body.comparisons, ...body.formulas], isBound)) bound.add(variable);
    for (const aggregate of body.aggregates)
      if (keysOf(aggregate).every(isBound) && isVariable(aggregate.result)) bound.add(aggregate.result);
  }
  return bound;
}

/**
 * An aggregate's conditions may only test a key, as in `limit(L), #count{S : mark(S, M), M > L}`. Its view then also
 * takes the conditions of `outer` that bind the key. They hold wherever the aggregate is asked for, so its value stays.
 */
export function withKeysBound(view: Rule, outer: Body): Rule {
  const own = bindable(view);
  const missing = view.head.args.filter(isVariable).filter((key) => !own.has(key));
  if (missing.length === 0) return view;
  const direct = missing.map((key) => outer.atoms.find(({ args }) => args.includes(key)));
  const aggregates = outer.aggregates.filter(({ elements }) => elements.predicate !== view.head.predicate);
  const source = direct.every(Boolean)
    ? bodyOf([...new Set(direct as Atom[])], view.span)
    : sourcesOf(missing, { ...outer, aggregates });
  const bound = bindable(source);
  const atoms = source.atoms.map(({ predicate, args }) => ({ predicate, args }));
  const nonNull = outer.nonNull.filter((term) => bound.has(term as string));
  const both = united({ ...source, atoms, nonNull, span: view.span }, view);
  return { ...view, ...both, nonNull: [...new Set(both.nonNull)] };
}

/** The body's atoms, with just the equations and aggregates that the `wanted` variables are worked out by. */
function sourcesOf(wanted: string[], body: Body): Body {
  const all = bindable(body);
  const suffices = (trial: Body): boolean => wanted.every((key) => !all.has(key) || bindable(trial).has(key));
  let kept: Body = { ...body, negated: [] };
  for (const field of ["comparisons", "formulas", "aggregates"] as const) {
    for (const condition of body[field]) {
      const trial = { ...kept, [field]: kept[field].filter((other) => other !== condition) };
      if (suffices(trial)) kept = trial;
    }
  }
  return kept;
}
