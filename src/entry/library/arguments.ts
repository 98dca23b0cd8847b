/** Checks and copies a call's arguments, so that a mistake is an error and a later change to them has no effect. */
import { serialize } from "node:v8";
import { refusal } from "../../base/diagnostics/problems.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import type { RunOptions, Specification } from "../../base/types.js";
import { KINDS, type ValueKind } from "../../tasks/pipeline/options.js";

/** A Map, a Buffer or a URL is an object too, but would read as one with no fields. */
const isRecord = (value: unknown): value is Record<string, unknown> =>
  Object.prototype.toString.call(value) === "[object Object]";

const SPECIFICATION: Record<keyof Specification, ValueKind> = {
  text: KINDS.text,
  directory: KINDS.text,
  facts: KINDS.text,
  files: ["a list of paths, as strings", KINDS.texts[1]],
  tables: [
    "an object with a list of rows for each table",
    (value) => isRecord(value) && Object.values(value).every(Array.isArray),
  ],
  sql: KINDS.text,
  tableOptions: ["an object", isRecord],
  db: KINDS.text,
  declared: KINDS.switch,
};

/** The options that this thread acts on. The task checks the others. */
const CONTROLS: Record<string, ValueKind> = {
  signal: [
    "an AbortSignal, such as controller.signal",
    (value) =>
      typeof (value as AbortSignal).aborted === "boolean" &&
      typeof (value as AbortSignal).addEventListener === "function",
  ],
  onWarning: ["a function", (value) => typeof value === "function"],
  timeout: KINDS.seconds,
};

function checkFields(fields: Record<string, ValueKind>, given: Record<string, unknown>): void {
  for (const [name, [expected, fits]] of Object.entries(fields))
    if (given[name] !== undefined && given[name] !== null && !fits(given[name]))
      throw refusal(`${name} must be ${expected}`);
}

export interface Arguments extends Pick<RunOptions, "signal" | "onWarning" | "timeout"> {
  payload: Uint8Array;
}

export function checkedArguments(specification: unknown, given: unknown = {}): Arguments {
  const input = typeof specification === "string" ? { text: specification } : specification;
  if (!isRecord(input))
    throw refusal("the specification must be a string or a plain object", "for a file, give { files: [path] }");
  if (!isRecord(given)) throw refusal("the options must be a plain object");
  const unknown = Object.keys(input).find((name) => input[name] !== undefined && !Object.hasOwn(SPECIFICATION, name));
  if (unknown !== undefined)
    throw refusal(
      `a specification has no field ${unknown}`,
      didYouMean(unknown, Object.keys(SPECIFICATION), "its fields are"),
    );
  checkFields(SPECIFICATION, input);
  checkFields(CONTROLS, given);
  const { signal, onWarning, ...options } = given as RunOptions;
  const present = Object.fromEntries(Object.entries(input).filter(([, value]) => value !== null));
  try {
    return { signal, onWarning, timeout: options.timeout, payload: serialize([present, options]) };
  } catch {
    throw refusal(
      "the specification and the options must be plain data",
      "rows may hold text, numbers, booleans, dates and null",
    );
  }
}
