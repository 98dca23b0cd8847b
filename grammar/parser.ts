import { tokenLabel, type IToken, type TokenType } from "chevrotain";
import { BaseParser } from "./base-parser.js";
import * as t from "./tokens.js";
import { Source, type Span } from "../src/base/diagnostics/source.js";
import type { Operation } from "../src/base/rational.js";
import type {
  AggregateName,
  AtomNode,
  ExpressionNode,
  LiteralNode,
  Name,
  Operator,
  StatementBody,
  TermNode,
} from "./syntax.js";

/** An example of each, for hints. */
export const DIRECTIVE_FORMS: Record<string, string> = {
  "#input": '#input staff from "staff.csv".',
  "#relation": "#relation staff(name, dept).",
  "#text": "#text staff: zip.",
  "#exogenous": "#exogenous staff.  or  #exogenous r(a, _).",
  "#fd": '#fd staff: zip -> city, "Home state".',
  "#key": "#key staff: name.",
  "#foreign": "#foreign order: customer -> customer: id.",
  "#candidate": "#candidate customer(C) :- order(_, C).",
  "#weight": "#weight office{trust: T} = T.",
  "#prefer": "#prefer r(X) > s(X).",
  "#blame": "#blame r(X) > s(X).",
  "#component": "#component G :- gate(G).",
};
export const DIRECTIVES = Object.keys(DIRECTIVE_FORMS);

const OPERATOR_SPELLINGS: Record<string, Operator> = { "<>": "!=", "≠": "!=", "==": "=", "≤": "<=", "≥": ">=" };
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", '"': '"', "'": "'", "\\": "\\" };

/** An unknown escape keeps its backslash, so that "\N" means what it shows. */
export function unquote(image: string): string {
  return image
    .slice(1, -1)
    .replace(/\\(u[0-9a-fA-F]{4}|.)/g, (whole, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? whole),
    );
}

const CONTINUES_EXPRESSION = [t.Comparison, t.Sign, t.Star, t.Slash, t.Backslash];

const labels = (types: TokenType[]): string => [...new Set(types.map(tokenLabel))].join(" or ");

/** Parses one statement at a time. */
export class StatementParser extends BaseParser {
  source = new Source("", "");
  /** The equations for the expressions that stood as arguments, in the statement or aggregate being read. */
  hoisted: LiteralNode[] = [];

  constructor() {
    super(t.allTokens, t, "the end of the statement", labels);
    this.performSelfAnalysis();
  }

  /** From `first` to the last token consumed. */
  private since(first: IToken): Span {
    const last = this.LA(0);
    return { source: this.source, start: first.startOffset, end: last.startOffset + last.image.length };
  }

  private nameOf(token: IToken): Name {
    const text = token.tokenType === t.Quoted ? unquote(token.image) : token.image;
    return { text: text.normalize("NFC"), span: this.since(token) };
  }

  private optionalConditions(): LiteralNode[] {
    return this.OPTION9(() => this.SUBRULE(this.conditions)) ?? [];
  }

  private hoist(expression: ExpressionNode): TermNode {
    if (expression.kind !== "operation" && expression.kind !== "aggregate") return expression;
    const { span } = expression;
    const variable: TermNode = { kind: "variable", text: `Value ${span.start}`, span };
    this.hoisted.push({ kind: "comparison", operator: "=", left: variable, right: expression, span });
    return variable;
  }

  private operation(first: IToken, operation: string, left: ExpressionNode, right: ExpressionNode): ExpressionNode {
    return { kind: "operation", operation: operation as Operation, left, right, span: this.since(first) };
  }

  /** The lexer reads `X -1` as a name and a negative number. */
  private atNegativeNumber(ahead = 1): boolean {
    return this.LA(ahead).tokenType === t.Numeral && this.LA(ahead).image.startsWith("-");
  }

  private atAtom(): boolean {
    return !CONTINUES_EXPRESSION.includes(this.LA(2).tokenType) && !this.atNegativeNumber(2);
  }

