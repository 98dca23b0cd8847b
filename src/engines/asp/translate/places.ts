/**
 * A count of the elements that sort before a row, in ASP. A table numbers the values in their order:
 *   #count{ 1,B2,Row : ordered(1,B2,Row), sorted(B2,Place), sorted(B,Own), Place < Own }
 */
import { range } from "../../../base/collections/int-list.js";
import type { Aggregate } from "../../../model/rules.js";
import { sorterOf } from "../../../model/sorting.js";
import type { BodyText } from "./body.js";
import { aspAtom } from "./terms.js";
import type { Writer } from "./writer.js";

/** `terms` are the variables of one element. Pre: the aggregate has `before`. */
export function sortsBefore(aggregate: Aggregate, terms: string[], text: BodyText, writer: Writer): string {
  const { order, withTies, terms: own } = aggregate.before!;
  const elements = writer.grounder!().evaluator.extension(aggregate.elements.predicate);
  const all = range(elements.size).map((row) => order.map((_, at) => elements.value(row, aggregate.keys + 1 + at)));
  const distinct = [...new Map(all.map((list) => [list.join(), list])).values()].sort(
    sorterOf(order, writer.db.values),
  );
  const rows = distinct.map((list, at) => [...list.map(writer.constant), String(at)]);
  const table = writer.table("sorted", "the values of ORDER BY, with their place in its order", order.length + 1, rows);
  const [place, ownPlace] = [text.fresh("Place"), text.fresh("Own")];
  return [
    aspAtom(table, [...terms.slice(1, 1 + order.length), place]),
    aspAtom(table, [...text.terms(own), ownPlace]),
    `${place} ${withTies ? "<=" : "<"} ${ownPlace}`,
  ].join(", ");
}
