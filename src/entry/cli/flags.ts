/** From declared options to flags, and from the flags that were given back to a task's options. */
import { InvalidArgumentError, Option } from "commander";
import type { ShowFlags } from "../../present/output/printer.js";
import { KINDS, type Options, type OptionSpec } from "../../tasks/pipeline/options.js";
import { optionsOf, type AnyTask } from "../../tasks/pipeline/task.js";
import type { InputFlags } from "./input-flags.js";

export type Flags = Omit<Options, "query"> &
  InputFlags &
  ShowFlags & { query?: string[]; count?: boolean; stats?: boolean };

/** The parser of a kind of number. A whole one has a `spelling`, since `Number` also reads 1e3 and 0x10. */
function numeric(kind: keyof typeof KINDS, spelling?: RegExp): (text: string) => number {
  const [expected, fits] = KINDS[kind];
  return (text) => {
    if (spelling ? spelling.test(text) : text.trim() !== "" && fits(Number(text))) return Number(text);
    throw new InvalidArgumentError(`Give ${expected}.`);
  };
}

export const whole = numeric("whole", /^[1-9]\d*$/);
const texts = (value: string, earlier: string[] = []): string[] => [...earlier, value];

const PARSERS: Record<string, ((text: string, earlier: never) => unknown) | undefined> = {
  column: (text) => text || true,
  whole,
  natural: numeric("natural", /^\d+$/),
  seconds: numeric("seconds"),
  share: numeric("share"),
  texts,
  query: texts,
};

/** Choices are left to the task's own check, which suggests the nearest. */
export function flagFor({ flag, help, kind }: OptionSpec): Option {
  const parse = typeof kind === "string" ? PARSERS[kind] : undefined;
  const made = new Option(flag, help);
  if (flag === "--all") made.conflicts("limit");
  return parse ? made.argParser(parse as (text: string, earlier: unknown) => unknown) : made;
}

export function optionsFor(task: AnyTask, flags: Flags): Options {
  const options = { ...optionsOf(task), queries: true };
  const given = {
    ...flags,
    ...(flags.query?.length === 1 ? { query: flags.query[0] } : { query: undefined, queries: flags.query }),
    limit: flags.all ? Infinity : flags.limit,
    responsibility: flags.responsibility ? undefined : flags.responsibility,
  };
  return Object.fromEntries(
    Object.entries(given).filter(([name, value]) => value !== undefined && Object.hasOwn(options, name)),
  );
}
