/** The expansion of `#define`, on tokens. As in C, a macro is not expanded within itself. */
import type { IToken } from "chevrotain";
import { failure, refusal } from "../../src/base/diagnostics/problems.js";
import type { Span } from "../../src/base/diagnostics/source.js";
import * as t from "./tokens.js";

/** Of the tokens that macros make in all, and of macros that are open at once. */
const MOST = { tokens: 2_000_000, depth: 200 };

interface Macro {
  parameters?: string[];
  body: IToken[];
}

/** A token, with the macros that have led to it. */
type Painted = IToken & { within?: string[] };

export class Macros {
  private readonly macros = new Map<string, Macro>();
  private made = 0;

  constructor() {
    this.macros.set("RAM_DOMAIN_SIZE", { body: t.souffleLexer().tokenize("32").tokens });
  }

  has(name: string): boolean {
    return this.macros.has(name);
  }

  undefine(name: string): void {
    this.macros.delete(name);
  }

  define(name: IToken, rest: IToken[]): void {
    const takesArguments = rest[0]?.image === "(" && rest[0].startOffset === name.startOffset + name.image.length;
    if (!takesArguments) return void this.macros.set(name.image, { body: rest });
    const close = rest.findIndex(({ image }) => image === ")");
    const listed = rest.slice(1, close);
    if (close < 0 || listed.some(({ tokenType }, at) => tokenType !== (at % 2 ? t.Comma : t.Word)))
      throw refusal("a macro's parameters must be plain names", "write  #define F(a, b) ...", t.spanOfToken(name));
    const parameters = listed.filter((_, at) => at % 2 === 0).map(({ image }) => image);
    this.macros.set(name.image, { parameters, body: rest.slice(close + 1) });
  }

  expand(tokens: Painted[], depth = 0): IToken[] {
    const [done, left] = [[] as IToken[], tokens.toReversed()];
    for (let token; (token = left.pop());) {
      const macro = token.within?.includes(token.image) ? undefined : this.macros.get(token.image);
      if (!macro || (macro.parameters && left.at(-1)?.image !== "(")) {
        done.push(token);
        continue;
      }
      const { args, last } = macro.parameters ? argumentsOf(token, macro.parameters, left) : { args: [], last: token };
      const [span, within] = [t.between(token, last), [...(token.within ?? []), token.image]];
      if (Math.max(depth, within.length) > MOST.depth || this.made > MOST.tokens)
        throw failure("limit", `the macro ${token.image} expands past the limit`, "write its result out", span);
      const body = this.substituted(macro, args, span, depth);
      this.made += body.length + 1;
      for (const own of body.reverse())
        left.push({ ...own, payload: span, within: own.within ? [...new Set([...within, ...own.within])] : within });
    }
    return done;
  }

  private substituted({ parameters = [], body }: Macro, args: IToken[][], span: Span, depth: number): Painted[] {
    const result: IToken[] = [];
    const given = (token?: IToken): IToken[] | undefined => args[parameters.indexOf(token?.image ?? "")];
    for (let at = 0; at < body.length; at++) {
      let part = given(body[at]) ?? [body[at]];
      if (body[at].image === "#" && given(body[at + 1]))
        part = lexed(JSON.stringify(spelled(given(body[++at])!)), span);
      else if (given(body[at]) && body[at + 1]?.image !== "##") part = this.expand(part, depth + 1);
      for (; body[at + 1]?.image === "##" && at + 2 < body.length; at += 2) {
        const [first, ...rest] = given(body[at + 2]) ?? [body[at + 2]];
        part = [...part.slice(0, -1), ...lexed((part.at(-1)?.image ?? "") + (first?.image ?? ""), span), ...rest];
      }
      for (const token of part) result.push(token);
    }
    return result;
  }
}

function lexed(text: string, span: Span): IToken[] {
  return t
    .souffleLexer()
    .tokenize(text)
    .tokens.map((token) => ({ ...token, payload: span }));
}

/** With one space wherever the user left any. */
function spelled(tokens: IToken[]): string {
  const touches = (before: IToken, token: IToken): boolean =>
    before.startOffset + before.image.length === token.startOffset;
  return tokens.map((token, at) => (at === 0 || touches(tokens[at - 1], token) ? "" : " ") + token.image).join("");
}

/** Takes the parenthesised arguments off the end of `left`. */
function argumentsOf(name: IToken, parameters: string[], left: IToken[]): { args: IToken[][]; last: IToken } {
  const args: IToken[][] = [[]];
  left.pop();
  for (let depth = 0, token; (token = left.pop());) {
    depth += Number(token.image === "(") - Number(token.image === ")");
    if (depth < 0 && args.length === Math.max(1, parameters.length)) return { args, last: token };
    if (depth < 0) break;
    if (depth === 0 && token.image === ",") args.push([]);
    else args.at(-1)!.push(token);
  }
  throw refusal(
    `this use of the macro ${name.image} does not fit its #define`,
    `write ${name.image}(${parameters.join(", ")})`,
    t.spanOfToken(name),
  );
}
