import { EmbeddedActionsParser, tokenLabel, type TokenType } from "chevrotain";

/**
 * What the two parsers share. An error's message is just what was expected; the caller words the rest. Chevrotain tells
 * the loops and choices of a rule apart by number, so one rule may call `separated` and `listed` only once each.
 */
export abstract class BaseParser extends EmbeddedActionsParser {
  /** `afterEnd` is what is expected of leftover input, and `firstOf` words the tokens that may start an empty list. */
  constructor(
    types: TokenType[],
    private readonly marks: Record<"Open" | "Close" | "Comma", TokenType>,
    afterEnd: string,
    firstOf: (starts: TokenType[]) => string,
  ) {
    super(types, {
      maxLookahead: 1,
      skipValidations: true,
      errorMessageProvider: {
        buildMismatchTokenMessage: ({ expected }) => tokenLabel(expected),
        buildNotAllInputParsedMessage: () => afterEnd,
        buildNoViableAltMessage: ({ customUserDescription }) => customUserDescription ?? "something else",
        buildEarlyExitMessage: ({ expectedIterationPaths }) => firstOf(expectedIterationPaths.map((path) => path[0])),
      },
    });
  }

  protected at(image: string, ahead = 1): boolean {
    return this.LA(ahead).image === image;
  }

  /** A word or a comparison sign that serves as punctuation. */
  protected spelled(type: TokenType, image: string, index = 1): void {
    const ALT = (): unknown => this.consume(index, type);
    this.or(index, { ERR_MSG: `'${image}'`, DEF: [{ GATE: () => this.at(image), ALT }] });
  }

  protected enclosed<Inner>(inner: () => Inner, open = this.marks.Open, close = this.marks.Close): Inner {
    this.CONSUME(open);
    const result = inner();
    this.CONSUME(close);
    return result;
  }

  /** At least one. */
  protected separated<Item>(SEP: TokenType, item: () => Item): Item[] {
    const items: Item[] = [];
    this.AT_LEAST_ONE_SEP({ SEP, DEF: () => items.push(item()) });
    return items;
  }

  /** Any number, in parentheses and with commas. */
  protected listed<Item>(item: () => Item): Item[] {
    const items: Item[] = [];
    this.enclosed(() => this.MANY_SEP({ SEP: this.marks.Comma, DEF: () => items.push(item()) }));
    return items;
  }
}
