/** The grammar of Soufflé's clauses. That of its directives builds on it. */
import { EOF, type IToken } from "chevrotain";
import { refusal } from "../../src/base/diagnostics/problems.js";
import type { Span } from "../../src/base/diagnostics/source.js";
import { BaseParser } from "../base-parser.js";
import { AGGREGATES, type AggregateName, type Name } from "../syntax.js";
import { conjoined, negatedCondition } from "./alternatives.js";
import { literalOf, notRead } from "./literals.js";
import type { Alternatives, Argument, Constraint, ItemBody, RelationAtom } from "./syntax.js";
import * as t from "./tokens.js";

/** The binary operators, loosest first. The unary ones come next, and then ^, which groups to the right. */
const LEVELS = ["lor", "lxor", "land", "bor", "bxor", "band", "bshl bshr bshru", "+ -", "* / %", "", "^"];
const LEVEL_OF = new Map(
  LEVELS.flatMap((signs, level) => (signs ? signs.split(" ") : []).map((sign) => [sign, level])),
);
const POWER = LEVELS.length - 1;
const UNARY = ["-", "bnot", "lnot"];
const FUNCTORS = "cat ord range strlen substr to_float to_number to_string to_unsigned min max".split(" ");
/** The words that can start an expression, and are no relation. */
const RESERVED = new Set([...FUNCTORS, ...AGGREGATES, ...UNARY, "as", "match", "contains", "mean", "autoinc"]);

export abstract class ClauseParser extends BaseParser {
  /** From `first` to the last token consumed. */
  protected since(first: IToken): Span {
    return t.between(first, this.LA(0));
  }

  /** Pre: a parenthesis opens there. How far ahead it closes, and whether it holds a list. */
  private group(ahead: number): { end: number; isList: boolean } {
    let [end, isList] = [ahead, false];
    for (let depth = 1; depth > 0 && this.LA(++end).tokenType !== EOF;) {
      const { image } = this.LA(end);
      depth += Number(image === "(" || image === "{") - Number(image === ")" || image === "}");
      isList ||= depth === 1 && image === ",";
    }
    return { end, isList };
  }

  private atAtom(): boolean {
    let ahead = 2;
    while (this.at(".", ahead) && this.LA(ahead + 1).tokenType === t.Word) ahead += 2;
    return this.at("(", ahead) && !RESERVED.has(this.LA(1).image);
  }

  /** `(a(x) ; b(x))`, but not `(x + 1) < y`. */
  private atNestedBody(): boolean {
    const after = this.LA(this.group(1).end + 1);
    return after.tokenType !== t.Comparison && !LEVEL_OF.has(after.image);
  }

  private atFunctor(): boolean {
    const { image } = this.LA(1);
    return FUNCTORS.includes(image) && this.at("(", 2) && (!/^m(?:in|ax)$/.test(image) || this.group(2).isList);
  }

  protected readonly word = this.RULE("word", (): Name => {
    const token = this.CONSUME(t.Word);
    return this.ACTION(() => ({ text: token.image, span: t.spanOfToken(token) }));
  });

  protected readonly qualified = this.RULE("qualified", (): Name => {
    const first = this.CONSUME(t.Word);
    let text = first.image;
    this.MANY(() => (text += this.CONSUME(t.Dot).image + this.CONSUME2(t.Word).image));
    return this.ACTION(() => ({ text, span: this.since(first) }));
  });

  protected readonly clause = this.RULE("clause", (): ItemBody => {
    const heads = this.separated(t.Comma, () => this.SUBRULE(this.atom));
    this.ACTION(() => {
      if (this.at("<=")) throw notRead("subsumption", "keep the best tuples with min, max or !", heads[0].span);
    });
    const body = this.OPTION(() => (this.CONSUME(t.If), this.SUBRULE(this.disjunction)));
    this.CONSUME(t.Dot);
    return { kind: "clause", heads, body };
  });

  private readonly disjunction: () => Alternatives = this.RULE("disjunction", (): Alternatives => {
    const parts = this.separated(t.Semicolon, () => this.SUBRULE(this.conjunction));
    return this.ACTION(() => parts.flat());
  });

  private readonly conjunction = this.RULE("conjunction", (): Alternatives => {
    const first = this.LA(1);
    const parts = this.separated(t.Comma, () => this.SUBRULE(this.term));
    return this.ACTION(() => parts.reduce((all, part) => conjoined(all, part, this.since(first))));
  });

  private readonly term: () => Alternatives = this.RULE("term", (): Alternatives => {
    const negation = (): Alternatives => {
      const first = this.CONSUME(t.Not);
      const inner = this.SUBRULE(this.term);
      return this.ACTION(() => negatedCondition(inner, this.since(first)));
    };
    const nested = (): Alternatives => this.enclosed(() => this.SUBRULE(this.disjunction));
    return this.OR<Alternatives>({
      ERR_MSG: "an atom or a comparison",
      DEF: [
        { ALT: negation },
        { GATE: () => this.at("(") && this.atNestedBody(), ALT: nested },
        {
          GATE: () => this.at("true") || this.at("false"),
          ALT: () => (this.CONSUME(t.Word).image === "true" ? [[]] : []),
        },
        { GATE: () => this.at("match") || this.at("contains"), ALT: () => [[this.SUBRULE(this.textTest)]] },
        { GATE: () => this.atAtom(), ALT: () => [[this.SUBRULE(this.atom)]] },
        { ALT: () => [[this.SUBRULE(this.comparison)]] },
      ],
    });
  });

