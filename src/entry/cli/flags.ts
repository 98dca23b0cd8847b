/** The flags of every command, and how they become the options of a task. */
import { InvalidArgumentError, Option } from "commander";
import type { Input } from "../../spec/read/files.js";
import { LIMITS } from "../../base/limits.js";
import { CHOICES, optionsOf, type Command, type Options } from "../../tasks/pipeline/options.js";
import type { TableOptions } from "../../base/types.js";

export type Format = "table" | "json" | "jsonl" | "csv" | "dot";

export interface Flags extends Options, Omit<TableOptions, "nulls"> {
  format: Format;
  all?: boolean;
  count?: boolean;
  write?: string;
  stats?: boolean;
  out?: string;
  fd?: string[];
  key?: string[];
  null?: string[];
}

export function whole(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a positive whole number.");
  return Number(text);
}

function seconds(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("Give a positive number of seconds.");
  return Number(text);
}

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** By the name of the option that it sets. */
const FLAGS: Record<string, [syntax: string, help: string, parse?: (text: string, earlier: never) => unknown]> = {
  query: ["--query <atom>", "replace the file's query"],
  semantics: ["--semantics <name>", `${CHOICES.semantics.join(", ")} (default: subset)`],
  engine: ["--engine <name>", `${CHOICES.engine.join(", ")} (default: auto)`],
  check: ["--check", "answer with ASP and natively, and compare"],
  timeout: ["--timeout <seconds>", "stop then, and print what is known", seconds],
  maxWitnesses: ["--max-witnesses <n>", `refuse a query with more witnesses (default: ${LIMITS.witnesses})`, whole],
  limit: ["--limit <n>", `stop the list there (default for sets: ${LIMITS.listedSets})`, whole],
  all: ["--all", "list and show everything"],
  violations: ["--violations", "explain the constraints' violation although there is a query"],
  tuple: ["--tuple <id>", "the tuple, or cell, to ask about"],
  mostResponsible: ["--most-responsible", "only the most responsible causes"],
  above: ["--above <1/K>", "only causes with a responsibility strictly above this"],
  top: ["--top <n>", "only the first n causes", whole],
  contingency: ["--contingency", "add a smallest contingency set to each cause"],
  responsibility: ["--no-responsibility", "list the causes only, in polynomial time"],
  approximate: ["--approximate", "proved bounds in polynomial time"],
  by: ["--by <unit>", "under the null semantics, rank by cell (default) or tuple"],
  oncePerTuple: ["--once-per-tuple", "under the null semantics, count several changes in one tuple once"],
  minimum: ["--minimum", "only the smallest sets"],
  containing: ["--containing <id>", "only minimal diagnoses that hold this component"],
  possible: ["--possible", "answers true in some repair, not in all"],
  remove: ["--remove <id>", "a member of the set to check (repeat it)", repeated],
  program: ["--program <name>", CHOICES.program.join(", ")],
  count: ["--count", "count the repairs instead of listing them"],
  write: ["--write <dir>", "write the tables of a smallest repair there"],
  stats: ["--stats", "report time and size for each stage"],
  fd: ["--fd <dependency>", 'a functional dependency, as in "zip -> city" (repeat it)', repeated],
  key: ["--key <columns>", "a key (repeat it)", repeated],
  delimiter: ["--delimiter <character>", "of tables (default: detected)"],
  encoding: ["--encoding <name>", "of tables (default: detected)"],
  header: ["--header <yes|no>", "whether tables have a header row"],
  skip: ["--skip <lines>", "lines above each table"],
  null: ["--null <text>", "a spelling of null besides the empty cell (repeat it)", repeated],
  decimal: ["--decimal <mark>", "the decimal mark of tables, . or ,"],
  dates: ["--dates <order>", "dmy, mdy or ymd"],
};

export const INPUT_FLAGS = ["fd", "key", "delimiter", "encoding", "header", "skip", "null", "decimal", "dates"];

export function flag(name: string): Option {
  const [syntax, help, parse] = FLAGS[name];
  const option = new Option(syntax, help).helpGroup(INPUT_FLAGS.includes(name) ? "Input:" : "Options:");
  if (name === "all") option.conflicts("limit");
  return parse ? option.argParser(parse as (text: string, earlier: unknown) => unknown) : option;
}

export function inputOf(
  files: string[],
  { fd, key, delimiter, encoding, header, skip, null: nulls, decimal, dates }: Flags,
): Input {
  return { files, fds: fd, keys: key, tableOptions: { delimiter, encoding, header, skip, nulls, decimal, dates } };
}

export function optionsFor(command: Command, flags: Flags): Options {
  const given = {
    ...flags,
    limit: flags.all ? Infinity : flags.limit,
    responsibility: flags.responsibility ? undefined : flags.responsibility,
  };
  return Object.fromEntries(
    Object.entries(given).filter(([name, value]) => value !== undefined && optionsOf(command).includes(name)),
  );
}
