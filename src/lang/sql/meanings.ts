/** Where databases give the same SQL different meanings. Nothing else in this folder asks which database it is. */
import type { Dialect } from "../../io/sources/dialects/dialect.js";
import type { FunctionName } from "../../model/functions.js";

export interface Meaning {
  /** For messages. */
  name: string;
  /**
   * With `affinities`, each value has a type of its own, which a column may convert, and truth is a number. Otherwise
   * expressions have types, and a constant takes that of what it meets.
   */
  types: "expressions" | "affinities";
  /** Whether a text that is compared with a number is read as one. */
  readsTextAsNumber: boolean;

  /** `/` between integers. */
  division: "drops the remainder" | "keeps the fraction";
  /** What `/` gives for a divisor of zero, where that is neither null nor an error. */
  byZero?: string;
  /** Whether averages and the results of `/` are floating-point numbers, whatever their operands are. */
  dividesInFloats: boolean;
  /** Whether a float of four bytes that meets another number is first given eight, so that it differs from 0.1. */
  widensFloats: boolean;
  /** Whether the SUM of 64-bit integers, such as counts, is a decimal. */
  widensSums: boolean;
  /** `round` on a floating-point number. On any other, halves go away from zero. */
  roundFloat: FunctionName;
  /** A cast to an integer. */
  decimalToInteger: FunctionName;
  floatToInteger: FunctionName;
  /** The places that a cast to DECIMAL keeps, if it names none and they are limited. */
  decimalPlaces?: number;
  /** Whether a cast to VARCHAR(n) keeps only n characters. */
  cutsText: boolean;

  like: FunctionName;
  /** Whether a backslash escapes in a pattern without ESCAPE. */
  likeEscapes: boolean;
  lower: FunctionName;
  upper: FunctionName;
  /** What `substr` makes of a negative position or length. */
  negativePositions: "refused" | "before the start" | "from the end";
  /** By the name of a collation, what it does to texts before they are compared. Any other name is a locale. */
  folds: Record<string, FunctionName | undefined>;
  /** Those under which only ASCII letters have a case. */
  asciiCollations: string[];
  /** Whether a column's collation also holds for LIKE, and for what functions make of the column. */
  collationSpreads: boolean;

  /** Whether any null may make IN between rows unknown, even where another column differs. */
  blursRows: boolean;
  /** Where nulls sort without NULLS FIRST or NULLS LAST. */
  nulls: "smallest" | "largest" | "last";

  /** The type of `date_trunc` on a date. */
  truncatedDate: "timestamp" | "instant";
  /** Whether `extract(second ...)` keeps the fraction. */
  fractionalSeconds: boolean;
  /** The letters that may follow % in `strftime`. */
  dateFields: string;

  /** Whether a name in double quotes that is no column is text. */
  quotedText: boolean;
  /** Whether JOIN may go without ON, and a comma binds as tightly as JOIN. */
  looseJoins: boolean;
  /** Whether INTERSECT binds more tightly than UNION and EXCEPT. */
  intersectsFirst: boolean;
  /** Whether `||` binds more tightly than arithmetic. */
  concatenatesFirst: boolean;
  /** Whether a column outside GROUP BY comes from the row that has the query's one MIN or MAX. */
  followsExtremes: boolean;
  /** Whether a name in HAVING is first one from SELECT, and only then a column that is not grouped. */
  havingPrefersAliases: boolean;
}

/** For files, facts and views, and for tables from different kinds of database. */
const OWN: Meaning = {
  name: "whydl",
  types: "expressions",
  readsTextAsNumber: false,
  division: "drops the remainder",
  dividesInFloats: false,
  widensFloats: false,
  widensSums: false,
  roundFloat: "round",
  decimalToInteger: "round",
  floatToInteger: "round",
  cutsText: true,
  like: "like",
  likeEscapes: true,
  lower: "lower",
  upper: "upper",
  negativePositions: "refused",
  folds: { binary: undefined, c: undefined, posix: undefined, ucs_basic: undefined, nocase: "lower" },
  asciiCollations: [],
  collationSpreads: true,
  blursRows: false,
  nulls: "largest",
  truncatedDate: "timestamp",
  fractionalSeconds: true,
  dateFields: "YyGmBbdejAawuVWHIpMSfFTRsJ%",
  quotedText: false,
  looseJoins: false,
  intersectsFirst: true,
  concatenatesFirst: false,
  followsExtremes: false,
  havingPrefersAliases: true,
};

const MEANINGS: Record<Dialect["name"], Meaning> = {
  PostgreSQL: {
    ...OWN,
    name: "PostgreSQL",
    widensFloats: true,
    widensSums: true,
    roundFloat: "roundToEven",
    floatToInteger: "roundToEven",
    negativePositions: "before the start",
    folds: { ...OWN.folds, citext: "lower" },
    asciiCollations: ["c", "posix"],
    truncatedDate: "instant",
    havingPrefersAliases: false,
  },
  DuckDB: {
    ...OWN,
    name: "DuckDB",
    readsTextAsNumber: true,
    division: "keeps the fraction",
    byZero: "an infinity or NaN",
    dividesInFloats: true,
    roundFloat: "roundScaled",
    floatToInteger: "roundToEven",
    decimalPlaces: 3,
    cutsText: false,
    likeEscapes: false,
    negativePositions: "from the end",
    folds: { ...OWN.folds, noaccent: "unaccented" },
    blursRows: true,
    nulls: "last",
    fractionalSeconds: false,
    dateFields: "YyGmBbdjAawuVWHIpMST%",
  },
  SQLite: {
    ...OWN,
    name: "SQLite",
    types: "affinities",
    dividesInFloats: true,
    roundFloat: "roundStored",
    decimalToInteger: "quotient",
    floatToInteger: "quotient",
    like: "sqliteLike",
    likeEscapes: false,
    lower: "asciiLower",
    upper: "asciiUpper",
    negativePositions: "from the end",
    folds: { binary: undefined, nocase: "asciiLower", rtrim: "unpadded" },
    collationSpreads: false,
    nulls: "smallest",
    dateFields: "YGmdejwuVWHIpMSfFTRsJ%",
    quotedText: true,
    looseJoins: true,
    intersectsFirst: false,
    concatenatesFirst: true,
    followsExtremes: true,
    havingPrefersAliases: false,
  },
};

/** Without a database, it is ours. */
export function meaningFor(dialect: Dialect | undefined): Meaning {
  return dialect ? MEANINGS[dialect.name] : OWN;
}