  readonly statement = this.RULE("statement", (): StatementBody => {
    const body = this.OR<StatementBody>({
      ERR_MSG: "a fact, rule, constraint, query or directive",
      DEF: [
        { ALT: () => this.SUBRULE(this.rule) },
        { ALT: () => ({ kind: "rule", heads: [], body: this.SUBRULE(this.conditions) }) },
        { ALT: () => this.SUBRULE(this.query) },
        { GATE: () => this.at("#input"), ALT: () => this.SUBRULE(this.inputDirective) },
        { GATE: () => this.at("#relation"), ALT: () => this.SUBRULE(this.relation) },
        { GATE: () => this.at("#exogenous"), ALT: () => this.SUBRULE(this.exogenous) },
        { GATE: () => this.at("#foreign"), ALT: () => this.SUBRULE(this.foreign) },
        { GATE: () => this.at("#candidate"), ALT: () => this.SUBRULE(this.candidate) },
        { GATE: () => this.at("#weight"), ALT: () => this.SUBRULE(this.weight) },
        { GATE: () => this.at("#component"), ALT: () => this.SUBRULE(this.component) },
        { GATE: () => this.at("#prefer") || this.at("#blame"), ALT: () => this.SUBRULE(this.priority) },
        {
          GATE: () => this.at("#fd") || this.at("#key") || this.at("#text"),
          ALT: () => this.SUBRULE(this.columnDirective),
        },
      ],
    });
    this.CONSUME(t.Dot);
    return body;
  });

  private readonly rule = this.RULE("rule", (): StatementBody => {
    const heads = this.separated(t.Bar, () => this.SUBRULE(this.atom));
    return { kind: "rule", heads, body: this.optionalConditions() };
  });

  private readonly query = this.RULE("query", (): StatementBody => {
    this.CONSUME(t.Ask);
    return { kind: "query", body: this.SUBRULE(this.literals) };
  });

  private readonly inputDirective = this.RULE("inputDirective", (): StatementBody => {
    this.CONSUME(t.Directive);
    const name = this.SUBRULE(this.identifier);
    this.spelled(t.Identifier, "from");
    const path = this.CONSUME(t.Quoted);
    // A backslash in a path separates folders; it starts no escape.
    const file = this.ACTION(() => ({ text: path.image.slice(1, -1).replace(/\\+/g, "/"), span: this.since(path) }));
    const options = this.OPTION({
      GATE: () => this.at("with"),
      DEF: () => {
        this.CONSUME2(t.Identifier);
        return this.separated(t.Comma, () => this.SUBRULE(this.inputOption));
      },
    });
    return { kind: "input", name, path: file, options: options ?? [] };
  });

  private readonly inputOption = this.RULE("inputOption", () => {
    const name = this.SUBRULE(this.identifier);
    this.spelled(t.Comparison, "=");
    return { name, value: this.SUBRULE(this.term) };
  });

  private readonly relation = this.RULE("relation", (): StatementBody => {
    this.CONSUME(t.Directive);
    const name = this.SUBRULE(this.identifier);
    return { kind: "relation", name, columns: this.enclosed(() => this.SUBRULE(this.columns)) };
  });

  private readonly exogenous = this.RULE("exogenous", (): StatementBody => {
    this.CONSUME(t.Directive);
    const pattern = this.SUBRULE(this.atom);
    const arity = this.OPTION(() => {
      this.CONSUME(t.Slash);
      const numeral = this.CONSUME(t.Numeral);
      return this.ACTION(() => this.nameOf(numeral));
    });
    return { kind: "exogenous", pattern, arity, body: this.optionalConditions() };
  });

  private readonly foreign = this.RULE("foreign", (): StatementBody => {
    this.CONSUME(t.Directive);
    const name = this.SUBRULE(this.identifier);
    this.CONSUME(t.Colon);
    const columns = this.SUBRULE(this.columns);
    this.CONSUME(t.Arrow);
    const parent = this.SUBRULE2(this.identifier);
    this.CONSUME2(t.Colon);
    return { kind: "foreign", name, columns, parent, parentColumns: this.SUBRULE2(this.columns) };
  });

  private readonly candidate = this.RULE("candidate", (): StatementBody => {
    this.CONSUME(t.Directive);
    return { kind: "candidate", head: this.SUBRULE(this.atom), body: this.optionalConditions() };
  });

