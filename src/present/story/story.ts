/** `causes --tuple` for people: one tuple's row, and why it is a cause. */
import type { Context } from "../../base/context.js";
import { withinLimits } from "../../base/diagnostics/problems.js";
import { placeOf } from "../../base/diagnostics/source.js";
import { tuplesIn, type Step } from "../../engines/provenance/derivation.js";
import type { Database, Item } from "../../model/database.js";
import type { CausesOutcome, Explained } from "../../tasks/causes.js";
import { proofAfter, readsViews, type ToldProof } from "../../tasks/explain/proofs.js";
import { witnessAfter } from "../../tasks/explain/witnesses.js";
import { contingencyOf, type Ranked } from "../../tasks/responsibility.js";
import { isInsertion, mayInsert } from "../text/changes.js";
import { itemTable, markedCells, type Marks } from "../text/rows.js";
import { counted, NAMED, number, responsibilityText, some, table, type Screen } from "../text/text.js";
import { bestEffort } from "../../tasks/explain/best-effort.js";
import { marksLegend, marksOf, NOT_LOOKED_UP } from "./clash-table.js";
import { findInvolvements, type Involvement } from "../../tasks/explain/involvements.js";
import { MatchGroup } from "../../tasks/explain/match-group.js";
import { Narration } from "./narration.js";
import { proofLines } from "./proof-tree.js";
import { tellWhyNoCause } from "./not-a-cause.js";
import { columnsIn } from "../../tasks/explain/roles.js";
import { conditionWords } from "./words.js";

/** How a cause compares with the most responsible ones, as far as that is known. */
function comparison({ size, lower, mostResponsible }: Ranked, smallest: number | undefined, db: Database): string {
  if (mostResponsible === "possible") return " Whether it is a most responsible cause is not yet settled.";
  if (mostResponsible === "proved" || size === smallest) return " No cause is more responsible.";
  if (smallest === undefined || size !== lower) return "";
  return ` The most responsible causes ${db.weights ? `have 1/${smallest}` : `need ${smallest - 1}`}.`;
}

/** The cells of `tuple` that make the match hold. */
function marksIn(db: Database, step: Step, tuple: number): Marks {
  const position = step.tuples.indexOf(tuple);
  const match = new MatchGroup(db, step, position);
  const { clashing } = columnsIn(step.rule, position);
  return new Map(clashing.map((column) => [column, { suspect: true, rival: match.rivalOf(column) }]));
}

export class Story {
  private readonly story: Narration;
  private readonly tuple: number;
  /** Whether the witness is told as a proof: where the goal reads views, and the changes only delete tuples. */
  private readonly showsProof: boolean;

  /** With `everything`, long sets are spelled out. */
  constructor(
    private readonly outcome: CausesOutcome,
    screen: Screen,
    everything: boolean,
    private readonly context: Context,
  ) {
    const { plan } = outcome.problem;
    const { db, unit } = plan;
    this.tuple = db.tupleOf(outcome.asked![0], unit);
    this.showsProof = readsViews(outcome.goals.rules) && unit === "tuple" && !mayInsert(plan);
    this.story = new Narration(db, screen, everything);
  }

  tell(): string[] {
    const { outcome, story, tuple, context } = this;
    const { plan } = outcome.problem;
    const told = outcome.details.flatMap((explained) => {
      const items = explained.ranked.map(({ item }) => item);
      if (items.length === 0) return [];
      const found =
        outcome.goals.isQuery && this.showsProof && !plan.isGeneral
          ? (): Involvement[] => []
          : bestEffort(context, (own) => findInvolvements({ plan, ...explained }, items, outcome.unit, own));
      return { explained, found };
    });
    const clashes = outcome.goals.isQuery
      ? []
      : told.flatMap(({ explained, found }) => explained.ranked.flatMap(({ item }) => found?.(item) ?? []));
    this.row(marksOf(clashes));
    for (const { explained, found } of told)
      for (const cause of explained.ranked) this.cause(explained, cause, found?.(cause.item));
    if (told.length === 0) context.unhurried(() => tellWhyNoCause(outcome, tuple, story, context));
    return story.lines;
  }

  private row(marks: Marks): void {
    const { story, tuple } = this;
    const { db } = this.outcome.problem.plan;
    const relation = db.relationOf[tuple];
    if (!relation.columnNames && !relation.table) return;
    const span = db.rowOf[tuple] < relation.tableRows ? relation.table!.spanOf(db.rowOf[tuple]) : undefined;
    story.section(db.id(tuple) + (span ? ` (${placeOf(span)})` : ""));
    const body = markedCells(db, tuple, marks, "null").map((cell, column) => [relation.columnName(column), cell]);
    story.add(table(["column", "value"], body, story.screen, 1, "  "));
    story.say(marksLegend([marks]));
  }

