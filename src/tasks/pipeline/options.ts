/** Refuses options that are malformed, and combinations that have no meaning. */
import { refusal } from "../../base/diagnostics/problems.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import { criterionOf } from "../../engines/problem.js";
import type { AnswersOptions, CausesOptions, DiagnoseOptions, EmitOptions, VerifyOptions } from "../../base/types.js";

export type Command =
  "causes" | "contingencies" | "repairs" | "count" | "conflicts" | "diagnose" | "answers" | "verify" | "emit";
export type Options = CausesOptions & DiagnoseOptions & AnswersOptions & VerifyOptions & EmitOptions;

export const CHOICES = {
  semantics: ["subset", "cardinality", "global", "pareto", "completion", "null"],
  engine: ["auto", "asp", "diagnosis", "native"],
  program: ["repairs", "s-repairs", "c-repairs", "diagnosis", "causes", "conflicts", "answers"],
  by: ["cell", "tuple"],
};

const SOLVING = ["engine", "check"];
const OWN_OPTIONS: Record<Command, string[]> = {
  causes: [
    ...SOLVING,
    "violations",
    "tuple",
    "mostResponsible",
    "above",
    "top",
    "contingency",
    "responsibility",
    "approximate",
    "by",
    "oncePerTuple",
  ],
  contingencies: [...SOLVING, "limit", "tuple", "violations", "minimum"],
  repairs: [...SOLVING, "limit"],
  count: SOLVING,
  conflicts: [...SOLVING, "limit"],
  diagnose: [...SOLVING, "limit", "minimum", "containing"],
  answers: [...SOLVING, "possible"],
  verify: [...SOLVING, "remove", "tuple"],
  emit: ["program", "violations", "oncePerTuple"],
};

export function optionsOf(command: Command): string[] {
  return ["query", "timeout", "maxWitnesses", "semantics", ...OWN_OPTIONS[command]];
}

function checkShapes(command: Command, options: Options): void {
  const known = optionsOf(command);
  for (const [name, value] of Object.entries(options) as [string, unknown][]) {
    if (value === undefined) continue;
    if (!known.includes(name))
      throw refusal(`${command} has no option ${name}`, didYouMean(name, known, "its options are"));
    const choices = (CHOICES as Record<string, string[] | undefined>)[name];
    if (choices && !choices.includes(value as string))
      throw refusal(`unknown ${name} ${String(value)}`, didYouMean(String(value), choices, "choose from"));
    if (
      ["top", "limit", "maxWitnesses"].includes(name) &&
      !((Number.isInteger(value) || value === Infinity) && (value as number) > 0)
    ) {
      throw refusal(`${name} must be a positive whole number, not ${String(value)}`);
    }
    if (name === "timeout" && !(typeof value === "number" && value > 0))
      throw refusal(`timeout must be a positive number of seconds, not ${String(value)}`);
    if (["query", "tuple", "containing", "above"].includes(name) && typeof value !== "string")
      throw refusal(`${name} must be a string`);
    if (name === "remove" && !(Array.isArray(value) && value.every((id) => typeof id === "string")))
      throw refusal("remove must be a list of ids");
  }
}

export function checkOptions(command: Command, options: Options): void {
  checkShapes(command, options);
  const { semantics = "subset", approximate, program } = options;
  const preferred = criterionOf(semantics) !== undefined;
  const onlyCauses = options.responsibility === false;
  const conflicts = command === "conflicts" || program === "conflicts";
  const refusals: [boolean | undefined, string, string][] = [
    [
      command === "contingencies" && options.tuple === undefined,
      "contingencies needs --tuple",
      "name the cause, as in --tuple 'r(a,b)'",
    ],
    [
      options.by !== undefined && semantics !== "null",
      "--by chooses between cells and tuples, but only the null semantics changes cells",
      "add --semantics null",
    ],
    [
      options.oncePerTuple && semantics !== "null",
      "--once-per-tuple counts changed cells, but only the null semantics changes cells",
      "add --semantics null",
    ],
    [
      approximate && (preferred || options.oncePerTuple),
      `--approximate has no polynomial guarantee ${preferred ? "under priorities" : "with --once-per-tuple"}`,
      "use --timeout to get bounds",
    ],
    [
      approximate && semantics === "cardinality",
      "--approximate cannot tell which tuples are in a smallest repair",
      "drop --semantics cardinality",
    ],
    [
      onlyCauses && (approximate || options.contingency),
      `--no-responsibility computes no sizes, so ${approximate ? "--approximate" : "--contingency"} has nothing to work on`,
      "drop one of them",
    ],
    [
      options.tuple !== undefined && options.top !== undefined,
      "--top ranks all causes, but --tuple asks about one",
      "drop one of them",
    ],
    [
      conflicts && semantics !== "subset" && semantics !== "null",
      `conflicts are the same for all deletion semantics, so ${semantics} has no meaning here`,
      "drop --semantics",
    ],
    [
      program === "s-repairs" && semantics !== "subset" && semantics !== "null",
      `s-repairs are not the ${semantics} repairs`,
      "use --program repairs",
    ],
    [program === "c-repairs" && preferred, `c-repairs are not the ${semantics} repairs`, "use --program repairs"],
    [
      command === "emit" && program !== "causes" && (options.violations || options.oncePerTuple),
      "--violations and --once-per-tuple belong to the causes program",
      "add --program causes",
    ],
  ];
  const found = refusals.find(([applies]) => applies);
  if (found) throw refusal(found[1], found[2]);
}
