/** The non-ground rules that each kind of program derives from a plan. */
import type { Value } from "../../../model/values.js";
import type { Atom, Rule } from "../../../model/rules.js";
import { changingViewsOf, type Plan } from "../../plan/plan.js";
import { withHead } from "../../../model/substitute.js";
import { BodyText, type Guarded, type Style } from "./body.js";
import { aspAtom, aspName } from "./terms.js";
import type { Writer } from "./writer.js";

/** A plan with one of its answers. Constraints have only the empty one. */
export interface Goal {
  plan: Plan;
  answer: Value[];
}

const CONSTRAINT_VIEWS: Style = { viewPrefix: "view" };
export const QUERY_VIEWS: Style = { viewPrefix: "query" };

export function writeRules(
  writer: Writer,
  rules: Rule[],
  style: Style,
  headOf = (body: BodyText, head: Atom): string => body.atom(head),
): void {
  for (const rule of rules) {
    const body = new BodyText(writer, rule, style);
    body.derive(headOf(body, rule.head));
  }
}

/** Every program starts a plan's rules with these. */
export function fixedViews(writer: Writer, plan: Plan, style = CONSTRAINT_VIEWS): void {
  const { fixed } = plan;
  writer.use(plan);
  if (fixed.length > 0) writer.section("Views over exogenous tuples");
  writeRules(writer, fixed, style);
}

/** The goal's rules, held to its answer. */
function goalRules({ plan, answer }: Goal): Rule[] {
  return plan.goals.flatMap((rule) => withHead(rule, answer) ?? []);
}

/** Whether the goal's rules read only stored tuples and fixed views, so that each is one disjunctive rule. */
export function isDisjunctive({ views }: Plan): boolean {
  return views.length === 0;
}

/**
 * `:- r(X), s(X).` becomes `del(T) ; del(T2) :- db_r(T,X), db_s(T2,X).`
 * `:- r(X), not s(X).` becomes `del(T) :- db_r(T,X); del(T2) : db_s(T2,X).`, and a candidate for s joins the head.
 */
export function repairRules(writer: Writer, goal: Goal): void {
  const { db } = writer;
  const change = writer.unit === "cell" ? "cell(T,C), column C of tuple T, is set to null" : "tuple I is deleted";
  writer.section(
    "Generate: each violation is ended by a change",
    `del(I)  ${change}`,
    ...(db.firstCandidate < db.size ? ["ins(I)  candidate I is inserted"] : []),
    "A disjunction has only minimal models, so these are the S-repairs.",
  );
  const isNew = ({ relation }: Guarded): boolean => db.holdsCandidates(relation);
  const isStored = (item: Guarded): boolean => !isNew(item);
  const allEndogenous = ({ relation }: Guarded): boolean =>
    writer.unit === "tuple" && relation.tuples.every((tuple) => !db.exogenous[tuple]);
  for (const rule of goalRules(goal)) {
    const body = new BodyText(writer, rule, CONSTRAINT_VIEWS);
    const { items, absent } = body;
    const deletions = items
      .filter(isStored)
      .map((item) => `del(${item.term})${allEndogenous(item) ? "" : ` : endogenous(${item.term})`}`);
    body.emit(
      [...deletions, ...absent.filter(isNew).map(({ term, atom }) => `ins(${term}) : ${atom}`)].join(" ; "),
      items.filter(isNew).map(({ term }) => `ins(${term})`),
      absent.filter(isStored).map(({ term, atom }) => `del(${term}) : ${atom}`),
    );
  }
}

const abnormal = ({ relation, term }: Guarded): string => `ab_${aspName(relation.name)}(${term})`;

/** `:- r(X), s(X).` becomes `ab_r(T) ; ab_s(T2) :- db_r(T,X), db_s(T2,X).`, the paper's positive disjunctive form. */
export function abnormalityRules(writer: Writer, goal: Goal): void {
  writer.section(
    "The system description: under normality, no constraint is violated",
    "ab_R(I)  item I of relation R is abnormal",
  );
  writeRules(writer, goalRules(goal), CONSTRAINT_VIEWS, ({ items }) => items.map(abnormal).join(" ; "));
}

