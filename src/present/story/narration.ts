import { groupBy } from "../../base/collections/group-by.js";
import { citationOf, placeOf, type Span } from "../../base/diagnostics/source.js";
import type { Database } from "../../model/database.js";
import { heading, number, table, wrap, type Screen } from "../text/text.js";
import type { Involvement } from "../../tasks/explain/involvements.js";
import { sidesTable } from "./sides.js";
import { columnWords, involvementWords, PARTNERS } from "./words.js";

/** The lines of a story, as they are written. With `everything`, long lists are spelled out. */
export class Narration {
  readonly lines: string[] = [];

  constructor(
    private readonly db: Database,
    readonly screen: Screen,
    readonly everything: boolean,
  ) {}

  add(lines: string[]): void {
    for (const line of lines) this.lines.push(line);
  }

  section(title: string): void {
    this.add([...(this.lines.length > 0 ? [""] : []), ...heading(title, this.screen)]);
  }

  say(text: string, indent = "  ", hanging = indent): void {
    this.add(wrap(text, this.screen, indent, hanging));
  }

  statement(span: Span): void {
    this.say(`${placeOf(span)}  ${citationOf(span)}`, "  ", "      ");
  }

  /** Each statement, and under it what the tuple has to do with it. */
  involvements(found: Involvement[]): void {
    for (const [{ span }, own] of groupBy(found, ({ role }) => role.statement)) {
      this.statement(span);
      for (const one of own) {
        this.say(involvementWords(this.db, one, this.everything ? Infinity : PARTNERS.more), "    ", "      ");
        if (one.suspect || this.everything || !found[0].suspect) this.sides(one);
      }
    }
  }

  private sides({ role, vote, suspect }: Involvement): void {
    if (!vote) return;
    const indent = "      ";
    const { key, sides, rest } = sidesTable(this.db, role, vote, this.everything);
    const rival = role.relation.spell(role.clashing[0], vote.rival.value);
    const header = ["rows", columnWords(role.relation, role.clashing[0]), key && `with ${key}`];
    const body = sides.map(({ value, rows, ids, own }) => [
      number(rows),
      own ? { text: value, suspect, rival } : value,
      this.everything ? "" : ids,
    ]);
    table(header, body, this.screen, 1, indent).forEach((line, at) => {
      this.lines.push(line);
      if (this.everything && at > 0) this.say(sides[at - 1].ids, `${indent}      `);
    });
    if (rest) this.say(`and ${rest}`, indent);
  }
}
