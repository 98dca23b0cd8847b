/** Instantiates components, as Soufflé does: an instance is a copy of its component's items, with its name before theirs. */
import type { ComponentType, SouffleItem, ItemOf } from "../../../grammar/souffle/syntax.js";
import type { Name } from "../../../grammar/syntax.js";
import { failure, refusal } from "../../base/diagnostics/problems.js";

/** `bases` are those that one look-up goes through, which ends it where components inherit from each other. */
const MOST = { depth: 100, items: 1_000_000, bases: 3 };

/** An item, with what its names stand for in its instance. */
export interface Placed<Own = SouffleItem> {
  item: Own;
  relation(name: string): string;
  type(name: string): string;
}

/** The items among which components are looked up, innermost first. */
interface Surrounding {
  items: SouffleItem[];
  bases: ComponentType[];
  outer?: Surrounding;
}

const same = (name: string): string => name;

export function itemsOfKind<Kind extends SouffleItem["kind"]>(all: Placed[], kind: Kind): Placed<ItemOf<Kind>>[] {
  return all.filter((placed): placed is Placed<ItemOf<Kind>> => placed.item.kind === kind);
}

export function instantiate(items: SouffleItem[]): Placed[] {
  return contentOf({ items, bases: [] }, new Map(), 0);
}

function lookUp(name: string, where: Surrounding | undefined, depth = 0): [ItemOf<"comp">, Surrounding] | undefined {
  if (!where || depth > MOST.bases) return undefined;
  for (const item of where.items) if (item.kind === "comp" && item.type.name.text === name) return [item, where];
  for (const base of where.bases) {
    const [inherited] = lookUp(base.name.text, where.outer, depth + 1) ?? [];
    const found = inherited?.items.some((item) => item.kind === "comp" && item.type.name.text === name);
    if (found) return lookUp(name, { ...inherited!, outer: where }, depth + 1);
  }
  return lookUp(name, where.outer, depth);
}

/** `bound` gives the type parameters of the component that names this one. */
function expanded(type: ComponentType, where: Surrounding, bound: Map<string, string>, depth: number): Placed[] {
  const actual = ({ text }: Name): string => bound.get(text) ?? text;
  const { span } = type.name;
  const [component, outer] = lookUp(actual(type.name), where) ?? [];
  if (!component) throw refusal(`there is no component ${actual(type.name)}`, "declare it with .comp", span);
  const formal = component.type.parameters;
  if (formal.length !== type.parameters.length)
    throw refusal(`${actual(type.name)} takes ${formal.length} type parameters`, "give each one", span);
  if (depth > MOST.depth) throw refusal(`${actual(type.name)} contains itself`, "break the cycle", span);
  const binding = new Map(formal.map(({ text }, at) => [text, actual(type.parameters[at])]));
  const content = contentOf({ ...component, outer }, binding, depth + 1);
  if (content.length <= MOST.items) return content;
  throw failure(
    "limit",
    "the instances of this component have over a million items, which is the limit",
    "use fewer",
    span,
  );
}

function contentOf(where: Surrounding, bound: Map<string, string>, depth: number): Placed[] {
  const overridden = new Set(where.items.flatMap((item) => (item.kind === "override" ? item.name.text : [])));
  const inherited = where.bases
    .flatMap((base) => expanded(base, where.outer!, bound, depth))
    .map((placed) => {
      const { item, relation } = placed;
      if (item.kind !== "clause") return placed;
      return {
        ...placed,
        item: { ...item, heads: item.heads.filter(({ name }) => !overridden.has(relation(name.text))) },
      };
    });
  const type = (name: string): string => bound.get(name) ?? name;
  const own = where.items.flatMap((item): Placed | Placed[] =>
    item.kind === "init"
      ? prefixed(item.name.text, expanded(item.type, where, bound, depth))
      : { item, relation: same, type },
  );
  return [...inherited, ...own];
}

/** A name that the instance does not declare is left to what surrounds it. */
function prefixed(instance: string, content: Placed[]): Placed[] {
  const relations = new Set(
    itemsOfKind(content, "decl").flatMap(({ item, relation }) => item.names.map(({ text }) => relation(text))),
  );
  const types = new Set(itemsOfKind(content, "type").map(({ item, type }) => type(item.name.text)));
  const within = (declared: Set<string>, name: string): string => (declared.has(name) ? `${instance}.${name}` : name);
  return content.map(({ item, relation, type }) => ({
    item,
    relation: (name) => within(relations, relation(name)),
    type: (name) => within(types, type(name)),
  }));
}
