/** Soufflé's functors, as they are written there. */
import type { Expression } from "../../model/rules.js";
import { SOUFFLE_FUNCTIONS } from "../../model/souffle-functions.js";
import { NULL } from "../../model/values.js";

const INFIX = /^(?:\W|[bl](?:and|x?or)|bsh[lr]u?)$/;

/** Undefined for any other operation. `words` tells an operand, in parentheses if it is `nested`. */
export function functorWords(
  { operation, left, right }: Extract<Expression, object>,
  nested: boolean,
  words: (operand: Expression, nested?: boolean) => string,
): string | undefined {
  if (!(operation in SOUFFLE_FUNCTIONS)) return undefined;
  const [type, name] = operation.split(" ");
  if (name === "wrapped") return `${words(left, true)} as a 32-bit ${type}`;
  if (name === ",") return `${words(left)}, ${words(right)}`;
  if (!INFIX.test(name)) return `${name}(${words(left)}${right === NULL ? "" : `, ${words(right)}`})`;
  const written = `${words(left, true)} ${name} ${words(right, true)}`;
  return nested ? `(${written})` : written;
}
