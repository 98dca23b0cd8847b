/** The types and relations that a Soufflé program declares. A type counts only as the primitive type that it rests on. */
import type { ItemOf, RelationAtom } from "../../../grammar/souffle/syntax.js";
import type { Name } from "../../../grammar/syntax.js";
import { refusal, type Problems } from "../../base/diagnostics/problems.js";
import { placeOf, type Span } from "../../base/diagnostics/source.js";
import { didYouMean } from "../../base/diagnostics/suggest.js";
import type { PrimitiveType } from "../../model/souffle-functions.js";
import { itemsOfKind, type Placed } from "./components.js";

const PRIMITIVES: PrimitiveType[] = ["number", "unsigned", "float", "symbol"];

export interface Signature {
  name: string;
  columns: Name[];
  types: PrimitiveType[];
  qualifiers: Name[];
  span: Span;
}

export class Schema {
  readonly relations = new Map<string, Signature>();
  private readonly declared = new Map<string, Placed<ItemOf<"type">>>();
  private readonly primitives = new Map<string, PrimitiveType | undefined>(PRIMITIVES.map((type) => [type, type]));

  constructor(program: Placed[], problems: Problems) {
    for (const placed of itemsOfKind(program, "type")) {
      const name = placed.type(placed.item.name.text);
      if (this.declared.has(name) || this.primitives.has(name))
        problems.error(placed.item.name.span, `the type ${name} is declared twice`, "keep one");
      else this.declared.set(name, placed);
    }
    for (const placed of itemsOfKind(program, "decl")) problems.attempt(() => this.declare(placed));
  }

  private declare(placed: Placed<ItemOf<"decl">>): void {
    const { names, attributes, qualifiers, span } = placed.item;
    const types = attributes.map(({ type }) => this.primitive(type, placed));
    for (const written of names) {
      const name = placed.relation(written.text);
      const first = this.relations.get(name);
      if (first) throw refusal(`${name} is already declared, at ${placeOf(first.span)}`, "keep one", written.span);
      this.relations.set(name, { name, columns: attributes.map(({ name }) => name), types, qualifiers, span });
    }
  }

  primitive({ text, span }: Name, { type }: Placed<unknown>): PrimitiveType {
    const name = type(text);
    const known = this.primitives.get(name);
    if (known) return known;
    const placed = this.declared.get(name);
    if (!placed)
      throw refusal(
        `there is no type ${name}`,
        didYouMean(name, [...PRIMITIVES, ...this.declared.keys()], "the types are"),
        span,
      );
    if (this.primitives.has(name))
      throw refusal(`the type ${name} rests on no primitive type`, "use symbol or number", span);
    this.primitives.set(name, undefined);
    const [first, other] = new Set(placed.item.members.map((member) => this.primitive(member, placed)));
    if (other) throw refusal(`the type ${name} joins ${first} and ${other}`, "keep to one", placed.item.span);
    this.primitives.set(name, first);
    return first;
  }

  named({ text, span }: Name, { relation }: Placed<unknown>): Signature {
    const found = this.relations.get(relation(text));
    if (found) return found;
    throw refusal(`${text} has no .decl`, didYouMean(text, [...this.relations.keys()], "the relations are"), span);
  }

  of({ name, args, span }: RelationAtom, placed: Placed<unknown>): Signature {
    const signature = this.named(name, placed);
    const { columns } = signature;
    if (args.length === columns.length) return signature;
    throw refusal(
      `${name.text} has the arity ${columns.length}, but here ${args.length}`,
      `its .decl at ${placeOf(signature.span)} has (${columns.map(({ text }) => text).join(", ")})`,
      span,
    );
  }
}
