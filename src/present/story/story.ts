/** `causes --tuple` for people: why one tuple is a cause, or why it is none. */
import type { Context } from "../../base/context.js";
import { placeOf, quoteOf, type Span } from "../../base/diagnostics/source.js";
import { findDerivation, tuplesIn, type Step } from "../../engines/native/join/derivation.js";
import { isFlat } from "../../engines/plan/plan.js";
import { criterionOf } from "../../engines/problem.js";
import type { Item } from "../../spec/data/database.js";
import type { CausesOutcome, Explained } from "../../tasks/causes.js";
import { contingencyOf, type Ranked } from "../../tasks/responsibility.js";
import { cellsOf, itemTable } from "../output/rows.js";
import { counted, heading, some, table, wrap, type Screen } from "../output/text.js";
import { clashingCells, involvements, type Involvement } from "./matches.js";

const EXAMPLES = 3;

export function responsibilityText({ size, lower }: Pick<Ranked, "size" | "lower">): string {
  const fraction = (denominator: number): string => (denominator === 1 ? "1" : `1/${denominator}`);
  return size === lower ? fraction(size) : `${fraction(size)} to ${fraction(lower)}`;
}

export class Story {
  private readonly lines: string[] = [];
  private readonly tuple: number;

  /** With `everything`, long sets are spelled out. */
  constructor(
    private readonly outcome: CausesOutcome,
    private readonly screen: Screen,
    private readonly everything: boolean,
    private readonly context: Context,
  ) {
    const { db, unit } = outcome.problem.plan;
    this.tuple = db.tupleOf(outcome.asked![0], unit);
  }

  tell(): string[] {
    const { details, problem, goals } = this.outcome;
    const withCauses = details.filter(({ ranked }) => ranked.length > 0);
    this.row();
    for (const explained of withCauses) for (const cause of explained.ranked) this.cause(explained, cause);
    if (withCauses.length > 0) return this.lines.slice(1);
    const { db } = problem.plan;
    const of = !goals.isQuery ? "the violations" : details.length === 1 ? details[0].explanation.query : "any answer";
    const name =
      this.outcome.asked!.length === 1 ? db.id(this.outcome.asked![0], problem.plan.unit) : db.id(this.tuple);
    if (this.outcome.result.stopped) this.section(`It is not yet known whether ${name} is a cause of ${of}.`);
    else this.context.unhurried(() => this.whyNot(name, of));
    return this.lines.slice(1);
  }

  private section(title: string): void {
    this.lines.push("", ...heading(title, this.screen));
  }

  private say(text: string, indent = "  ", hanging = indent): void {
    for (const line of wrap(text, this.screen, indent, hanging)) this.lines.push(line);
  }

  private statement(span: Span): void {
    this.say(`${placeOf(span)}  ${quoteOf(span)}`, "  ", "      ");
  }

  private row(): void {
    const { db } = this.outcome.problem.plan;
    const relation = db.relationOf[this.tuple];
    if (!relation.columnNames && !relation.table) return;
    const span = db.rowOf[this.tuple] < relation.tableRows ? relation.table!.spanOf(db.rowOf[this.tuple]) : undefined;
    this.section(db.id(this.tuple) + (span ? ` (${placeOf(span)})` : ""));
    this.lines.push(
      ...table(
        ["column", "value"],
        cellsOf(db, this.tuple).map((cell, column) => [relation.columnName(column), cell || "null"]),
        this.screen,
        1,
        "  ",
      ),
    );
  }

  private match(step: Step): void {
    const { db } = this.outcome.problem.plan;
    const views = step.rule.atoms
      .filter(({ predicate }) => !predicate.relation)
      .map(({ predicate }) => `the view ${predicate.name}`);
    const others = [
      ...tuplesIn([step])
        .filter((tuple) => tuple !== this.tuple)
        .map((tuple) => db.id(tuple)),
      ...new Set(views),
    ];
    const cells = clashingCells(db, step, this.tuple);
    this.say(
      `${others.length > 0 ? `with ${some(others, 12)}` : "on its own"}${cells ? `: ${cells}` : ""}`,
      "    ",
      "      ",
    );
  }

  private involved(found: Involvement[]): void {
    for (const { statement, count, examples } of found) {
      this.statement(statement);
      examples.forEach((step) => this.match(step));
      if (count > examples.length)
        this.say(`and in ${counted(count - examples.length, "more match", "more matches")}`, "    ");
    }
  }

