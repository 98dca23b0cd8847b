/** The one place where a vote or a group of matches is put into words, for the terminal and the report alike. */
import { groupBy } from "../../base/collections/group-by.js";
import type { Database } from "../../model/database.js";
import { MIRRORED } from "../../model/operators.js";
import type { Relation } from "../../model/relation.js";
import { escapeCharacter, quote, type Value } from "../../model/values.js";
import {
  ANY,
  isOrder,
  termsIn,
  VIOLATION,
  type Aggregate,
  type Atom,
  type Comparison,
  type Term,
} from "../../model/rules.js";
import { Verdict } from "../../model/verdict.js";
import { isFromSql, SqlWords } from "../../tasks/explain/sql-words.js";
import { excerpt, firstDifference } from "../text/clip.js";
import { counted, number, some } from "../text/text.js";
import { formulaWords, listed } from "../../tasks/explain/formula-words.js";
import type { Involvement } from "../../tasks/explain/involvements.js";
import type { MatchGroup } from "../../tasks/explain/match-group.js";
import { columnsIn, type Role } from "../../tasks/explain/roles.js";
import type { VoteSide, Vote } from "../../tasks/explain/votes.js";

const LONGEST_VALUE = 40;
/** How many partners or columns a reason names: under a row of a table, and where it has more room. */
export const PARTNERS = { few: 3, more: 6 };

export function columnWords(relation: Relation, column: number): string {
  return relation.columnNames?.[column] || `column ${column + 1}`;
}

/** A long value is cut to where it parts from `rival`. If the difference is invisible, it is spelled out. */
export function valueWords(
  { values }: Database,
  value: Value,
  rival = value,
  spell = (own: Value): string => values.spelling(own),
): string {
  const text = spell(value);
  const focus = rival === value ? 0 : firstDifference(text, spell(rival));
  const short = excerpt(text, LONGEST_VALUE, focus);
  const words = short === values.spelling(value) ? values.show(value) : values.isNumber(value) ? short : quote(short);
  const isInvisible = rival !== value && /^(?! )[\p{Cf}\p{Z}]$/u.test(text[focus] ?? "");
  return isInvisible ? words.replaceAll(text[focus], escapeCharacter) : words;
}

/** `city is "Berlni"; 3 of the 4 rows with this zip say "Berlin"` */
function voteWords(db: Database, { relation, joined, clashing }: Role, vote: Vote): string {
  const { rows, sides, own, rival, leads } = vote;
  const inCell = (side: VoteSide, other: VoteSide): string =>
    valueWords(db, side.value, other.value, (value) => relation.spell(clashing[0], value));
  const cell = `${columnWords(relation, clashing[0])} is ${inCell(own, rival)}`;
  const key = listed(joined.map((column) => columnWords(relation, column)));
  const group = `the ${number(rows)} rows${key && ` with this ${key}`}`;
  const other = inCell(rival, own);
  const votes = rival.tuples.length;
  const say = (count: number, among = ""): string =>
    `${number(count)} ${among}${count === 1 ? "says" : "say"} ${other}`;
  if (rival.given !== undefined) return `${cell}; among ${group}, the exogenous ${db.id(rival.given)} says ${other}`;
  if (leads) {
    const against = rows - vote.empty - own.tuples.length;
    const more = sides.length > 3 ? `one of ${sides.length - 2} more values` : sides[2] && inCell(sides[2], own);
    return `${cell}, as in ${number(own.tuples.length)} of ${group}; ${say(against)}${more ? ` or ${more}` : ""}`;
  }
  if (votes === 1 && sides.length > 2) return `${cell}; ${group} have ${number(sides.length)} values, such as ${other}`;
  const blank = vote.empty > votes ? `, and ${number(vote.empty)} leave it empty` : "";
  const alike = own.tuples.length > 1 ? ` here and in ${number(own.tuples.length - 1)} more` : "";
  return `${cell}${alike}; ${say(votes, `of ${group} `)}${blank}`;
}

