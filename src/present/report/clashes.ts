/** For the page: what each cause takes part in, and how the causes spread over constraints and columns. */
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import type { Context } from "../../base/context.js";
import { quoteOf, shortPlace, type Span } from "../../base/diagnostics/source.js";
import type { Plan } from "../../engines/plan/plan.js";
import type { Item, Unit } from "../../model/database.js";
import { excerpt, firstDifference } from "../text/clip.js";
import { findInvolvements, type Involvement, type Subject } from "../../tasks/explain/involvements.js";
import { rolesIn, type Role } from "../../tasks/explain/roles.js";
import { sidesTable } from "../story/sides.js";
import { columnWords, involvementWords, PARTNERS } from "../story/words.js";
import type { PageClash, PageColumn, PageStatement, PageTally } from "./data.js";
import { LONGEST_CELL } from "./items.js";

/** So that no filter comes up empty on a page that cannot hold all causes. */
const CAUSES_OF_EACH_FILTER = 20;

export class Clashes {
  readonly statements: PageStatement[];
  readonly columns: PageColumn[] = [];
  readonly list: PageClash[] = [];
  private readonly spans: Map<Span, number>;
  private readonly columnNumbers = new Map<string, number>();
  /** Rows on one side of a vote share their entry, and so do twins. */
  private readonly numbers = new Map<object, number>();

  constructor(private readonly plan: Plan) {
    const roles = rolesIn(plan);
    // A rule that names only views has no row of its own to count.
    const statements = [...new Set(roles.map(({ statement }) => statement))];
    this.spans = new Map(statements.map(({ span }, at) => [span, at]));
    this.statements = statements.map(({ name, span }) => ({
      name: span.label ?? name.replace(" -> ", " → "),
      place: shortPlace(span),
      text: quoteOf(span),
      causes: 0,
      suspects: 0,
    }));
    const manyTables = new Set(roles.map(({ relation }) => relation)).size > 1;
    for (const { relation, clashing } of roles) {
      for (const column of clashing) {
        const key = `${column} ${relation.name}`;
        if (this.columnNumbers.has(key)) continue;
        const name = (manyTables ? `${relation.name}: ` : "") + columnWords(relation, column);
        this.columnNumbers.set(key, this.columns.push({ name, column, causes: 0, suspects: 0 }) - 1);
      }
    }
  }

  private columnsOf({ relation, clashing }: Role): number[] {
    return clashing.map((column) => this.columnNumbers.get(`${column} ${relation.name}`)!);
  }

  /** Counts all the causes, and returns the first few of each count. */
  tally(subject: Subject, causes: Item[], unit: Unit, context: Context): Set<Item> {
    const involvementsOf = findInvolvements(subject, causes, unit, context, true);
    const entries: PageTally[] = [...this.statements, ...this.columns];
    const counts = entries.map(() => ({ causes: 0, suspects: 0, last: -1 }));
    const known = new Map<Role, typeof counts>();
    const countsOf = (role: Role): typeof counts => [
      counts[this.spans.get(role.statement.span)!],
      ...this.columnsOf(role).map((at) => counts[this.statements.length + at]),
    ];
    const firsts = new Set<Item>();
    for (const item of causes) {
      context.poll(50);
      // The suspect ones come first, so the first that reaches a count decides.
      for (const { role, suspect } of involvementsOf(item)) {
        for (const count of getOrInsert(known, role, countsOf)) {
          if (count.last === item) continue;
          count.last = item;
          count.causes++;
          if (suspect) count.suspects++;
          if ((suspect ? count.suspects : count.causes) <= CAUSES_OF_EACH_FILTER) firsts.add(item);
        }
      }
    }
    counts.forEach(({ causes, suspects }, at) => Object.assign(entries[at], { causes, suspects }));
    return firsts;
  }

  /** Its position in `list`. */
  readonly numberOf = (involvement: Involvement): number => {
    const key = involvement.takes?.length ? involvement : (involvement.vote?.own ?? involvement.matches!);
    return getOrInsert(this.numbers, key, () => this.list.push(this.entry(involvement)) - 1);
  };

  private entry(involvement: Involvement): PageClash {
    const { db } = this.plan;
    const { role, suspect, vote } = involvement;
    const statement = this.spans.get(role.statement.span)!;
    const text = involvementWords(db, involvement, PARTNERS.more);
    const clash = { statement, columns: this.columnsOf(role), suspect, text };
    if (!vote) return clash;
    const votes = sidesTable(db, role, vote);
    const [strongest, next] = votes.sides.map(({ value }) => value);
    for (const side of votes.sides)
      side.value = excerpt(
        side.value,
        LONGEST_CELL,
        firstDifference(side.value, side.value === strongest ? next : strongest),
      );
    return { ...clash, votes };
  }
}