  private readonly textTest = this.RULE("textTest", (): Constraint => {
    const first = this.CONSUME(t.Word);
    this.CONSUME(t.Open);
    const pattern = this.SUBRULE(this.argument);
    this.CONSUME(t.Comma);
    const args: Constraint["args"] = [pattern, this.SUBRULE2(this.argument)];
    this.CONSUME(t.Close);
    const operator = first.image as Constraint["operator"];
    return this.ACTION(() => ({ kind: "constraint", operator, args, span: this.since(first) }));
  });

  private readonly comparison = this.RULE("comparison", (): Constraint => {
    const first = this.LA(1);
    const left = this.SUBRULE(this.argument);
    const operator = this.CONSUME(t.Comparison).image as Constraint["operator"];
    const args: Constraint["args"] = [left, this.SUBRULE2(this.argument)];
    return this.ACTION(() => ({ kind: "constraint", operator, args, span: this.since(first) }));
  });

  private readonly atom: () => RelationAtom = this.RULE("atom", (): RelationAtom => {
    const first = this.LA(1);
    const [name, args] = [this.SUBRULE(this.qualified), this.listed(() => this.SUBRULE(this.argument))];
    return this.ACTION(() => ({ kind: "atom", name, args, span: this.since(first) }));
  });

  /** Precedence climbing: takes the operators from `least` on. */
  private readonly argument: (least?: number) => Argument = this.RULE("argument", (least: number = 0): Argument => {
    const first = this.LA(1);
    let left = this.SUBRULE(this.operand);
    this.MANY({
      GATE: () => (LEVEL_OF.get(this.LA(1).image) ?? -1) >= least,
      DEF: () => {
        const { image: name } = this.SUBRULE(this.operator);
        const right = this.SUBRULE(this.argument, { ARGS: [Math.min(POWER, LEVEL_OF.get(name)! + 1)] });
        this.ACTION(() => (left = { kind: "functor", name, args: [left, right], span: this.since(first) }));
      },
    });
    return left;
  });

  private readonly operator = this.RULE("operator", (): IToken =>
    this.OR([{ ALT: () => this.CONSUME(t.Sign) }, { ALT: () => this.CONSUME(t.Word) }]),
  );

  private readonly operand: () => Argument = this.RULE("operand", (): Argument => {
    const first = this.LA(1);
    const functor = (): Argument => {
      const [{ image: name }, args] = [this.CONSUME(t.Word), this.listed(() => this.SUBRULE2(this.argument))];
      return this.ACTION(() => ({ kind: "functor", name, args, span: this.since(first) }));
    };
    return this.OR<Argument>({
      ERR_MSG: "a value or a variable",
      DEF: [
        { ALT: () => (this.CONSUME(t.Quoted), this.ACTION(() => literalOf(first))) },
        { ALT: () => (this.CONSUME(t.Numeral), this.ACTION(() => literalOf(first))) },
        { ALT: () => this.enclosed(() => this.SUBRULE(this.argument)) },
        { GATE: () => UNARY.includes(first.image), ALT: () => this.SUBRULE(this.unary) },
        { GATE: () => this.at("as"), ALT: () => this.SUBRULE(this.cast) },
        { GATE: () => this.atFunctor(), ALT: functor },
        { GATE: () => AGGREGATES.some((name) => this.at(name)), ALT: () => this.SUBRULE(this.aggregator) },
        { ALT: () => ({ ...this.SUBRULE(this.word), kind: "variable" }) },
      ],
    });
  });

  private readonly unary = this.RULE("unary", (): Argument => {
    const sign = this.SUBRULE(this.operator);
    const operand = this.SUBRULE(this.argument, { ARGS: [POWER] });
    return this.ACTION(() => {
      const span = this.since(sign);
      if (sign.image !== "-") return { kind: "functor", name: sign.image, args: [operand], span };
      if ((operand.kind === "integer" || operand.kind === "float") && operand.text[0] !== "-")
        return { ...operand, text: `-${operand.text}`, span };
      return { kind: "functor", name: "-", args: [{ kind: "integer", text: "0", span }, operand], span };
    });
  });

  private readonly cast = this.RULE("cast", (): Argument => {
    const first = this.CONSUME(t.Word);
    this.CONSUME(t.Open);
    const value = this.SUBRULE(this.argument);
    this.CONSUME(t.Comma);
    const type = this.SUBRULE(this.qualified);
    this.CONSUME(t.Close);
    return this.ACTION(() => ({ kind: "cast", args: [value], type, span: this.since(first) }));
  });

  private readonly aggregator = this.RULE("aggregator", (): Argument => {
    const first = this.CONSUME(t.Word);
    const target = this.OPTION(() => this.SUBRULE(this.argument));
    this.CONSUME(t.Colon);
    const braced = (): Alternatives => this.enclosed(() => this.SUBRULE(this.disjunction), t.OpenBrace, t.CloseBrace);
    const body = this.OR({
      ERR_MSG: "'{' or an atom",
      DEF: [{ ALT: braced }, { ALT: () => [[this.SUBRULE(this.atom)]] }],
    });
    return this.ACTION(() => {
      const [name, span] = [first.image as AggregateName, this.since(first)];
      if (body.length !== 1) throw refusal("an aggregate's body has no alternatives", "give them a relation", span);
      if (Boolean(target) === (name === "count"))
        throw refusal(`${name} is not written like this`, "write  count : p(_)  or  sum x : p(x)", span);
      return { kind: "aggregator", name, target, body: body[0], span };
    });
  });
}
