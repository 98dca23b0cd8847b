/**
 * One body of a Soufflé clause in our model. Each calculation gets a variable:
 *   p(x + 1), x * 2 < y   becomes   p(V), V = x + 1, W = x * 2, W < y
 */
import type {
  Argument,
  SouffleCondition,
  Functor,
  SouffleLiteral,
  RelationAtom,
} from "../../../grammar/souffle/syntax.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../base/diagnostics/source.js";
import { truthValue } from "../../model/implementations.js";
import { OPPOSITE } from "../../model/operators.js";
import {
  ANY,
  bodyOf,
  capitalised,
  headOf,
  isVariable,
  testedVariables,
  type Atom,
  type Body,
  type Expression,
  type Predicate,
  type Rule,
  type Term,
} from "../../model/rules.js";
import { numeralOf, SOUFFLE_FUNCTIONS, workedOutAt, type PrimitiveType } from "../../model/souffle-functions.js";
import { repeatedVariables, termsOfConditions } from "../../model/terms.js";
import { NULL, type Values } from "../../model/values.js";
import { bindable, withKeysBound } from "../check/safety.js";
import { refuseLongBody } from "../lower/scope.js";
import { rangeView, type RangeFunctor } from "./ranges.js";
import type { ScopedAggregator } from "./scoping.js";
import type { TypeInference } from "./typing.js";

/** What the bodies of one clause share. */
export interface ClauseSetting {
  values: Values;
  typing: TypeInference;
  predicateOf(atom: RelationAtom): Predicate;
  /** Whether it depends on the clause's head. */
  isOnCycle(predicate: Predicate): boolean;
  /** Takes the views that stand for aggregates and ranges. */
  views: Rule[];
  fresh(name: string): string;
}

export class BodyLowering {
  private body: Body;
  /** The variables that are only read somewhere, each with such a place. */
  private readonly needed: [string, Span][] = [];
  private readonly ranges: RangeFunctor[] = [];
  private readonly inner: { lowering: BodyLowering; head: Atom; keys: string[] }[] = [];

  constructor(
    private readonly setting: ClauseSetting,
    conditions: SouffleCondition[],
    span: Span,
  ) {
    refuseLongBody(conditions, span);
    this.body = bodyOf([], span);
    for (const condition of conditions) this.condition(condition);
  }

  private condition(condition: SouffleCondition): void {
    const { body, setting } = this;
    if (condition.kind === "atom") {
      const isPlain = (arg: Argument & { kind: "variable" }): boolean => !condition.isNegated || arg.text === ANY;
      const args = condition.args.map((arg) => (arg.kind === "variable" && isPlain(arg) ? arg.text : this.term(arg)));
      return void (condition.isNegated ? body.negated : body.atoms).push({
        predicate: setting.predicateOf(condition),
        args,
      });
    }
    const { operator: written, args, isNegated } = condition;
    const [left, right] = args.map((arg) => this.expression(arg));
    if (written === "match" || written === "contains") {
      const test = { operation: `symbol ${written}` as const, left, right };
      return void body.formulas.push({ operator: "=", left: truthValue(!isNegated, setting.values), right: test });
    }
    const operator = isNegated ? OPPOSITE[written] : written;
    if (operator === "=" && typeof right === "object") body.formulas.push({ operator, left: this.named(left), right });
    else if (operator === "=" && typeof left === "object") body.formulas.push({ operator, left: right, right: left });
    else body.comparisons.push({ operator, left: this.named(left), right: this.named(right) });
  }

  /** For an argument that is only read. */
  term(argument: Argument): Term {
    return this.named(this.expression(argument));
  }

  private named(expression: Expression): Term {
    if (typeof expression !== "object") return expression;
    const variable = this.setting.fresh("Value");
    this.body.formulas.push({ operator: "=", left: variable, right: expression });
    return variable;
  }

  /** A call on constants is worked out here, so that a fact may hold one. */
  private call(type: PrimitiveType, name: string, left: Expression, right: Expression = NULL): Expression {
    const operation = `${type} ${name}` as const;
    if (typeof left !== "number" || typeof right !== "number") return { operation, left, right };
    const value = workedOutAt(this.body.span, () => SOUFFLE_FUNCTIONS[operation](left, right, this.setting.values));
    return value === NULL ? { operation, left, right } : value;
  }

  private expression(argument: Argument): Expression {
    const { typing } = this.setting;
    typing.checkMeaning(argument);
    if (argument.kind === "variable") return (this.needed.push([argument.text, argument.span]), argument.text);
    if (argument.kind === "aggregator") return this.aggregate(argument as ScopedAggregator);
    if (argument.kind !== "functor" && argument.kind !== "cast") return this.constant(argument);
    if (argument.kind === "functor" && argument.name !== "ord") return this.functor(argument);
    const [from, to] = [typing.of(argument.args[0]), typing.of(argument)];
    const value = this.expression(argument.args[0]);
    return from === to ? value : this.call(from, `to_${to}`, value);
  }

