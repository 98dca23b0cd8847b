/**
 * A diagnosis problem in ASP. Once `ab` is chosen the rules are positive, so they have an answer set exactly when
 * they have a model.
 *   val(W,0) | val(W,1) :- wire(W), not ab(W).   becomes   1 { view_val(W,0); view_val(W,1) } :- db_wire(_,W), not ab(W).
 */
import type { Context } from "../../../base/context.js";
import type { Relation } from "../../../model/relation.js";
import type { Value } from "../../../model/values.js";
import {
  variablesFor,
  type Atom,
  type Body,
  type Clause,
  type ComponentTerm,
  type Rule,
  type Spec,
} from "../../../model/rules.js";
import { neededRules } from "../../../model/strata.js";
import { fixedPlan } from "../../plan/plan.js";
import { BodyText, type Style } from "./body.js";
import { prejoiner } from "./prejoin.js";
import { writeRules } from "./rules.js";
import { aspAtom, aspName } from "./terms.js";
import type { Writer } from "./writer.js";

const STYLE: Style = { viewPrefix: "view", unless: "ab" };

export interface Component {
  id: string;
  functor: string;
  args: Value[];
  /** That of the heaviest stored tuple which a declaration of it matches. */
  weight: number;
}

function componentTerm(functor: string | undefined, args: string[]): string {
  return functor ? aspAtom(`part_${aspName(functor)}`, args) : args[0];
}

export function termOf({ functor, args }: Component, writer: Writer): string {
  return componentTerm(functor, args.map(writer.constant));
}

/** `declared` is empty where the components are tuples. */
export function writeTheory(
  writer: Writer,
  spec: Spec,
  constraints: Rule[],
  declared: Component[],
  context: Context,
): void {
  const { clauses, components } = spec.theory!;
  // With no `ab` and no component, this is Section 5's problem: an abnormal tuple counts as absent.
  const tuplesMayFail =
    components.length === 0 && clauses.every(({ normal, abnormal }) => normal.length + abnormal.length === 0);
  const guard = (atom: Atom): Atom => (tuplesMayFail && atom.predicate.relation ? { ...atom, guard: "tuple" } : atom);
  const guarded = <Kind extends Body>(body: Kind): Kind => ({ ...body, atoms: body.atoms.map(guard) });
  const mentioned = new Set<Relation>();

  // Arithmetic is written for the values in any model, and with every head true there are the most of those.
  const everyHead = clauses.flatMap((clause) => clause.heads.map((head) => ({ ...clause, head })));
  writer.use({ ...fixedPlan(spec.db, [], []), fixed: [...spec.rules, ...everyHead] });
  writer.section("The system description and the observations");
  const prejoined = prejoiner(writer, [...spec.rules, ...everyHead], STYLE, context);
  for (const rule of neededRules(spec.rules, [...clauses, ...components, ...constraints]))
    writeRules(writer, [prejoined(guarded(rule))], STYLE);
  const denials = constraints.map((body): Clause => ({ ...body, heads: [], normal: [], abnormal: [] }));
  for (const clause of [...clauses, ...denials]) {
    const body = new BodyText(writer, prejoined(guarded(clause)), STYLE);
    const ab = ({ functor, relation, args }: ComponentTerm): string => {
      const terms = body.terms(args);
      if (relation) mentioned.add(relation);
      return relation ? aspAtom(`ab_${aspName(relation.name)}`, terms) : `ab(${componentTerm(functor, terms)})`;
    };
    const heads = clause.heads.map((head) => body.atom(head));
    const conditions = [...clause.abnormal.map(ab), ...clause.normal.map((term) => `not ${ab(term)}`)];
    body.derive(heads.length > 1 ? `1 { ${heads.join("; ")} }` : (heads[0] ?? ""), conditions);
  }

  writer.section("The components");
  writer.add("#defined component/1.");
  const declaration = (body: BodyText, { predicate, args }: Atom): string =>
    `component(${componentTerm(predicate.name, body.terms(args))})`;
  writeRules(writer, components, STYLE, declaration);
  for (const component of declared)
    if (component.weight > 1) writer.add(`weight(${termOf(component, writer)},${component.weight}).`);
  if (components.length === 0) writer.add("component(T) :- endogenous(T).");
  for (const relation of mentioned) {
    writer.mayChange(relation);
    const values = variablesFor(relation);
    const tuple = aspAtom(writer.stored(relation), ["T", ...values]);
    const [abnormal, normal] = ["ab", "normal"].map((prefix) => aspAtom(`${prefix}_${aspName(relation.name)}`, values));
    writer.add("% Equal rows are separate components; their values are abnormal when all of them are.");
    writer.add(`${normal} :- ${tuple}, not ab(T).`, `${abnormal} :- ${tuple}, not ${normal}.`);
  }
  writer.include("diagnosis");
}
