/** The functions on texts. */
import type { FunctionName } from "../../../model/functions.js";
import type { Scalar, Typed } from "../algebra.js";
import { unsupported } from "../parse.js";
import { BOOLEAN, call, truthCondition, INTEGER, integer, TEXT, word } from "./expressions.js";
import type { Build, Builder } from "./functions.js";
import type { Resolution } from "./names.js";
import { isPadded } from "./padding.js";

/** Longer than any text. */
const TO_THE_END = 2 ** 32;

function trimming(...sides: ("ltrim" | "rtrim")[]): Build {
  return ({ typing }, text, dropped = word(" ", text)) =>
    sides.reduce((rest, side) => call(side, TEXT, rest, typing.asText(dropped)), typing.asText(text));
}

function substring({ typing, meaning }: Resolution, text: Scalar, start: Scalar, length?: Scalar): Scalar {
  if (meaning.types === "expressions" && start.kind === "literal" && !/^-?\d*$/.test(start.text ?? ""))
    throw unsupported("substring with a pattern", start.span);
  const [whole, first, count] = [typing.asText(text), typing.asNumber(start), length && typing.asNumber(length)];
  if (meaning.negativePositions === "from the end")
    return call("slice", TEXT, whole, call("pair", TEXT, first, count ?? integer(TO_THE_END, first)));
  const negative = [...(meaning.negativePositions === "refused" ? [start] : []), length].find(
    (own) => own?.kind === "literal" && own.text?.startsWith("-"),
  );
  if (negative)
    throw unsupported(
      "a negative position or length",
      negative.span,
      "databases differ on it; count from length(text)",
    );
  const last = count && call("-", INTEGER, call("+", INTEGER, first, count), integer(1, first));
  return call("from", TEXT, last ? call("upTo", TEXT, whole, last) : whole, first);
}

function ofTexts(operation: FunctionName, typed: Typed): Build {
  return ({ typing }, ...args) => {
    const [text, second, third] = args.map((value) => typing.asText(value));
    return call(operation, typed, text, third ? call("pair", TEXT, second, third) : second);
  };
}

function sideOf(side: "left" | "right"): Build {
  return ({ typing }, text, count) => call(side, TEXT, typing.asText(text), typing.asNumber(count));
}

function caseChange(to: "lower" | "upper", inAscii: FunctionName): Build {
  return ({ typing, meaning }, text) =>
    call(typing.collationOf(text)?.isAscii ? inAscii : meaning[to], TEXT, typing.asText(text));
}

function padding(side: "lpad" | "rpad"): Build {
  return ({ typing }, text, length, fill = word(" ", text)) =>
    call(side, TEXT, typing.asText(text), call("pair", TEXT, typing.asNumber(length), typing.asText(fill)));
}

const joined = (left: Scalar, right: Scalar): Scalar => call("concat", TEXT, left, right);

/** Each part comes after the `separator`, if there is one. A null part is left out with it. */
function concat({ typing, meaning }: Resolution, parts: Scalar[], separator?: Scalar): Scalar {
  const padded = parts.find(isPadded);
  if (padded)
    typing.mayDiffer(
      padded.span,
      `this leaves out the spaces that pad a char(n), which ${meaning.name} keeps`,
      "join with ||, which drops them there too",
    );
  return parts
    .map((part) => call("text", TEXT, typing.asText(part)))
    .map((part) => typing.coalesced([separator ? joined(separator, part) : part, word("", part)], part.span))
    .reduce(joined);
}

function concatWithSeparator(shared: Resolution, given: Scalar, ...parts: Scalar[]): Scalar {
  const separator = shared.typing.asText(given);
  const start = call("+", INTEGER, call("length", INTEGER, separator), integer(1, given));
  return call("from", TEXT, concat(shared, parts, separator), start);
}

function startsWith({ typing }: Resolution, text: Scalar, start: Scalar): Scalar {
  return typing.asValue(
    truthCondition(call("startsWith", BOOLEAN, typing.asText(text), typing.asText(start))),
    text.span,
  );
}

export const TEXT_FUNCTIONS: [string, Builder][] = [
  ["lower", [1, 1, caseChange("lower", "asciiLower")]],
  ["upper", [1, 1, caseChange("upper", "asciiUpper")]],
  ["length", [1, 1, ofTexts("length", INTEGER)]],
  ["char_length", [1, 1, ofTexts("length", INTEGER)]],
  ["character_length", [1, 1, ofTexts("length", INTEGER)]],
  ["substr", [2, 3, substring]],
  ["substring", [2, 3, substring]],
  ["left", [2, 2, sideOf("left")]],
  ["right", [2, 2, sideOf("right")]],
  ["trim", [1, 2, trimming("ltrim", "rtrim")]],
  ["ltrim", [1, 2, trimming("ltrim")]],
  ["rtrim", [1, 2, trimming("rtrim")]],
  ["replace", [3, 3, ofTexts("replace", TEXT)]],
  ["split_part", [3, 3, ofTexts("splitPart", TEXT)]],
  ["instr", [2, 2, ofTexts("position", INTEGER)]],
  ["strpos", [2, 2, ofTexts("position", INTEGER)]],
  ["position", [2, 2, ofTexts("position", INTEGER)]],
  ["starts_with", [2, 2, startsWith]],
  ["lpad", [2, 3, padding("lpad")]],
  ["rpad", [2, 3, padding("rpad")]],
  ["translate", [3, 3, ofTexts("translate", TEXT)]],
  ["concat", [1, Infinity, (shared, ...parts) => concat(shared, parts)]],
  ["concat_ws", [2, Infinity, concatWithSeparator]],
];