/** The inclusion dependencies of Section 5. With `guess`, abnormality is chosen freely instead of being derived. */
export function endogenousOnly(writer: Writer, guess: boolean): void {
  writer.section(
    "Only endogenous items can be abnormal",
    "end_R(I)  item I of relation R is endogenous",
    "del(I)    the repair of a diagnosis changes I",
  );
  for (const relation of writer.changeableRelations) {
    const [ab, end] = ["ab", "end"].map((prefix) => `${prefix}_${aspName(relation.name)}`);
    const item = writer.unit === "cell" ? "cell(T,C)" : "T";
    const tuple = aspAtom(writer.stored(relation), ["T", ...relation.uses.map(() => "_")]);
    writer.add(
      `${end}(${item}) :- ${tuple}, endogenous(${item}).`,
      guess ? `{ ${ab}(I) } :- ${end}(I).` : `:- ${ab}(I), not ${end}(I).`,
      `del(I) :- ${ab}(I).`,
    );
  }
}

/** `:- r(X), s(X).` becomes `witness(of(T,T2)) :- db_r(T,X), db_s(T2,X).` */
export function witnessRules(writer: Writer, goal: Goal): void {
  writer.section(
    "The witnesses",
    "witness(W)    W lists the items of one violation",
    "member(W, I)  I is an endogenous item of W",
  );
  writer.add("#defined witness/1. #defined member/2.");
  const sizes = new Set<number>();
  writeRules(writer, goalRules(goal), CONSTRAINT_VIEWS, ({ items }) => {
    const terms = items.map(({ term }) => term);
    sizes.add(terms.length);
    return `witness(${aspAtom("of", terms)})`;
  });
  for (const size of sizes) {
    const items = Array.from({ length: size }, (_, at) => `I${at + 1}`);
    for (const item of items)
      writer.add(`member(W,${item}) :- witness(W), W = of(${items.join(",")}), endogenous(${item}).`);
  }
}

/** Writes the views, and returns the style for the rules that read them. */
function viewsInWorlds(writer: Writer, plan: Plan, base: Style): Style {
  const style = { ...base, changingViews: changingViewsOf(plan) };
  writeRules(writer, plan.views, style);
  return style;
}

/** `p(X) :- e(X,Y), p(Y).` becomes `view_p(W,X) :- db_e(T,X,Y), view_p(W,Y), world(W), not gone(W,T).` */
export function worldRules(writer: Writer, goal: Goal, head: "violated" | "holds" = "violated"): void {
  writer.section(`The views and the ${head === "holds" ? "query" : "constraints"}, in each world W`);
  const style = viewsInWorlds(writer, goal.plan, head === "holds" ? QUERY_VIEWS : CONSTRAINT_VIEWS);
  writeRules(writer, goalRules(goal), style, ({ world }) => `${head}(${world})`);
}

/** `v(X) :- r(X).` becomes `fact(W,v(X)) :- db_r(T,X), world(W), not gone(W,T).` */
export function factRules(writer: Writer, plan: Plan, symbolOf: (name: string) => string): void {
  fixedViews(writer, plan, QUERY_VIEWS);
  writer.section("The views whose other facts should stay as they are, in each world W");
  const factOf = (body: BodyText, { predicate, args }: Atom): string =>
    `fact(${body.world},${aspAtom(symbolOf(predicate.name), body.terms(args))})`;
  writeRules(writer, plan.goals, viewsInWorlds(writer, plan, QUERY_VIEWS), factOf);
}

/** `q(X) :- r(X).` becomes `answer(X) :- db_r(T,X), not del(T).` A general query needs the world of asp/worlds.lp. */
export function answerRules(writer: Writer, plan: Plan, arity: number): void {
  fixedViews(writer, plan, QUERY_VIEWS);
  if (plan.isGeneral) writer.include("worlds");
  writer.section("The query, on the repaired database");
  const style: Style = plan.isGeneral
    ? { ...QUERY_VIEWS, changingViews: changingViewsOf(plan), world: "repair" }
    : { ...QUERY_VIEWS, unless: "del" };
  writeRules(writer, plan.views, style);
  writeRules(writer, plan.goals, style, (body, { args }) => aspAtom("answer", body.terms(args)));
  writer.add(`#defined del/1. #defined answer/${arity}.`, `#show answer/${arity}.`);
}
