/** `--check`: compares what the ASP side and the native side found, and names the first difference. */
import type { Item } from "../../spec/data/database.js";
import { failure } from "../../base/diagnostics/problems.js";
import type { AnswersResult, Cause, CausesResult } from "../../base/types.js";
import type { Listing } from "../sets.js";
import { objectionTo } from "../verify.js";

/** The ASP side's, then the native side's. */
export type Both<T> = [T, T];

const SIDES = ["ASP", "the native engine"];

function disagree(difference: string): never {
  throw failure(
    "mismatch",
    `the engines disagree: ${difference}`,
    "this is a bug in whydl; please report it with the input",
  );
}

export function compareValues(what: string, [asp, native]: Both<unknown>): void {
  if (asp !== native) disagree(`${what} is ${String(asp)} by ASP, but ${String(native)} by the native engine`);
}

function compareMembers(what: string, lists: Both<string[]>): void {
  lists.forEach((list, side) => {
    const other = new Set(lists[1 - side]);
    const extra = list.find((member) => !other.has(member));
    if (extra !== undefined) disagree(`only ${SIDES[side]} finds the ${what} ${extra}`);
  });
  compareValues(`the number of ${what}s`, [lists[0].length, lists[1].length]);
}

export function compareAnswers([asp, native]: Both<AnswersResult>): void {
  compareValues("the existence of a repair", [!asp.exogenousConflict, !native.exogenousConflict]);
  compareMembers("answer", [asp.answers, native.answers]);
}

/** Bounds agree if they overlap. Lists that bounds leave uncertain are compared on their common causes. */
export function compareCauses([asp, native]: Both<CausesResult>): void {
  const holding = ({ results }: CausesResult): string[] =>
    results.filter(({ holds }) => holds).map(({ query }) => query);
  compareMembers("answer", [holding(asp), holding(native)]);
  const range = ({ size, sizeAtLeast }: Cause): string =>
    sizeAtLeast === undefined ? `${size}` : `between ${sizeAtLeast} and ${size}`;
  asp.results.forEach(({ query, causes }, at) => {
    const others = new Map(native.results[at].causes.map((cause) => [cause.id, cause]));
    if (asp.complete && native.complete)
      compareMembers(`cause of ${query}:`, [causes.map(({ id }) => id), [...others.keys()]]);
    for (const cause of causes) {
      const other = others.get(cause.id);
      const exceeds = (a: Cause, b: Cause): boolean => (a.sizeAtLeast ?? a.size ?? 0) > (b.size ?? 0);
      if (other && (exceeds(cause, other) || exceeds(other, cause)))
        compareValues(`the size of ${cause.id} for ${query}`, [range(cause), range(other)]);
    }
  });
}

/** Cut lists need not hold the same sets, so each side then checks the other's by the definition. */
export function compareSets(listings: Both<Listing>, sets: Both<Item[][]>, complete: Both<boolean>): void {
  const show = (set: Item[]): string => `{${set.map(listings[1].id).join(", ")}}`;
  if (complete[0] && complete[1]) return compareMembers("set", [sets[0].map(show), sets[1].map(show)]);
  compareValues("the completeness of the list", complete);
  if (listings[0].minimum) compareValues("the size of the smallest set", [sets[0][0]?.length, sets[1][0]?.length]);
  sets.forEach((own, side) => {
    const judge = listings[1 - side];
    for (const set of own) {
      const objection = objectionTo(
        judge.cause === undefined ? set : [judge.cause, ...set],
        judge,
        judge.problem?.semantics ?? "subset",
      );
      if (objection) disagree(`${SIDES[side]} finds ${show(set)}, but by ${SIDES[1 - side]} ${objection.reason}`);
    }
  });
}
