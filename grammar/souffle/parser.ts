/** The grammar of a whole Soufflé program. */
import { tokenLabel } from "chevrotain";
import type { Name } from "../syntax.js";
import { ClauseParser } from "./clause-parser.js";
import { literalOf, notRead } from "./literals.js";
import type { ComponentType, SouffleItem, ItemBody, Parameter } from "./syntax.js";
import * as t from "./tokens.js";

const ITEM = "a directive, a fact or a rule";
const QUALIFIERS = "overridable inline no_inline magic no_magic brie btree btree_delete eqrel output input printsize";
const IS_QUALIFIER = new Set(QUALIFIERS.split(" "));

export class ProgramParser extends ClauseParser {
  /** Called before each item. */
  poll = (): void => undefined;

  constructor() {
    super(t.souffleTokens, t, ITEM, ([first]) => (first === t.Not ? "an atom or a comparison" : tokenLabel(first)));
    this.performSelfAnalysis();
  }

  readonly items: () => SouffleItem[] = this.RULE("items", (): SouffleItem[] => {
    const items: SouffleItem[] = [];
    this.MANY(() => {
      const first = this.LA(1);
      const item = this.SUBRULE(this.item);
      this.ACTION(() => (this.poll(), item && items.push({ ...item, span: this.since(first) })));
    });
    return items;
  });

  private readonly item = this.RULE("item", (): ItemBody | undefined =>
    this.OR<ItemBody | undefined>({
      ERR_MSG: ITEM,
      DEF: [
        { ALT: () => this.SUBRULE(this.clause) },
        { GATE: () => this.at(".decl"), ALT: () => this.SUBRULE(this.decl) },
        { GATE: () => this.LA(1).image.endsWith("type"), ALT: () => this.SUBRULE(this.type) },
        { GATE: () => /put$|printsize/.test(this.LA(1).image), ALT: () => this.SUBRULE(this.transfer) },
        { GATE: () => this.at(".comp"), ALT: () => this.SUBRULE(this.comp) },
        { GATE: () => this.at(".init"), ALT: () => this.SUBRULE(this.init) },
        { GATE: () => this.at(".override"), ALT: () => this.SUBRULE(this.overriding) },
        { GATE: () => this.at(".pragma"), ALT: () => this.SUBRULE(this.pragma) },
        { GATE: () => this.at(".plan"), ALT: () => void this.SUBRULE(this.plan) },
      ],
    }),
  );

  private readonly decl = this.RULE("decl", (): ItemBody => {
    this.CONSUME(t.Keyword);
    const names = this.separated(t.Comma, () => this.SUBRULE(this.word));
    const attributes = this.listed(() => {
      const name = this.SUBRULE2(this.word);
      this.CONSUME(t.Colon);
      return { name, type: this.SUBRULE(this.qualified) };
    });
    const qualifiers: Name[] = [];
    this.MANY({
      GATE: () => IS_QUALIFIER.has(this.LA(1).image) && !this.at("(", 2),
      DEF: () => qualifiers.push(this.SUBRULE3(this.word)),
    });
    return { kind: "decl", names, attributes, qualifiers };
  });

  /** `.type T` and `.symbol_type T` are old spellings of `.type T <: symbol`. */
  private readonly type = this.RULE("type", (): ItemBody => {
    const { image } = this.CONSUME(t.Keyword);
    const name = this.SUBRULE(this.word);
    const members = this.OPTION(() => {
      this.OR([{ ALT: () => this.CONSUME(t.Subtype) }, { ALT: () => this.spelled(t.Comparison, "=") }]);
      return this.separated(t.Bar, () => this.SUBRULE(this.qualified));
    });
    return this.ACTION(() => {
      if (this.at("{")) throw notRead("algebraic data types", "give each branch a relation of its own", name.span);
      const old = { text: image === ".number_type" ? "number" : "symbol", span: name.span };
      return { kind: "type", name, members: members ?? [old] };
    });
  });

  private readonly transfer = this.RULE("transfer", (): ItemBody => {
    const { image } = this.CONSUME(t.Keyword);
    const names = this.separated(t.Comma, () => this.SUBRULE(this.qualified));
    const parameters = this.OPTION(() => this.listed(() => this.SUBRULE(this.parameter))) ?? [];
    return { kind: image.slice(1) as "input" | "output" | "printsize", names, parameters };
  });

  private readonly parameter = this.RULE("parameter", (): Parameter => {
    const name = this.SUBRULE(this.word);
    this.spelled(t.Comparison, "=");
    return { name, value: this.SUBRULE(this.setting) };
  });

  private readonly setting = this.RULE("setting", (): Name => {
    const first = this.LA(1);
    return this.OR<Name>({
      ERR_MSG: "a name or a value",
      DEF: [
        { ALT: () => this.SUBRULE(this.word) },
        { ALT: () => (this.CONSUME(t.Quoted), this.ACTION(() => literalOf(first))) },
        { ALT: () => (this.CONSUME(t.Numeral), this.ACTION(() => literalOf(first))) },
      ],
    });
  });

  private readonly comp = this.RULE("comp", (): ItemBody => {
    this.CONSUME(t.Keyword);
    const type = this.SUBRULE(this.componentType);
    const bases: ComponentType[] = [];
    this.MANY(() => {
      this.OR([{ ALT: () => this.CONSUME(t.Colon) }, { ALT: () => this.CONSUME(t.Comma) }]);
      bases.push(this.SUBRULE2(this.componentType));
    });
    const items = this.enclosed(() => this.SUBRULE(this.items), t.OpenBrace, t.CloseBrace);
    return { kind: "comp", type, bases, items };
  });

  private readonly componentType = this.RULE("componentType", (): ComponentType => {
    const name = this.SUBRULE(this.word);
    const parameters: Name[] = [];
    this.OPTION(() => {
      this.spelled(t.Comparison, "<");
      this.AT_LEAST_ONE_SEP({ SEP: t.Comma, DEF: () => parameters.push(this.SUBRULE2(this.word)) });
      this.spelled(t.Comparison, ">", 2);
    });
    return { name, parameters };
  });

  private readonly init = this.RULE("init", (): ItemBody => {
    this.CONSUME(t.Keyword);
    const name = this.SUBRULE(this.word);
    this.spelled(t.Comparison, "=");
    return { kind: "init", name, type: this.SUBRULE(this.componentType) };
  });

  private readonly overriding = this.RULE("overriding", (): ItemBody => {
    this.CONSUME(t.Keyword);
    return { kind: "override", name: this.SUBRULE(this.word) };
  });

  private readonly pragma = this.RULE("pragma", (): ItemBody => {
    this.CONSUME(t.Keyword);
    const key = this.CONSUME(t.Quoted);
    this.OPTION(() => this.CONSUME2(t.Quoted));
    return this.ACTION(() => ({ kind: "pragma", name: literalOf(key) }));
  });

  /** The order of a join changes no result, so it is dropped. */
  private readonly plan = this.RULE("plan", (): void => {
    this.CONSUME(t.Keyword);
    this.separated(t.Comma, () => {
      this.CONSUME(t.Numeral);
      this.CONSUME(t.Colon);
      this.listed(() => this.CONSUME2(t.Numeral));
    });
  });
}