  private readonly weight = this.RULE("weight", (): StatementBody => {
    this.CONSUME(t.Directive);
    const pattern = this.SUBRULE(this.atom);
    this.spelled(t.Comparison, "=");
    const weight = this.SUBRULE(this.value);
    return { kind: "weight", pattern, weight, body: this.optionalConditions() };
  });

  private readonly component = this.RULE("component", (): StatementBody => {
    this.CONSUME(t.Directive);
    return { kind: "component", term: this.SUBRULE(this.argument), body: this.optionalConditions() };
  });

  private readonly priority = this.RULE("priority", (): StatementBody => {
    const directive = this.CONSUME(t.Directive);
    const left = this.SUBRULE(this.atom);
    this.spelled(t.Comparison, ">");
    const right = this.SUBRULE2(this.atom);
    const [keep, rather] = directive.image === "#prefer" ? [left, right] : [right, left];
    return { kind: "priority", keep, rather, body: this.optionalConditions() };
  });

  /** `#fd`, `#key` and `#text` all start with `table: columns`. */
  private readonly columnDirective = this.RULE("columnDirective", (): StatementBody => {
    const { image } = this.CONSUME(t.Directive);
    const name = this.SUBRULE(this.identifier);
    this.CONSUME(t.Colon);
    const left = this.SUBRULE(this.columns);
    const right = this.OPTION({
      GATE: () => image === "#fd",
      DEF: () => {
        this.CONSUME(t.Arrow);
        return this.SUBRULE2(this.columns);
      },
    });
    this.ACTION(() => image === "#fd" && !right && this.CONSUME2(t.Arrow));
    return image === "#text" ? { kind: "text", name, columns: left } : { kind: "dependency", name, left, right };
  });

  private readonly conditions = this.RULE("conditions", (): LiteralNode[] => {
    this.CONSUME(t.If);
    return this.SUBRULE(this.literals);
  });

  private readonly literals: () => LiteralNode[] = this.RULE("literals", (): LiteralNode[] =>
    this.separated(t.Comma, () => this.SUBRULE(this.literal)),
  );

  private readonly literal = this.RULE("literal", (): LiteralNode =>
    this.OR<LiteralNode>({
      ERR_MSG: "an atom or a comparison",
      DEF: [
        { GATE: () => this.at("not") && this.LA(2).tokenType === t.Identifier, ALT: () => this.SUBRULE(this.negation) },
        { GATE: () => this.atAtom(), ALT: () => this.SUBRULE(this.atom) },
        { ALT: () => this.SUBRULE(this.comparison) },
      ],
    }),
  );

  private readonly negation = this.RULE("negation", (): LiteralNode => {
    const first = this.CONSUME(t.Identifier);
    const atom = this.SUBRULE(this.atom);
    return this.ACTION(() => ({ kind: "not", atom, span: this.since(first) }));
  });

  private readonly comparison = this.RULE("comparison", (): LiteralNode => {
    const first = this.LA(1);
    const left = this.SUBRULE(this.expression);
    const { image } = this.CONSUME(t.Comparison);
    const right = this.SUBRULE2(this.expression);
    const operator = OPERATOR_SPELLINGS[image] ?? (image as Operator);
    return this.ACTION(() => ({ kind: "comparison", operator, left, right, span: this.since(first) }));
  });

  private readonly atom: () => AtomNode = this.RULE("atom", (): AtomNode => {
    const first = this.LA(1);
    const name = this.SUBRULE(this.identifier);
    let args: AtomNode["args"] = [];
    let columns: Name[] | undefined;
    const positional = (): unknown => (args = this.listed(() => this.SUBRULE(this.argument)));
    const named = (): void => {
      const names: Name[] = (columns = []);
      this.CONSUME(t.OpenBrace);
      this.MANY_SEP2({
        SEP: t.Comma,
        DEF: () => {
          names.push(this.SUBRULE(this.column));
          this.CONSUME(t.Colon);
          args.push(this.SUBRULE(this.value));
        },
      });
      this.CONSUME(t.CloseBrace);
    };
    this.OPTION(() => this.OR([{ ALT: positional }, { ALT: named }]));
    return this.ACTION(() => ({ kind: "atom", name, args, columns, span: this.since(first) }));
  });

