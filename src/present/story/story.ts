/** `causes --tuple` for people: one tuple's row, and why it is a cause. */
import type { Context } from "../../base/context.js";
import { placeOf } from "../../base/diagnostics/source.js";
import { findDerivation, tuplesIn, type Step } from "../../engines/native/join/derivation.js";
import type { Database, Item } from "../../spec/data/database.js";
import type { CausesOutcome, Explained } from "../../tasks/causes.js";
import { contingencyOf, type Ranked } from "../../tasks/responsibility.js";
import { itemTable, markedCells, type Marks } from "../output/rows.js";
import { counted, some, table, type Screen } from "../output/text.js";
import { bestEffort } from "./best-effort.js";
import { marksLegend, marksOf, NOT_LOOKED_UP } from "./clash-table.js";
import { findInvolvements, type Involvement } from "./involvements.js";
import { MatchGroup } from "./match-group.js";
import { Narration } from "./narration.js";
import { columnsIn } from "./roles.js";
import { tellWhyNot } from "./why-not.js";
import { conditionWords } from "./words.js";

const CONTINGENCY_IDS = 30;

export function responsibilityText({ size, lower }: Pick<Ranked, "size" | "lower">): string {
  const fraction = (denominator: number): string => (denominator === 1 ? "1" : `1/${denominator}`);
  return size === lower ? fraction(size) : `${fraction(size)} to ${fraction(lower)}`;
}

/** How a cause compares with the most responsible ones, as far as that is known. */
function standing({ size, lower, mostResponsible }: Ranked, smallest?: number): string {
  if (mostResponsible === "possible") return " Whether it is a most responsible cause is not yet settled.";
  if (mostResponsible === "proved" || size === smallest) return " No cause is more responsible.";
  return smallest === undefined || size !== lower ? "" : ` The most responsible causes need ${smallest - 1}.`;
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

  /** With `everything`, long sets are spelled out. */
  constructor(
    private readonly outcome: CausesOutcome,
    screen: Screen,
    everything: boolean,
    private readonly context: Context,
  ) {
    const { db, unit } = outcome.problem.plan;
    this.tuple = db.tupleOf(outcome.asked![0], unit);
    this.story = new Narration(db, screen, everything);
  }

  tell(): string[] {
    const { outcome, story, tuple, context } = this;
    const { plan } = outcome.problem;
    const told = outcome.details.flatMap((explained) => {
      const items = explained.ranked.map(({ item }) => item);
      if (items.length === 0) return [];
      return [
        {
          explained,
          found: bestEffort(context, (own) => findInvolvements({ plan, ...explained }, items, outcome.unit, own)),
        },
      ];
    });
    const clashes = outcome.goals.isQuery
      ? []
      : told.flatMap(({ explained, found }) => explained.ranked.flatMap(({ item }) => found?.(item) ?? []));
    this.row(marksOf(plan.db, clashes));
    for (const { explained, found } of told)
      for (const cause of explained.ranked) this.cause(explained, cause, found?.(cause.item));
    if (told.length === 0) context.unhurried(() => tellWhyNot(outcome, tuple, story, context));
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
    const [goal, what, change, changing] = [
      goals.isQuery ? explanation.query : "the violations",
      goals.isQuery ? "witness" : "violation",
      ...(plan.unit === "cell" ? ["null", "nulling"] : ["remove", "removing"]),
    ];
    story.section(
      `${name} is a cause of ${goal}, with responsibility ${responsibilityText(cause)}${exact ? "" : " (bounds only)"}.`,
    );
    const extra = standing(cause, explanation.smallest);
    story.say(
      cause.size === 1 && contingency.length === 0
        ? `It decides the matter alone: ${changing} it ends ${goals.isQuery ? "the answer" : "every violation"}.`
        : `It decides the matter once you ${change} ${counted(contingency.length, `other ${plan.unit}`)}.${extra}`,
    );
    if (involvements) {
      story.section("It takes part in");
      story.involvements(involvements);
    } else story.say(NOT_LOOKED_UP);
    if (contingency.length > 0) {
      story.section(`${exact ? "A smallest" : "The best known"} contingency set`);
      const ids = contingency
        .slice(0, story.everything ? undefined : CONTINGENCY_IDS)
        .map((item) => db.id(item, plan.unit));
      story.say(
        some(ids, ids.length, contingency.length) + (ids.length < contingency.length ? " (--all lists them)" : ""),
      );
    }
    context.untilStopped(() => {
      const removed = new Set<Item>(contingency);
      const steps = findDerivation(plan, answer, (item) => removed.has(item), context) ?? [];
      story.section(
        contingency.length > 0 ? `After ${changing} that set, this ${what} is left` : `A ${what} that needs it`,
      );
      this.derivation(steps);
      story.say(
        `Every ${what} that is left needs ${name}, so ${changing} it${contingency.length > 0 ? " too" : ""} ends them all.`,
      );
    });
  }

  private derivation(steps: Step[]): void {
    const { story, tuple } = this;
    const { problem, goals } = this.outcome;
    const { db } = problem.plan;
    for (const span of new Set(steps.map(({ rule }) => rule.span))) story.statement(span);
    const [only] = steps.length === 1 ? steps : [];
    const rows = tuplesIn(steps).map((item) => ({
      lead: [],
      item,
      marks: only && !goals.isQuery ? marksIn(db, only, item) : undefined,
    }));
    story.add(itemTable(problem.plan, "tuple", [], rows, story.screen, "    "));
    if (only?.tuples.includes(tuple))
      story.say(conditionWords(db, new MatchGroup(db, only, only.tuples.indexOf(tuple))), "    ");
  }
}
