/** The primitive type of each argument of a clause, found by unification. A whole numeral is a number unless it must be more. */
import { notRead } from "../../../grammar/souffle/literals.js";
import type { Argument, SouffleCondition, Functor } from "../../../grammar/souffle/syntax.js";
import { getOrInsert } from "../../base/collections/get-or-insert.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { quoteOf, type Span } from "../../base/diagnostics/source.js";
import { ANY } from "../../model/rules.js";
import type { PrimitiveType } from "../../model/souffle-functions.js";
import type { Placed } from "./components.js";
import type { Schema } from "./schema.js";

/** The preferred type comes first. */
const INTEGRAL: PrimitiveType[] = ["number", "unsigned"];
const NUMERIC: PrimitiveType[] = [...INTEGRAL, "float"];
const ALL: PrimitiveType[] = [...NUMERIC, "symbol"];

/** The functors whose arguments and result have types of their own. */
const FIXED: Record<string, { takes: PrimitiveType[][]; gives: PrimitiveType }> = {
  strlen: { takes: [["symbol"]], gives: "number" },
  substr: { takes: [["symbol"], ["number"], ["number"]], gives: "symbol" },
  ord: { takes: [ALL], gives: "number" },
  to_number: { takes: [ALL], gives: "number" },
  to_unsigned: { takes: [ALL], gives: "unsigned" },
  to_float: { takes: [ALL], gives: "float" },
  to_string: { takes: [ALL], gives: "symbol" },
};
/** For the others, the types that all of these may share, if not just the integral ones. */
const SHARED: Record<string, PrimitiveType[]> = {
  ...{ "+": ALL, "-": NUMERIC, "*": NUMERIC, "/": NUMERIC, "^": NUMERIC },
  ...{ min: ALL, max: ALL, range: NUMERIC, cat: ["symbol"] },
};

/** A class of a union-find structure. */
interface Slot {
  allowed: PrimitiveType[];
  parent?: Slot;
}

function rootOf(slot: Slot): Slot {
  return slot.parent ? (slot.parent = rootOf(slot.parent)) : slot;
}

export class TypeInference {
  private readonly slots = new Map<Argument | string, Slot>();

  /** Pre: a name means one variable throughout, and no node stands in two places. */
  constructor(
    clause: SouffleCondition[],
    private readonly schema: Schema,
    private readonly placed: Placed<unknown>,
  ) {
    for (const condition of clause) this.condition(condition);
  }

  of(argument: Argument): PrimitiveType {
    return rootOf(this.slots.get(argument)!).allowed[0];
  }

  /** Post: the argument has the type of `wanted`. */
  private expect(argument: Argument, wanted: Slot, span: Span = argument.span): Slot {
    const [own, other] = [this.infer(argument), wanted].map(rootOf);
    this.slots.set(argument, own);
    const shared = own.allowed.filter((type) => other.allowed.includes(type));
    if (shared.length === 0)
      throw refusal(
        `${quoteOf(span)} has the type ${own.allowed[0]}, where ${other.allowed[0]} is needed`,
        "convert it with to_number, to_unsigned, to_float or to_string",
        span,
      );
    if (own !== other) [own.allowed, other.parent] = [shared, own];
    return own;
  }

  private alike(args: Argument[], allowed: PrimitiveType[]): Slot {
    return args.reduce<Slot>((slot, arg) => this.expect(arg, slot), { allowed });
  }

  private condition(condition: SouffleCondition): void {
    if (condition.kind === "constraint")
      return void this.alike(condition.args, /^[a-z]/.test(condition.operator) ? ["symbol"] : ALL);
    const { types } = this.schema.of(condition, this.placed);
    condition.args.forEach((arg, column) => this.expect(arg, { allowed: [types[column]] }));
  }

  private infer(argument: Argument): Slot {
    switch (argument.kind) {
      case "variable":
        if (argument.text === ANY) return { allowed: ALL };
        return getOrInsert(this.slots, argument.text, () => ({ allowed: ALL }));
      case "integer":
        return { allowed: NUMERIC };
      case "functor":
        return this.functor(argument);
      case "cast":
        this.alike(argument.args, ALL);
        return { allowed: [this.schema.primitive(argument.type, this.placed)] };
      case "aggregator":
        argument.body.forEach((condition) => this.condition(condition));
        return argument.target ? this.alike([argument.target], NUMERIC) : { allowed: ["number"] };
      default:
        return { allowed: [argument.kind] };
    }
  }

  private functor({ name, args, span }: Functor): Slot {
    const fixed = FIXED[name];
    const fits = fixed
      ? args.length === fixed.takes.length
      : name === "range"
        ? [2, 3].includes(args.length)
        : args.length > 0;
    if (!fits) throw refusal(`${name} cannot take ${args.length} arguments`, undefined, span);
    if (!fixed) return this.alike(args, SHARED[name] ?? INTEGRAL);
    args.forEach((arg, at) => this.expect(arg, { allowed: fixed.takes[at] }));
    return { allowed: [fixed.gives] };
  }

  /** Refuses what has no value that is the same in every run, or that shows how Soufflé stores its values. */
  checkMeaning(argument: Argument): void {
    const { span } = argument;
    if (argument.kind === "aggregator" && argument.name === "sum" && this.of(argument) === "float")
      throw notRead("sum of floats", "its rounding depends on the order of evaluation; add whole numbers", span);
    if (argument.kind !== "cast" && !(argument.kind === "functor" && argument.name === "ord")) return;
    const types = [this.of(argument.args[0]), this.of(argument)];
    if (types[0] === types[1] || types.every((type) => INTEGRAL.includes(type))) return;
    if (argument.kind === "cast")
      throw notRead(`casts from ${types.join(" to ")}`, `use to_${types[1].replace("symbol", "string")}`, span);
    throw notRead(
      `ord of a ${types[0]}`,
      "it depends on the order of reading; compare the values themselves with <",
      span,
    );
  }
}