/** `salary 900 > 200 to 800 and rate 1 < 2; all have state "NY"`: one phrase for each kind of condition. */
export function conditionWords(db: Database, group: MatchGroup): string {
  const { position, first } = group;
  const { atoms, comparisons, negated, formulas, aggregates } = first.rule;
  const { args, predicate } = atoms[position];
  const name = (column: number): string => columnWords(predicate.relation!, column);
  const sample = (term: Term): Value | undefined => (typeof term === "number" ? term : group.spreadOf(term)?.values[0]);
  const nameOf = (term: Term): string => {
    const spread = group.spreadOf(term);
    if (!spread || spread.position < 0) return aggregates.find(({ result }) => result === term)?.name ?? "";
    return atoms[spread.position].predicate.relation!.columnNames?.[spread.column] ?? "";
  };
  const valuesOf = (term: Term, rival?: Value, ordered = false): string => {
    const spread = group.spreadOf(term);
    // A calculated value stands in no atom.
    const relation = spread && atoms[spread.position]?.predicate.relation;
    const spell = relation && ((value: Value): string => relation.spell(spread.column, value));
    const words = (value: Value): string => valueWords(db, value, rival, spell);
    if (!spread) return typeof term === "number" ? words(term) : ANY;
    const { values, lowest, highest } = spread;
    if (ordered && lowest !== highest) return `${words(lowest)} to ${words(highest)}`;
    return values.slice(0, 2).map(words).join(", ") + (values.length > 2 ? ", …" : "");
  };

  // A schema's constraint that the database has judged says nothing about values.
  const verdicts = atoms.filter((atom) => atom.predicate.relation instanceof Verdict);
  if (verdicts.length > 0) {
    const cells = args.flatMap((term, column) => (term === ANY ? [] : `${name(column)} ${valuesOf(term)}`)).join(", ");
    const lead =
      verdicts.length > 1
        ? "the database finds the same key"
        : negated.length > 0
          ? "the database finds no parent"
          : "the check fails";
    return cells ? `${lead} ${verdicts.length > 1 || negated.length > 0 ? "for" : "on"} ${cells}` : lead;
  }

  const given = (term: Term, column: number): string[] =>
    typeof term === "number"
      ? [`${name(column)} is ${valueWords(db, term)}`]
      : term !== ANY && args.indexOf(term) < column
        ? [`${name(args.indexOf(term))} and ${name(column)} are both ${valuesOf(term)}`]
        : [];
  const compared = (comparison: Comparison): string[] => {
    const { left, right, operator } = comparison;
    const isOwn = (term: Term): boolean => group.spreadOf(term)?.position === position;
    const turned = !isOwn(left) && (isOwn(right) || typeof left === "number");
    const [a, b] = turned ? [right, left] : [left, right];
    if (sample(a) === undefined || sample(b) === undefined) return [];
    const side = (term: Term, other: Term): string => valuesOf(term, sample(other), isOrder(comparison));
    const parts = [nameOf(a), side(a, b), turned ? MIRRORED[operator] : operator, nameOf(b) !== nameOf(a) && nameOf(b)];
    return [[...parts, side(b, a)].filter(Boolean).join(" ")];
  };
  const calculated = (term: Term): string =>
    [typeof term === "string" && nameOf(term), valuesOf(term)].filter(Boolean).join(" ");
  const read = new Set([...comparisons, ...formulas].flatMap(termsIn));
  const aggregated = ({ name, result }: Aggregate): string[] =>
    typeof result === "string" && read.has(result) ? [] : [`the ${name} is ${valuesOf(result)}`];
  const absent = ({ predicate: { name, relation }, args }: Atom): string[] => {
    if (relation && db.holdsCandidates(relation)) return [];
    const known = args.flatMap((term, column) =>
      term === ANY ? [] : [`${relation?.columnName(column)} ${valuesOf(term)}`],
    );
    if (relation?.columnNames && known.length > 0) return [`there is no ${name} with ${listed(known)}`];
    return [`there is no ${name}${args.length > 0 ? `(${args.map((term) => valuesOf(term)).join(",")})` : ""}`];
  };
  const shown = (term: Term): string | undefined =>
    sample(term) === undefined ? undefined : valuesOf(term, undefined, true);
  const tests = isFromSql(first.rule)
    ? [...args.flatMap(given), ...new SqlWords(first.rule, shown).conditions()].join("; ")
    : listed([
        ...args.flatMap(given),
        ...comparisons.flatMap(compared),
        ...formulas.map((formula) => formulaWords(formula, calculated)),
        ...aggregates.flatMap(aggregated),
        ...negated.flatMap(absent),
      ]);

  const { count } = group.partners(0);
  const joins = columnsIn(first.rule, position).joined.map(
    (column) => `${predicate.relation!.columnNames ? `${name(column)} ` : ""}${valuesOf(args[column])}`,
  );
  const lead = atoms.length > 2 || count === 0 ? "joined on" : count > 1 ? "all have" : "both have";
  return [tests, joins.length > 0 && `${lead} ${[...new Set(joins)].join(", ")}`].filter(Boolean).join("; ");
}

/** `with tax#3, tax#9 and 10 more: …`, where at most `names` partners are named. */
function matchWords(db: Database, { bearing }: Role, group: MatchGroup, names: number): string {
  const { count, first } = group.partners(names);
  const views = group.first.rule.atoms.flatMap(({ predicate }) =>
    predicate.relation || predicate.sql ? [] : [predicate.name],
  );
  const company = [
    ...(count > 0 ? [some(first, names, (tuple) => db.id(tuple), count)] : []),
    ...[...new Set(views)].map((view) => `the view ${view}`),
  ];
  const conditions = conditionWords(db, group);
  if (bearing === "refers") return `it refers to ${db.id(group.first.tuples.at(-1)!)}, which is a cause too`;
  if (bearing !== "matches")
    return `it ${bearing === "counts" ? "counts" : "is missing"}${company.length > 0 ? ` for ${company.join(", and ")}` : ""}${conditions && `: ${conditions}`}`;
  const isConstraint = group.first.rule.head.predicate === VIOLATION.predicate;
  if (company.length === 0)
    return isConstraint && conditions ? conditions : `on its own${conditions && `: ${conditions}`}`;
  return `${group.alone ? "on its own, and " : ""}with ${company.join(", and ")}${conditions && `: ${conditions}`}`;
}

export function involvementWords(
  db: Database,
  { role, vote, matches, takes = [] }: Involvement,
  names = PARTNERS.few,
): string {
  const taken = Array.from(
    groupBy(takes, (tuple) => db.relationOf[tuple]),
    ([{ name }, { length }]) => `${counted(length, "row")} of ${name}`,
  );
  const cascade = taken.length > 0 ? `; deleting it also takes ${listed(taken)}` : "";
  return (vote ? voteWords(db, role, vote) : matchWords(db, role, matches!, names)) + cascade;
}
