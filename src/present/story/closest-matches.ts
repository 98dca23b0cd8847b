/** Why a query is false, for people. */
import type { Context } from "../../base/context.js";
import { quoteOf, shortPlace } from "../../base/diagnostics/source.js";
import type { Database } from "../../model/database.js";
import { ANY, type Atom, type Rule, type Spec, type Term } from "../../model/rules.js";
import {
  closestMatches,
  type BodyCondition,
  type Miss,
  type PartialMatch,
  type RuleMisses,
} from "../../tasks/why-not.js";
import { heading, wrap, type Screen } from "../text/text.js";
import { bestEffort } from "./best-effort.js";
import { formulaWords } from "./formula-words.js";
import { listed, valueWords } from "./words.js";

const WIDEST_POSITIONAL = 6;

class MatchWords {
  constructor(
    private readonly db: Database,
    private readonly rule: Rule,
    private readonly match: PartialMatch,
  ) {}

  private term(term: Term): string {
    const value = this.match.valueOf(term);
    return value === undefined ? ANY : valueWords(this.db, value);
  }

  private atom({ predicate: { name, relation }, args }: Atom): string {
    const values = args.map((term) => this.term(term));
    if (!relation?.columnNames || args.length <= WIDEST_POSITIONAL)
      return args.length === 0 ? name : `${name}(${values.join(",")})`;
    return `${name}{${values.flatMap((value, at) => (value === ANY ? [] : `${relation.columnName(at)}: ${value}`)).join(", ")}}`;
  }

  /** A column's name says more than an `_`, and beside a value it says whose that is. */
  private operand(term: Term): string {
    const { atoms, aggregates } = this.rule;
    const holder = typeof term === "string" ? atoms.find(({ args }) => args.includes(term)) : undefined;
    const name =
      holder?.predicate.relation?.columnNames?.[holder.args.indexOf(term)] ??
      aggregates.find(({ result }) => result === term)?.name;
    const value = this.term(term);
    return !name ? value : value === ANY ? name : `${name} ${value}`;
  }

  private condition(condition: BodyCondition): string {
    if (condition.kind === "aggregate") return quoteOf(condition.aggregate.span);
    if (condition.kind !== "test") return (condition.kind === "atom" ? "" : "not ") + this.atom(condition.atom);
    return formulaWords(condition.test, (term) => this.operand(term));
  }

  private failure(condition: BodyCondition): string {
    if (condition.kind === "negation") return `${this.atom(condition.atom)} is in the way`;
    const verdict = { atom: "is missing", test: "fails", aggregate: "has no value that fits" }[condition.kind];
    return `${this.condition(condition)} ${verdict}`;
  }

  line({ failed, open }: Miss): string {
    const held = this.match.held.map(([atom, tuple]) => (tuple < 0 ? this.atom(atom) : this.db.id(tuple)));
    return [
      listed(failed.map((condition) => this.failure(condition))),
      open.length > 0 && `with ${listed(open.map((condition) => this.condition(condition)))}`,
      held.length > 0 && `given ${listed(held)}`,
    ]
      .filter(Boolean)
      .join(", ");
  }
}

function* ruleLines(
  db: Database,
  { rule, misses, cut }: RuleMisses,
  screen: Screen,
  indent: string,
): Generator<string> {
  const say = (text: string, more = "  "): string[] => wrap(text, screen, indent + more, `${indent + more}    `);
  yield* say(`${shortPlace(rule.span)}  ${quoteOf(rule.span)}`, "");
  for (const miss of misses) {
    const lines = new Set(miss.matches.map((match) => new MatchWords(db, rule, match).line(miss)));
    for (const [at, line] of [...lines].entries()) {
      yield* say(line + (miss.more && at === lines.size - 1 ? "; and more like it" : ""));
      if (at === 0) for (const below of miss.below) yield* ruleLines(db, below, screen, `${indent}    `);
    }
  }
  if (cut) yield* say("Not every way to match is shown.");
  else if (misses.length === 0) yield* say("Nothing comes close: more than three conditions fail.");
}

/** Pre: the query has no answer. */
export function closestMatchLines(spec: Spec, screen: Screen, context: Context): string[] {
  if (spec.db.isPartial)
    return wrap("Its closest matches are not shown, since only the rows that match were fetched.", screen);
  const found = bestEffort(context, (own) => closestMatches(spec, own));
  if (!found) return wrap("Its closest matches could not be looked up within this run's limits.", screen);
  return [
    "",
    ...heading("The closest matches", screen),
    ...found.flatMap((one) => [...ruleLines(spec.db, one, screen, "  ")]),
  ];
}