  private readonly argument = this.RULE("argument", (): TermNode | AtomNode =>
    this.OR<TermNode | AtomNode>({
      ERR_MSG: "a value or a variable",
      DEF: [
        { GATE: () => this.at("(", 2), ALT: () => this.SUBRULE(this.atom) },
        { ALT: () => this.SUBRULE(this.value) },
      ],
    }),
  );

  private readonly value: () => TermNode = this.RULE("value", (): TermNode => {
    const expression = this.SUBRULE(this.expression);
    return this.ACTION(() => this.hoist(expression));
  });

  private readonly expression: () => ExpressionNode = this.RULE("expression", (): ExpressionNode => {
    const first = this.LA(1);
    let left = this.SUBRULE(this.product);
    this.MANY({
      GATE: () => this.LA(1).tokenType === t.Sign || this.atNegativeNumber(),
      DEF: () => {
        const sign = this.OPTION(() => this.CONSUME(t.Sign));
        const right = this.SUBRULE2(this.product);
        this.ACTION(() => (left = this.operation(first, sign?.image ?? "+", left, right)));
      },
    });
    return left;
  });

  private readonly product = this.RULE("product", (): ExpressionNode => {
    const first = this.LA(1);
    let left = this.SUBRULE(this.factor);
    this.MANY(() => {
      const sign = this.OR([
        { ALT: () => this.CONSUME(t.Star) },
        { ALT: () => this.CONSUME(t.Slash) },
        { ALT: () => this.CONSUME(t.Backslash) },
      ]);
      const right = this.SUBRULE2(this.factor);
      this.ACTION(() => (left = this.operation(first, sign.image, left, right)));
    });
    return left;
  });

  private readonly factor: () => ExpressionNode = this.RULE("factor", (): ExpressionNode => {
    const signed = (): ExpressionNode => {
      const sign = this.CONSUME(t.Sign);
      const operand = this.SUBRULE(this.factor);
      return this.ACTION(() =>
        this.operation(sign, sign.image, { kind: "literal", text: "0", span: this.since(sign) }, operand),
      );
    };
    return this.OR<ExpressionNode>({
      ERR_MSG: "a value or a variable",
      DEF: [
        { ALT: () => this.SUBRULE(this.term) },
        { ALT: () => this.enclosed(() => this.SUBRULE(this.expression)) },
        { ALT: signed },
        { ALT: () => this.SUBRULE(this.aggregate) },
      ],
    });
  });

  private readonly aggregate = this.RULE("aggregate", (): ExpressionNode => {
    const first = this.CONSUME(t.Aggregate);
    const outer = this.hoisted.length;
    this.CONSUME(t.OpenBrace);
    const terms = this.separated(t.Comma, () => this.SUBRULE(this.value));
    this.CONSUME(t.Colon);
    const written = this.SUBRULE(this.literals);
    this.CONSUME(t.CloseBrace);
    return this.ACTION(() => {
      const body = [...written, ...this.hoisted.splice(outer)];
      return { kind: "aggregate", name: first.image.slice(1) as AggregateName, terms, body, span: this.since(first) };
    });
  });

  private readonly term = this.RULE("term", (): TermNode => {
    const token = this.SUBRULE(this.simpleToken);
    return this.ACTION(() => {
      const { text, span } = this.nameOf(token);
      if (token.tokenType !== t.Identifier) return { kind: "literal", text, span };
      return { kind: /^[\p{Lu}_]/u.test(text) ? "variable" : text === "null" ? "null" : "word", text, span };
    });
  });

  private readonly columns = this.RULE("columns", (): Name[] =>
    this.separated(t.Comma, () => this.SUBRULE(this.column)),
  );

  private readonly column = this.RULE("column", (): Name => {
    const token = this.SUBRULE(this.simpleToken);
    return this.ACTION(() => this.nameOf(token));
  });

  private readonly simpleToken = this.RULE("simpleToken", (): IToken =>
    this.OR({
      ERR_MSG: "a name or a value",
      DEF: [
        { ALT: () => this.CONSUME(t.Identifier) },
        { ALT: () => this.CONSUME(t.Quoted) },
        { ALT: () => this.CONSUME(t.Numeral) },
      ],
    }),
  );

  private readonly identifier = this.RULE("identifier", (): Name => {
    const token = this.CONSUME(t.Identifier);
    return this.ACTION(() => this.nameOf(token));
  });
}
