/** The part of the C preprocessor that Soufflé programs use. It works on tokens, so that each keeps its place. */
import type { IToken } from "chevrotain";
import { failure, refusal } from "../../src/base/diagnostics/problems.js";
import { quoteOf, type Source, type Span } from "../../src/base/diagnostics/source.js";
import { Macros } from "./macros.js";
import * as t from "./tokens.js";

const MOST_INCLUDES = { open: 64, all: 10_000 };

/** Opens the file that `from` names. The same file must give the same source. */
export type Include = (path: string, from: Span) => Source;

/** An `#if` that is open. */
interface Branch {
  span: Span;
  isOn: boolean;
  /** No later branch can be taken. */
  isSettled: boolean;
}

export class Preprocessor {
  readonly tokens: IToken[] = [];
  private readonly macros = new Macros();
  private readonly once = new Set<Source>();
  private pending: IToken[] = [];
  private included = 0;

  constructor(
    private readonly include: Include,
    private readonly poll: () => void,
  ) {}

  add(source: Source, depth = 0): void {
    if (this.once.has(source)) return;
    const branches: Branch[] = [];
    for (const line of linesOf(source)) {
      this.poll();
      const isDirective = line[0].image === "#";
      if (isDirective) this.flush();
      if (isDirective && this.branch(line, branches)) continue;
      if (branches.some(({ isOn }) => !isOn)) continue;
      if (isDirective) this.directive(line, depth);
      else this.code(line, depth);
    }
    this.flush();
    if (branches.length > 0) throw refusal("this #if is never closed", "close it with #endif", branches[0].span);
  }

  private flush(): void {
    for (const token of this.macros.expand(this.pending)) this.tokens.push(token);
    this.pending = [];
  }

  /** Soufflé's own `.include` and `.once` may stand among other code. */
  private code(line: IToken[], depth: number): void {
    for (let at = 0; at < line.length; at++) {
      if (line[at].image === ".include") this.enter(line[at], line[++at], depth);
      else if (line[at].image === ".once") this.once.add(t.spanOfToken(line[at]).source);
      else this.pending.push(line[at]);
    }
  }

  private enter(directive: IToken, path: IToken | undefined, depth: number): void {
    const span = t.spanOfToken(path ?? directive);
    if (path?.tokenType !== t.Quoted) throw refusal("expected a path in double quotes", 'write #include "a.dl"', span);
    if (depth >= MOST_INCLUDES.open || ++this.included > MOST_INCLUDES.all)
      throw failure("limit", "files include each other past the limit", "start each with #pragma once", span);
    this.flush();
    this.add(this.include(path.image.slice(1, -1), span), depth + 1);
  }

  private directive(line: IToken[], depth: number): void {
    const [, word, first, ...rest] = line;
    const span = t.between(line[0], line.at(-1)!);
    const name = word?.image;
    if (name === "include") this.enter(word, first, depth);
    else if (name === "define" && first?.tokenType === t.Word) this.macros.define(first, rest);
    else if (name === "undef" && first) this.macros.undefine(first.image);
    else if (name === "pragma" && first?.image === "once") this.once.add(span.source);
    else if (name === "error") throw refusal(quoteOf(span), undefined, span);
    else if (word)
      throw refusal(
        `#${name} is not read in a Soufflé program`,
        "whydl's own directives go in a second file, which you name beside this one",
        span,
      );
  }

  /** False if the line is no part of a conditional. */
  private branch(line: IToken[], branches: Branch[]): boolean {
    const [, word, ...test] = line;
    const span = t.between(line[0], line.at(-1)!);
    const name = word?.image;
    if (name === "if" || name === "ifdef" || name === "ifndef")
      branches.push({ span, isOn: false, isSettled: branches.some(({ isOn }) => !isOn) });
    else if (name !== "elif" && name !== "else" && name !== "endif") return false;
    const open = name === "endif" ? branches.pop() : branches.at(-1);
    if (!open) throw refusal(`this #${name} has no #if`, "remove it", span);
    if (name === "endif") return true;
    const holds = (): boolean =>
      name.endsWith("def") ? this.macros.has(test[0]?.image) === (name === "ifdef") : this.holds(test, span);
    open.isOn = !open.isSettled && (name === "else" || holds());
    open.isSettled ||= open.isOn;
    return true;
  }

  /** Tests of names and whole numbers, joined by && and ||. */
  private holds(test: IToken[], span: Span): boolean {
    const isAsked = (at: number): boolean => [test[at - 1], test[at - 2]].some((any) => any?.image === "defined");
    const text = test
      .flatMap((token, at) => (isAsked(at) ? token : this.macros.expand([token])))
      .map(({ image }) => image)
      .join(" ")
      .replace(/\bdefined (?:\( (\w+) \)|(\w+))/g, (_, a?: string, b?: string) => `${Number(this.macros.has(a ?? b!))}`)
      .replace(/\b[A-Za-z_]\w*/g, "0");
    const one = (part: string): boolean => {
      const [, not, left, operator = "!=", right = "0"] =
        /^ ?(! )?(0|[1-9]\d*)(?: (= =|!=|[<>]=?) (0|[1-9]\d*))? ?$/.exec(part) ?? [];
      if (left === undefined)
        throw refusal("this #if is not read", "use defined, !, &&, || and comparisons, without parentheses", span);
      const order = (not ? Number(left === "0") : Number(left)) - Number(right);
      return operator === "!=" ? order !== 0 : operator.includes(order < 0 ? "<" : order > 0 ? ">" : "=");
    };
    return text
      .split("| |")
      .map((all) => all.split("& &").map(one).every(Boolean))
      .some(Boolean);
  }
}

function* linesOf(source: Source): Generator<IToken[]> {
  const line: IToken[] = [];
  for (const token of t.souffleLexer().tokenize(source.text).tokens) {
    token.payload = { source, start: token.startOffset, end: token.startOffset + token.image.length };
    if (token.tokenType !== t.LineEnd) line.push(token);
    else if (line.length > 0) yield line.splice(0);
  }
  if (line.length > 0) yield line;
}
