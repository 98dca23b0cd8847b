/**
 * A count of the elements that sort before a row, in ASP. A table numbers the values in their order:
 *   #count{ 1,B2,Row : ordered(1,B2,Row), sorted(B2,Place), sorted(B,Own), Place < Own }
 */
import { range } from "../../../base/collections/int-list.js";
import type { Aggregate } from "../../../model/rules.js";
import { sorterOf } from "../../../model/sorting.js";
import type { Values } from "../../../model/values.js";
import type { Extension } from "../../eval/extension.js";
import type { BodyText } from "./body.js";
import { aspAtom } from "./terms.js";
import type { Writer } from "./writer.js";

/** `terms` are the variables of one element. Pre: the aggregate has `before`. */
export function sortsBefore(
  { keys, before }: Aggregate,
  terms: string[],
  elements: Extension,
  values: Values,
  text: BodyText,
  writer: Writer,
): string {
  const { order, withTies, terms: own } = before!;
  const all = range(elements.size).map((row) => order.map((_, at) => elements.value(row, keys + 1 + at)));
  const distinct = [...new Map(all.map((list) => [list.join(), list])).values()].sort(sorterOf(order, values));
  const rows = distinct.map((list, at) => [...list.map((value) => writer.constant(value)), String(at)]);
  const table = writer.table("sorted", "the values of ORDER BY, with their place in its order", order.length + 1, rows);
  const [place, ownPlace] = [text.fresh("Place"), text.fresh("Own")];
  return [
    aspAtom(table, [...terms.slice(1, 1 + order.length), place]),
    aspAtom(table, [...own.map((term) => text.term(term)), ownPlace]),
    `${place} ${withTies ? "<=" : "<"} ${ownPlace}`,
  ].join(", ");
}
