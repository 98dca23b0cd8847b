/** What the two lexers share. */
import { createToken, Lexer, type ITokenConfig, type TokenType } from "chevrotain";
import { lazy } from "../src/base/lazy.js";

export class Vocabulary {
  /** In the order the lexer tries them. */
  readonly types: TokenType[] = [];

  /** Patterns that are matched by hand rule out the lookup by first character, so safe mode only spares building it. */
  readonly lexer = lazy(
    () => new Lexer(this.types, { positionTracking: "onlyOffset", skipValidations: true, safeMode: true }),
  );

  readonly token = (name: string, label: string, pattern: ITokenConfig["pattern"], group?: string): TokenType => {
    const type = createToken({ name, label, pattern, line_breaks: false, ...(group && { group }) });
    this.types.push(type);
    return type;
  };
}

/**
 * `closers` has, by each opening quote mark, those that close it. Scans with a loop, because a regular expression
 * overflows the stack on a very long string.
 */
export function quotedText(closers: Record<string, string>, lineEnds: string): ITokenConfig["pattern"] {
  return (text: string, offset: number): [string] | null => {
    const closing = closers[text[offset]];
    if (!closing) return null;
    for (let at = offset + 1; at < text.length && !lineEnds.includes(text[at]); at++) {
      if (text[at] === "\\") at++;
      else if (closing.includes(text[at])) return [text.slice(offset, at + 1)];
    }
    return null;
  };
}