  private cause({ explanation, answer }: Explained, cause: Ranked): void {
    const { problem, goals, unit } = this.outcome;
    const { plan } = problem;
    const { db } = plan;
    const name = db.id(cause.item, unit);
    const exact = cause.size === cause.lower;
    const contingency = contingencyOf(cause, this.context);
    const [goal, what, change, changing] = [
      goals.isQuery ? explanation.query : "the violations",
      goals.isQuery ? "witness" : "violation",
      ...(plan.unit === "cell" ? ["null", "nulling"] : ["remove", "removing"]),
    ];
    this.section(
      `${name} is a cause of ${goal}, with responsibility ${responsibilityText(cause)}${exact ? "" : " (bounds only)"}.`,
    );
    const extra =
      explanation.smallest === undefined || !exact
        ? ""
        : cause.size === explanation.smallest
          ? " No cause is more responsible."
          : ` The most responsible causes need ${explanation.smallest - 1}.`;
    this.say(
      cause.size === 1 && contingency.length === 0
        ? `It decides the matter alone: ${changing} it ends ${goals.isQuery ? "the answer" : "every violation"}.`
        : `It decides the matter once you ${change} ${counted(contingency.length, `other ${plan.unit}`)}.${extra}`,
    );

    this.context.untilStopped(() => {
      const found = involvements(plan, answer, this.tuple, this.everything ? Infinity : EXAMPLES, this.context);
      this.section("It takes part in");
      this.involved(found);
    });
    if (contingency.length > 0) {
      this.section(`${exact ? "A smallest" : "The best known"} contingency set`);
      const ids = (this.everything ? contingency : contingency.slice(0, 30)).map((item) => db.id(item, plan.unit));
      this.say(
        some(ids, ids.length, contingency.length) + (ids.length < contingency.length ? " (--all lists them)" : ""),
      );
    }
    this.context.untilStopped(() => {
      const removed = new Set<Item>(contingency);
      const steps = findDerivation(plan, answer, (item) => removed.has(item), this.context) ?? [];
      this.section(
        contingency.length > 0 ? `After ${changing} that set, this ${what} is left` : `A ${what} that needs it`,
      );
      for (const span of new Set(steps.map(({ rule }) => rule.span))) this.statement(span);
      this.lines.push(
        ...itemTable(
          plan,
          "tuple",
          [],
          tuplesIn(steps).map((item) => ({ lead: [], item })),
          this.screen,
          "    ",
        ),
      );
      const cells = steps.length === 1 && clashingCells(db, steps[0], this.tuple);
      if (cells) this.say(cells, "    ");
      this.say(
        `Every ${what} that is left needs ${name}, so ${changing} it${contingency.length > 0 ? " too" : ""} ends them all.`,
      );
    });
  }

  private whyNot(name: string, of: string): void {
    const { details, problem, asked, goals } = this.outcome;
    const { plan, semantics } = problem;
    const places = details.flatMap(({ space }) => asked!.flatMap((item) => space?.locate(item) ?? []));
    const mayBeCause = places.some(({ part, vertex }) => part.bounds.lowerOf(vertex) < Infinity);
    if (mayBeCause) {
      this.section(`${name} is not listed as a cause of ${of}.`);
      return this.say(
        semantics === "cardinality"
          ? "It is in no smallest repair."
          : "Its responsibility is below what --above or --most-responsible asks for.",
      );
    }
    this.section(`${name} is not a cause of ${of}.`);
    if (!details.some(({ explanation }) => explanation.holds))
      return this.say(
        goals.isQuery ? "The query is false, so there is nothing to explain." : "No constraint is violated.",
      );
    if (plan.db.exogenous[this.tuple]) return this.say("It is exogenous: it is taken as given, and never changed.");
    const blocked = details.length === 1 && details[0].explanation.exogenousConflict;
    if (blocked) return this.say(`No change can end it, since it rests on ${some(blocked, 12) || "no tuple at all"}.`);
    if (criterionOf(semantics) && places.some(({ part, vertex }) => part.graph!.degree(vertex) > 0)) {
      return this.say(
        `It is in a conflict, but every repair under the ${semantics} semantics keeps it, because of the priorities.`,
      );
    }
    const found = details
      .slice(0, 50)
      .flatMap(({ answer }) =>
        involvements(plan, answer, this.tuple, 1, this.context).map((involvement) => ({ answer, involvement })),
      );
    if (found.length === 0)
      return this.say(`It takes part in no ${goals.isQuery ? "witness of the query" : "violation"}.`);
    if (!isFlat(plan)) return this.say("It matches a rule, but every derivation that uses it also works without it.");
    this.say(
      plan.unit === "cell"
        ? "Its tuple takes part in a match, but no minimal set of cells needs it:"
        : "It takes part in matches, but each holds a smaller one that does not need it. For example:",
    );
    const [{ answer, involvement }] = found;
    this.involved([{ ...involvement, count: 1 }]);
    const within = new Set(tuplesIn(involvement.examples).filter((tuple) => tuple !== this.tuple));
    const smaller = plan.unit === "tuple" && findDerivation(plan, answer, (item) => !within.has(item), this.context);
    if (smaller)
      this.say(
        `but this is enough without it: ${some(
          tuplesIn(smaller).map((tuple) => plan.db.id(tuple)),
          12,
        )}`,
        "    ",
      );
  }
}
