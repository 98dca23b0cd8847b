/** How tasks declare their options, and the ones that several share. */
import { refusal } from "../../base/diagnostics/problems.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import { LIMITS } from "../../base/limits.js";
import type {
  AnswersOptions,
  CausesOptions,
  DiagnoseOptions,
  DiscoverOptions,
  EmitOptions,
  Engine,
  FixOptions,
  ScoresOptions,
  Semantics,
  ValidateOptions,
  VerifyOptions,
} from "../../base/types.js";

export type Options = CausesOptions &
  Partial<ScoresOptions> &
  DiagnoseOptions &
  AnswersOptions &
  VerifyOptions &
  ValidateOptions &
  EmitOptions &
  FixOptions &
  DiscoverOptions;

/** What a value must be, in words and as a test. */
export type ValueKind = [expected: string, fits: (value: unknown) => boolean];

const isText = (value: unknown): boolean => typeof value === "string";

export const KINDS = {
  switch: ["true or false", (value) => typeof value === "boolean" || value === null],
  text: ["a string", isText],
  /** The command line keeps each that it is given, so that a command that takes one can refuse more. */
  query: ["a string", isText],
  column: [
    "true, a name or a position",
    (value) => typeof value === "boolean" || Number.isInteger(value) || isText(value),
  ],
  texts: ["a list of strings", (value) => Array.isArray(value) && value.every(isText)],
  whole: ["a positive whole number", (value) => (Number.isInteger(value) || value === Infinity) && Number(value) > 0],
  natural: ["a whole number from 0 up", (value) => Number.isSafeInteger(value) && Number(value) >= 0],
  seconds: ["a positive number of seconds", (value) => typeof value === "number" && value > 0],
  share: ["a number from 0 to 1", (value) => typeof value === "number" && value >= 0 && value <= 1],
} satisfies Record<string, ValueKind>;

/** One declaration serves the library's checks, the command line's parser and its help. */
export interface OptionSpec {
  /** As in `--top <n>`. In camel case it is the option's name. */
  flag: string;
  help: string;
  /** A list holds the choices. */
  kind: keyof typeof KINDS | readonly string[];
}

export type OptionSpecs = Record<string, OptionSpec>;

export function option(flag: string, help: string, kind: OptionSpec["kind"] = "switch"): OptionSpec {
  return { flag, help, kind };
}

const SEMANTICS: Semantics[] = ["subset", "cardinality", "global", "pareto", "completion", "null"];
const ENGINES: Engine[] = ["auto", "asp", "diagnosis", "native"];

export const TIMEOUT = option("--timeout <seconds>", "stop then, and print what is known", "seconds");
export const QUERY = option("--query <conditions>", "replace the file's query", "query");
export const LIMITING = {
  timeout: TIMEOUT,
  maxWitnesses: option(
    "--max-witnesses <n>",
    `refuse a query with more witnesses (default: ${LIMITS.witnesses})`,
    "whole",
  ),
};
export const BY_ENGINE = {
  engine: option("--engine <name>", `${ENGINES.join(", ")} (default: auto)`, ENGINES),
  check: option("--check", "answer with ASP and natively, and compare"),
};
export const RUNNING = {
  query: QUERY,
  ...LIMITING,
  semantics: option("--semantics <name>", `${SEMANTICS.join(", ")} (default: subset)`, SEMANTICS),
};
export const SOLVING = { ...RUNNING, ...BY_ENGINE };
/** The pipeline acts on these, so every task takes them. */
export const COMMON = {
  strict: option("--strict", "make any warning an error"),
  values: option("--values", "add the cells of the rows that the JSON names"),
};
export const QUERIES = option("--query <conditions>", "replace the file's query (repeat it to ask several)", "texts");
export const LIMIT = option("--limit <n>", `stop the list there (default for sets: ${LIMITS.listedSets})`, "whole");
export const TUPLE = option("--tuple <id>", "the tuple or cell to ask about, by its id or its values", "text");
export const VIOLATIONS = option("--violations", "explain the constraints' violation although there is a query");
export const MINIMUM = option("--minimum", "only the smallest sets");

export function checkShapes(command: string, specs: OptionSpecs, options: object): void {
  for (const [name, value] of Object.entries(options) as [string, unknown][]) {
    if (value === undefined) continue;
    if (!Object.hasOwn(specs, name))
      throw refusal(`${command} has no option ${name}`, didYouMean(name, Object.keys(specs), "its options are"));
    const { kind } = specs[name];
    if (typeof kind === "string") {
      const [expected, fits] = KINDS[kind];
      refuseIf(!fits(value), `${name} must be ${expected}, not ${String(value)}`);
    } else if (!kind.includes(value as string))
      throw refusal(`unknown ${name} ${String(value)}`, didYouMean(String(value), [...kind], "choose from"));
  }
}

export function refuseIf(applies: unknown, message: string, hint?: string): void {
  if (applies) throw refusal(message, hint);
}

/** For two options that exclude each other. */
export function refuseBoth(areGiven: unknown, message: string): void {
  refuseIf(areGiven, message, "drop one of them");
}
