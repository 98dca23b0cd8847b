/** The non-ground rules that each kind of program derives from a plan. */
import type { Value } from "../../../spec/data/values.js";
import { ANY, type Rule } from "../../../spec/model.js";
import type { Plan } from "../../plan/plan.js";
import { BodyText, type Guarded, type Style } from "./body.js";
import { aspAtom, aspName } from "./terms.js";
import type { Writer } from "./writer.js";

/** A plan with one of its answers. Constraints have only the empty one. */
export interface Goal {
  plan: Plan;
  answer: Value[];
}

const CONSTRAINT_VIEWS: Style = { viewPrefix: "view" };

export function plainRules(
  writer: Writer,
  rules: Rule[],
  style: Style,
  surviving: (item: Guarded) => string[] = () => [],
): void {
  for (const rule of rules) {
    const body = new BodyText(writer, rule, style);
    body.emit(body.atom(rule.head), body.items.flatMap(surviving));
  }
}

export function fixedViews(writer: Writer, { fixed }: Plan, style = CONSTRAINT_VIEWS): void {
  if (fixed.length > 0) writer.section("Views over exogenous tuples");
  plainRules(writer, fixed, style);
}

/** The bodies of the goal's rules, held to its answer. */
function goalBodies(
  writer: Writer,
  { plan, answer }: Goal,
  style: Style,
  use: (body: BodyText, rule: Rule) => void,
): void {
  for (const rule of plan.goals) {
    const body = new BodyText(writer, rule, style);
    rule.head.args.forEach(
      (term, at) =>
        term !== answer[at] && term !== ANY && body.literals.push(`${body.term(term)} = ${body.term(answer[at])}`),
    );
    use(body, rule);
  }
}

/** `:- r(X), s(X).` becomes `del(T) ; del(T2) :- db_r(T,X), db_s(T2,X).` */
export function repairRules(writer: Writer, goal: Goal): void {
  const { db } = writer;
  const change = writer.unit === "cell" ? "cell(T,C), column C of tuple T, is set to null" : "tuple I is deleted";
  writer.section(
    "Generate: each violation loses an item",
    `del(I)  ${change}`,
    "A disjunction has only minimal models, so these are the S-repairs.",
  );
  const allEndogenous = ({ relation }: Guarded): boolean =>
    writer.unit === "tuple" && relation.tuples.every((tuple) => !db.exogenous[tuple]);
  goalBodies(writer, goal, CONSTRAINT_VIEWS, (body) => {
    body.emit(
      body.items
        .map((item) => `del(${item.term})${allEndogenous(item) ? "" : ` : endogenous(${item.term})`}`)
        .join(" ; "),
    );
  });
}

const abnormal = ({ relation, term }: Guarded): string => `ab_${aspName(relation.name)}(${term})`;

/** `:- r(X), s(X).` becomes `ab_r(T) ; ab_s(T2) :- db_r(T,X), db_s(T2,X).`, the paper's positive disjunctive form. */
export function abnormalityRules(writer: Writer, goal: Goal): void {
  writer.section(
    "The system description: under normality, no constraint is violated",
    "ab_R(I)  item I of relation R is abnormal",
  );
  goalBodies(writer, goal, CONSTRAINT_VIEWS, (body) => body.emit(body.items.map(abnormal).join(" ; ")));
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
  goalBodies(writer, goal, CONSTRAINT_VIEWS, (body) => {
    sizes.add(body.items.length);
    body.emit(
      `witness(${aspAtom(
        "of",
        body.items.map(({ term }) => term),
      )})`,
    );
  });
  for (const size of sizes) {
    const items = Array.from({ length: size }, (_, at) => `I${at + 1}`);
    for (const item of items)
      writer.add(`member(W,${item}) :- witness(W), W = of(${items.join(",")}), endogenous(${item}).`);
  }
}

/** `p(X) :- e(X,Y), p(Y).` becomes `view_p(W,X) :- db_e(T,X,Y), view_p(W,Y), world(W), not gone(W,T).` */
export function worldRules(writer: Writer, goal: Goal): void {
  const views = new Set(goal.plan.views.map(({ head }) => head.predicate));
  const style: Style = { ...CONSTRAINT_VIEWS, inWorld: ({ predicate }) => views.has(predicate) };
  const present = ({ world, items }: BodyText): string[] => [
    `world(${world})`,
    ...items.map(({ term }) => `not gone(${world},${term})`),
  ];
  writer.section("The views and the constraints, in each world W");
  for (const rule of goal.plan.views) {
    const body = new BodyText(writer, rule, style);
    body.emit(body.atom(rule.head), present(body));
  }
  goalBodies(writer, goal, style, (body) => body.emit(`violated(${body.world})`, present(body)));
}

/** `q(X) :- r(X).` becomes `answer(X) :- db_r(T,X), not del(T).` */
export function answerRules(writer: Writer, plan: Plan, arity: number): void {
  const style: Style = { viewPrefix: "query" };
  const surviving = ({ term }: Guarded): string[] => [`not del(${term})`];
  fixedViews(writer, plan, style);
  writer.section("The query, on what the repair keeps");
  plainRules(writer, plan.views, style, surviving);
  for (const rule of plan.goals) {
    const body = new BodyText(writer, rule, style);
    body.emit(
      aspAtom(
        "answer",
        rule.head.args.map((term) => body.term(term)),
      ),
      body.items.flatMap(surviving),
    );
  }
  writer.add(`#defined del/1. #defined answer/${arity}.`, `#show answer/${arity}.`);
}