  private constant(literal: SouffleLiteral): Term {
    const { typing, values } = this.setting;
    const type = typing.of(literal);
    if (type === "symbol") return values.text(literal.text);
    const numeral = numeralOf(Number(literal.text), type);
    if (numeral !== undefined) return values.of(numeral);
    throw refusal(
      `${quoteOf(literal.span)} does not fit the type ${type}`,
      "Soufflé's words have 32 bits",
      literal.span,
    );
  }

  private functor({ name, args, span }: Functor): Expression {
    const type = this.setting.typing.of(args[0]);
    const [first, ...rest] = args.map((arg) => this.expression(arg));
    if (name === "range") {
      const [from, to] = [first, rest[0]].map((end) => this.named(end));
      const step = this.named(rest[1] ?? this.call(type, "direction", from, to));
      const result = this.setting.fresh("Value");
      this.ranges.push({ keys: [from, to, step], result, isFloat: type === "float", span });
      return result;
    }
    if (name === "substr") {
      const [left, right] = rest;
      const place = typeof first === "number" ? this.call(type, ",", left, right) : undefined;
      return this.call(type, name, first, place ?? { operation: "symbol ,", left, right });
    }
    const own = type === "symbol" && name === "+" ? "cat" : name;
    if (rest.length === 0 && own !== "cat") return this.call(type, own, first);
    return rest.reduce((left, right) => this.call(type, own, left, right), first);
  }

  /** `sum a : line(i, l, a)`, with i grounded outside, is the sum over a view `sum(i, a, l) :- line(i, l, a).` */
  private aggregate(node: ScopedAggregator): Expression {
    const { name, target, body, keys, locals, span } = node;
    const { setting } = this;
    const lowering = new BodyLowering(setting, body, span);
    const first = target ? lowering.term(target) : setting.values.integer(1);
    const terms = [first, ...(name === "count" || name === "sum" ? locals.filter((local) => local !== first) : [])];
    const head = headOf(name, [...keys, ...terms]);
    const result = setting.fresh(capitalised(name));
    const elements = { predicate: head.predicate, args: [...keys, ...terms.map(() => ANY)] };
    this.body.aggregates.push({ name, elements, keys: keys.length, result, span });
    this.inner.push({ lowering, head, keys });
    for (const key of keys) this.needed.push([key, span]);
    const mayOverflow = name === "sum" && first !== setting.values.integer(1);
    return mayOverflow ? this.call(setting.typing.of(node), "wrapped", result) : result;
  }

  /** Call after the head is lowered. Post: the views of its ranges and aggregates are made. */
  finish(): Body {
    const { body, setting, ranges } = this;
    for (let ready; (ready = ranges.findIndex(({ keys }) => binds(body, keys))) >= 0;) {
      const { atom, rules } = rangeView(ranges.splice(ready, 1)[0], body, setting.values);
      setting.views.push(...rules.map(withNonNull));
      body.atoms.push(atom);
    }
    const bound = bindable(body);
    const [loose, span] = this.needed.find(([variable]) => !bound.has(variable)) ?? [];
    if (loose !== undefined)
      throw refusal(
        `the variable ${loose.split(" ")[0]} is ungrounded: no atom of the body gives it a value`,
        "use it in a positive atom, even if the relation is inline",
        span,
      );
    for (const { lowering, head, keys } of this.inner) {
      lowering.bindKeys(keys, body);
      setting.views.push({ ...lowering.finish(), head });
    }
    return withNonNull(body);
  }

  /** Where this aggregate's body only tests a key, it takes the conditions of `outer` that ground it. */
  private bindKeys(keys: string[], outer: Body): void {
    const own = bindable(this.body);
    const missing = keys.filter((key) => !own.has(key));
    const earlier = { ...outer, atoms: outer.atoms.filter(({ predicate }) => !this.setting.isOnCycle(predicate)) };
    const key = missing.find((one) => !binds(earlier, [one]));
    if (key !== undefined)
      throw refusal(
        `this aggregate only tests ${key.split(" ")[0]}, whose values come from the recursion of its own rule`,
        "add an atom outside the recursion that holds all values of that variable",
        this.body.span,
      );
    this.body = withKeysBound({ ...this.body, head: headOf("keys", missing) }, earlier);
  }
}

function binds(body: Body, terms: Term[]): boolean {
  const bound = bindable(body);
  return terms.filter(isVariable).every((variable) => bound.has(variable));
}

/** Soufflé has no null, but a function without a value gives one, and so does a repair that blanks a cell. */
function withNonNull<Own extends Body>(body: Own): Own {
  return { ...body, nonNull: [...new Set([...repeatedVariables(termsOfConditions(body)), ...testedVariables(body)])] };
}
