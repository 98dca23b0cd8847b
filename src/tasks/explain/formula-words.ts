import { isFunction, type FunctionName } from "../../model/functions.js";
import { SOUFFLE_FUNCTIONS } from "../../model/souffle-functions.js";
import { NULL } from "../../model/values.js";
import { isCall, type Expression, type Formula, type Term } from "../../model/rules.js";

/** The functions that SQL writes as operators. */
const SIGNS: Partial<Record<FunctionName, string>> = {
  quotient: "/",
  remainder: "%",
  concat: "||",
  like: "LIKE",
  sqliteLike: "LIKE",
  ilike: "ILIKE",
};
/** Those of Soufflé's functors that it writes as operators. */
const INFIX = /^(?:\W|[bl](?:and|x?or)|bsh[lr]u?)$/;
/** The functions that only change a type, which the SQL does not mention. */
const SILENT: FunctionName[] = ["value", "onlyNumber", "plain", "truth"];

export function listed(words: string[]): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} and ${words.at(-1)}`;
}

/** `net 5 + tax 1 != total 7`, or `name Ada LIKE "A%" is true`. */
export function formulaWords({ operator, left, right }: Formula, termWords: (term: Term) => string): string {
  const words = (expression: Expression, nested = false): string => {
    if (typeof expression !== "object") return termWords(expression);
    const { operation, left: a, right: b } = expression;
    const call = (name: string): string => `${name}(${words(a)}${b === NULL ? "" : `, ${words(b)}`})`;
    const infix = (sign: string): string => {
      const written = `${words(a, true)} ${sign} ${words(b, true)}`;
      return nested ? `(${written})` : written;
    };
    if (operation in SOUFFLE_FUNCTIONS) {
      const [type, name] = operation.split(" ");
      if (name === "wrapped") return `${words(a, true)} as a 32-bit ${type}`;
      if (name === ",") return `${words(a)}, ${words(b)}`;
      return INFIX.test(name) ? infix(name) : call(name);
    }
    if (isFunction(operation) && SILENT.includes(operation)) return words(a, nested);
    const sign = isFunction(operation) ? SIGNS[operation] : operation;
    return sign ? infix(sign) : call(operation);
  };
  if (isCall(right)) return `${words(right)} ${operator === "!=" ? "is not" : "is"} ${words(left)}`;
  return `${words(left)} ${operator} ${words(right)}`;
}
