import type { Node } from "libpg-query";
import { refusal } from "../../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../../base/diagnostics/source.js";
import type { Scalar } from "../algebra.js";
import { namesIn, unsupported } from "../parse.js";
import { folded } from "./collations.js";
import { BOOLEAN, call, literal, TEXT, word } from "./expressions.js";
import type { Names } from "./names.js";
import { isPadded, seesPadding } from "./padding.js";
import { scalarOf } from "./scalars.js";

export function likeOf(subject: Node, pattern: Node, ignoresCase: boolean, span: Span, names: Names): Scalar {
  const { meaning, typing, text } = names.shared;
  const own = typing.asText(scalarOf(subject, names));
  if (/^glob$/i.test(quoteOf(text.keywordAfter(span, /^(?:i?like|glob|!?~~\*?)$/i))))
    return call("glob", BOOLEAN, own, typing.asText(scalarOf(pattern, names)));
  const kind = ignoresCase || names.shared.ignoresCase ? "ilike" : meaning.like;
  const wanted = patternOf(pattern, span, names);
  if (isPadded(own) && seesPadding(wanted))
    typing.mayDiffer(span, `LIKE does not see the spaces that pad a char(n) here, as it does in ${meaning.name}`);
  const collation = meaning.collationSpreads ? typing.collationOf(own, wanted) : undefined;
  return call(
    kind === "ilike" && collation?.isAscii && !names.shared.ignoresCase ? "sqliteLike" : kind,
    BOOLEAN,
    folded(own, collation),
    folded(wanted, collation),
  );
}

/** With a backslash as its escape character. The parser writes ESCAPE as a function. */
function patternOf(node: Node, span: Span, names: Names): Scalar {
  const { meaning, typing } = names.shared;
  const usual = "\\";
  if (!("FuncCall" in node) || namesIn(node.FuncCall.funcname).at(-1) !== "like_escape") {
    const pattern = typing.asText(scalarOf(node, names));
    if (meaning.likeEscapes) return pattern;
    if (pattern.kind === "literal") return { ...pattern, text: pattern.text?.replaceAll(usual, usual + usual) };
    return call("replace", TEXT, pattern, call("pair", TEXT, word(usual, pattern), word(usual + usual, pattern)));
  }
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
