/** Why a cell is changed, in sentences that can be checked against the table. */
import { citationOf } from "../../base/diagnostics/source.js";
import { NULL, quote, type Value } from "../../model/values.js";
import type { Profile } from "./profile.js";
import type { VotingRule } from "./voting-rule.js";

/** The most rules that are cited for one change. */
const CITED = 2;
/** A longer value is only referred to, since the change itself shows it. */
const LONGEST_VALUE = 30;

/** `after` is the row with all its changes. Empty if no rule speaks for this one. */
export function evidenceFor(profile: Profile, row: number, shown: Value[], column: number, after: Value[]): string[] {
  const { relation, db } = profile;
  const named = (index: number, lead = ""): string => {
    const text = relation.spell(index, after[index]);
    if (text.length > LONGEST_VALUE) return `the new ${relation.columnName(index)}`;
    return lead + (/[\s;"]/.test(text) ? quote(text) : text);
  };
  const support = (voter: VotingRule, values: Value[]): { agreeing: number; rows: number; votes: number } => {
    const opinion = voter.opinion(row, values);
    const { dependent } = voter.agreement;
    const { rows: agreeing = 0, votes = 0 } = opinion?.verdict.tally.for(values[dependent]) ?? {};
    const own = Number(opinion?.isMember === true && values[dependent] === shown[dependent]);
    return { agreeing, rows: opinion?.verdict.tally.rows ?? 0, votes: votes - own };
  };
  const strongest = (voters: VotingRule[]): VotingRule[] =>
    voters
      .filter((voter) => support(voter, after).votes > 0)
      .sort((a, b) => support(b, after).votes - support(a, after).votes);
  const sentence = (voter: VotingRule): string => {
    const { keys, dependent, rule, constant, reference } = voter.agreement;
    const { agreeing, rows, votes } = support(voter, after);
    const value = named(dependent);
    if (after[dependent] === constant)
      return `${citationOf(rule.span)} asks for ${dependent === column ? value : `this row's ${relation.columnName(dependent)}`}`;
    const where = keys.map((key) => {
      const name = relation.columnName(key);
      return after[key] === shown[key] ? `this ${name}` : named(key, `${name} `);
    });
    const who = rows === 1 ? "the one row" : agreeing === rows ? `all ${rows} rows` : `${agreeing} of the ${rows} rows`;
    const tables =
      reference && reference.relation !== relation
        ? ` of ${reference.relation.name}${rows > 1 ? ` and ${relation.name}` : ""}`
        : "";
    const group = `${who}${tables}${keys.length > 0 ? ` with ${where.join(" and ")}` : ""}`;
    const one = agreeing === 1;
    const claim =
      dependent === column
        ? `${one ? "says" : "say"} ${value}`
        : `${one ? "has" : "have"} this row's ${relation.columnName(dependent)}`;
    const weighed = votes > agreeing ? `, with ${db.weights ? "more weight" : "an exogenous row among them"}` : "";
    const others = (voter.opinion(row, after)?.verdict.tally.empty ?? 0) - 1;
    const empty =
      dependent === column && shown[column] === NULL && others > 0
        ? `, and ${others} more ${others > 1 ? "are" : "is"} empty`
        : "";
    return `${group} ${claim}${weighed}${empty}${rule.span.label ? ` (${rule.span.label})` : ""}`;
  };
  const voted = strongest(profile.into[column]);
  // A left side is borne out by the dependents that are left as they are.
  const borneOut = strongest(profile.outOf[column]).filter(({ dependent }) => {
    return after[dependent] === shown[dependent];
  });
  const cited = [...voted.slice(0, 1), ...borneOut, ...voted.slice(1)].slice(0, CITED).map(sentence);
  const alike = cited.length > 0 && profile.column(column).looksLike(shown[column], after[column]);
  return alike ? [...cited, "the spellings are alike"] : cited;
}