  private cause({ explanation, answer }: Explained, cause: Ranked, involvements?: Involvement[]): void {
    const { story, context } = this;
    const { problem, goals, unit } = this.outcome;
    const { plan } = problem;
    const { db } = plan;
    const name = db.id(cause.item, unit);
    const exact = cause.size === cause.lower;
    const contingency = contingencyOf(cause, context);
    const [goal, what, changing] = [
      goals.isQuery ? `${explanation.query}${goals.isNegated ? " being false" : ""}` : "the violations",
      !goals.isQuery ? "violation" : this.showsProof ? "proof" : "witness",
      plan.unit === "cell" ? "nulling" : isInsertion(db, cause.item, unit) ? "inserting" : "removing",
    ];
    const others = mayInsert(plan)
      ? `make ${counted(contingency.length, "other change")}`
      : `${plan.unit === "cell" ? "null" : "remove"} ${counted(contingency.length, `other ${plan.unit}`)}`;
    const outcome = goals.isNegated
      ? "makes the query true"
      : goals.isQuery
        ? "ends the answer"
        : "ends every violation";
    story.section(
      `${name} is a cause of ${goal}, with responsibility ${responsibilityText(cause)}${exact ? "" : " (bounds only)"}.`,
    );
    const extra = comparison(cause, explanation.smallest, db);
    story.say(
      contingency.length === 0
        ? `It decides the matter alone: ${changing} it ${outcome}.`
        : `It decides the matter once you ${others}.${extra}`,
    );
    if (db.weights && contingency.length > 0)
      story.say(
        `It weighs ${number(db.weightOf(cause.item, unit))}, and with its contingency set ${number(cause.size)}.`,
      );
    if (!involvements) story.say(NOT_LOOKED_UP);
    else if (involvements.length > 0) {
      story.section("It takes part in");
      story.involvements(involvements);
    }
    if (contingency.length > 0) {
      story.section(`${exact ? "A smallest" : "The best known"} contingency set`);
      const most = story.everything ? Infinity : NAMED.ofSet;
      const ids = some(contingency, most, (item) => db.id(item, plan.unit));
      story.say(ids + (most < contingency.length ? " (--all lists them)" : ""));
    }
    context.untilStopped(() => {
      const removed = new Set<Item>(contingency);
      const withSet = contingency.length > 0;
      if (goals.isNegated) {
        removed.add(cause.item);
        story.section(`After ${changing} it${withSet ? " and changing that set" : ""}, the query holds`);
        return this.derivation(witnessAfter({ plan, answer }, removed, true, context));
      }
      story.section(
        withSet
          ? `After ${mayInsert(plan) ? "changing" : changing} that set, this ${what} is left`
          : `A ${what} that ${plan.isGeneral ? "it ends" : "needs it"}`,
      );
      const title = goals.isQuery ? explanation.query : "a violation";
      if (this.showsProof)
        this.proof(withinLimits(() => proofAfter(problem.spec, goals.rules, answer, title, removed, context)));
      else this.derivation(witnessAfter({ plan, answer }, removed, false, context));
      story.say(
        plan.isGeneral
          ? `No ${what} is left after ${changing} ${name}${withSet ? " too" : ""}.`
          : `Every ${what} that is left needs ${name}, so ${changing} it${withSet ? " too" : ""} ends them all.`,
      );
    });
  }

  private proof(proof: ToldProof | undefined): void {
    const { story, tuple } = this;
    if (!proof) return story.say("It could not be worked out within this run's limits.");
    story.add([...proofLines(proof, story.screen, story.everything, "  ", this.outcome.problem.plan.db.id(tuple)), ""]);
  }

  private derivation(steps: Step[]): void {
    const { story, tuple } = this;
    const { problem, goals } = this.outcome;
    const { db } = problem.plan;
    for (const span of new Set(steps.map(({ rule }) => rule.span))) story.statement(span);
    const [only] = steps.length === 1 ? steps : [];
    const rows = tuplesIn(steps)
      .filter((item) => !db.isVerdict(item))
      .map((item) => ({
        lead: [],
        item,
        marks: only && !goals.isQuery ? marksIn(db, only, item) : undefined,
      }));
    if (rows.length > 0) story.add(itemTable(problem.plan, "tuple", [], rows, story.screen, "    "));
    // An element of an aggregate, or a missing tuple, is in no atom of the match.
    const position = only?.tuples.findIndex((own) => (only.tuples.includes(tuple) ? own === tuple : own >= 0)) ?? -1;
    if (position >= 0 && !goals.isNegated) story.say(conditionWords(db, new MatchGroup(db, only, position)), "    ");
  }
}
