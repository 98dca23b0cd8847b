/** What can stand at a place, judged by the tokens before it. It needs no statement to parse. */
import type { IToken, TokenType } from "chevrotain";
import { unquote } from "../../../grammar/parser.js";
import * as t from "../../../grammar/tokens.js";
import { partitionPoint } from "../../base/collections/halving.js";

export type SyntaxRole =
  { kind: "statement" | "predicate" | "term" | "path" | "other" } | { kind: "column"; table: string };

export function endOf({ startOffset, image }: IToken): number {
  return startOffset + image.length;
}

export function tokenText({ tokenType, image }: IToken): string {
  return (tokenType === t.Quoted ? unquote(image) : image).normalize("NFC");
}

/** The position of the last token that starts at or before `offset`, or -1. */
export function positionAt(tokens: IToken[], offset: number): number {
  return partitionPoint(tokens.length, (at) => tokens[at].startOffset <= offset) - 1;
}

/** The tokens of the statement that `position` continues. */
export function statementBefore(tokens: IToken[], position: number): IToken[] {
  let start = position;
  while (start > 0 && ![t.Dot, t.OpenQuote, t.ForeignLine].includes(tokens[start - 1].tokenType))
    if ([t.Directive, t.Ask].includes(tokens[--start].tokenType)) break;
  return tokens.slice(start, position);
}

/** `#fd table: columns`, and `#foreign table: columns -> table: columns`. */
function roleInColumnDirective(before: IToken[]): SyntaxRole {
  const last = (type: TokenType): number => before.findLastIndex(({ tokenType }) => tokenType === type);
  const colon = last(t.Colon);
  if (before.length === 1 || (before[0].image === "#foreign" && last(t.Arrow) > colon)) return { kind: "predicate" };
  return colon > 0 ? { kind: "column", table: tokenText(before[colon - 1]) } : { kind: "other" };
}

export function roleAfter(before: IToken[]): SyntaxRole {
  const [first, previous] = [before[0], before.at(-1)!];
  if (!first || (before.length === 1 && first.tokenType === t.Quoted)) return { kind: "statement" };
  if (["#fd", "#key", "#text", "#foreign"].includes(first.image)) return roleInColumnDirective(before);
  if (first.image === "#input" || first.image === "#relation")
    return {
      kind: before.length === 1 ? "predicate" : first.image === "#input" && before.length === 3 ? "path" : "other",
    };
  const open: number[] = [];
  before.forEach(({ tokenType }, at) => {
    if (tokenType === t.Open || tokenType === t.OpenBrace) open.push(at);
    else if (tokenType === t.Close || tokenType === t.CloseBrace) open.pop();
  });
  const isPriority = ["#prefer", "#blame"].includes(first.image) && !before.some(({ tokenType }) => tokenType === t.If);
  const calculates = [t.Sign, t.Star, t.Slash, ...(isPriority ? [] : [t.Comparison])].includes(previous.tokenType);
  const bracket = open.at(-1);
  if (calculates) return { kind: "term" };
  if (bracket === undefined) return { kind: "predicate" };
  const owner = before[bracket - 1] as IToken | undefined;
  if (before[bracket].tokenType === t.Open) return { kind: owner?.image === "ab" ? "predicate" : "term" };
  if (owner?.tokenType === t.Aggregate)
    return { kind: before.slice(bracket).some(({ tokenType }) => tokenType === t.Colon) ? "predicate" : "term" };
  return owner && previous.tokenType !== t.Colon ? { kind: "column", table: tokenText(owner) } : { kind: "term" };
}
