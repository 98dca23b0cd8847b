import type { Node } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import type { Span } from "../../../base/diagnostics/source.js";
import { escapeOf } from "../../../model/like.js";
import type { Scalar } from "../algebra.js";
import { namesIn, unsupported } from "../parse.js";
import type { Names } from "./names.js";
import { scalarOf } from "./scalars.js";
import { asText, BOOLEAN, call, literal } from "./typing.js";

export function likeOf(subject: Node, pattern: Node, ignoresCase: boolean, span: Span, names: Names): Scalar {
  const { shared } = names;
  const kind = ignoresCase || shared.ignoresCase ? "ilike" : shared.isSqlite ? "sqliteLike" : "like";
  return call(kind, BOOLEAN, asText(scalarOf(subject, names)), patternOf(pattern, escapeOf(kind), span, names));
}

/** The parser writes ESCAPE as a function. Its character is replaced by the `usual` one. */
function patternOf(node: Node, usual: string, span: Span, names: Names): Scalar {
  if (!("FuncCall" in node) || namesIn(node.FuncCall.funcname).at(-1) !== "like_escape")
    return asText(scalarOf(node, names));
  const [pattern, escape] = node.FuncCall.args!.map((part) => scalarOf(part, names));
  if (pattern.kind !== "literal" || escape?.kind !== "literal")
    throw unsupported("ESCAPE with anything but constants", span);
  if (pattern.text === undefined || escape.text === undefined) return literal(undefined, span);
  if ([...escape.text].length > 1) throw refusal("ESCAPE takes one character", undefined, escape.span);
  let [text, isEscaped] = ["", false];
  for (const character of pattern.text) {
    if (isEscaped || character !== escape.text)
      text += isEscaped || character === usual ? usual + character : character;
    isEscaped = !isEscaped && character === escape.text;
  }
  if (isEscaped) throw refusal("this pattern ends with its escape character", "double it", pattern.span);
  return literal(text, pattern.span, "text");
}
