/** Sums past 32 bits. Each amount is cut into digits so small that clingo can add up each place by itself. */
import type { Context } from "../../../base/context.js";
import { absolute, inProportion, ONE } from "../../../base/rational.js";
import { LARGEST_INTEGER } from "../../../solvers/clingo.js";
import type { Value, Values } from "../../../model/values.js";
import type { Aggregate } from "../../../model/rules.js";
import { subsetSums, type Elements } from "../../ground/aggregate-gates.js";
import { TRUE } from "../../../algorithms/circuit/circuit.js";
import { amountOf } from "../../eval/arithmetic.js";

export interface Digits {
  /** What each amount is multiplied by, to be whole. */
  unit: bigint;
  base: bigint;
  width: number;
  /** By amount, from the lowest place up. */
  digits: Map<Value, bigint[]>;
  /** Each total that the group can have, with the sums of its places. */
  totalsOf(group: Elements): { total: Value; sums: bigint[] }[];
}

export function inDigits(groups: Elements[], aggregate: Aggregate, values: Values, context: Context): Digits {
  const distinct = [...new Set(groups.flatMap(({ firsts }) => firsts))];
  const [unit, ...amounts] = inProportion([ONE, ...distinct.map((first) => amountOf("sum", first, values))]);
  const base = LARGEST_INTEGER / BigInt(groups.reduce((most, { firsts }) => Math.max(most, firsts.length), 2));
  const scales = [1n];
  while (amounts.some((amount) => absolute(amount) >= base * scales.at(-1)!)) scales.push(base * scales.at(-1)!);
  const digits = new Map(distinct.map((first, at) => [first, scales.map((scale) => (amounts[at] / scale) % base)]));
  const plus = (a: bigint[], b: bigint[]): bigint[] => a.map((digit, at) => digit + b[at]);
  const zero = scales.map(() => 0n);
  const totalsOf: Digits["totalsOf"] = ({ firsts, literals }) => {
    const [fixed, open] = [true, false].map((isFixed) =>
      firsts.filter((_, at) => (literals[at] === TRUE) === isFixed).map((first) => digits.get(first)!),
    );
    return subsetSums(fixed.reduce(plus, zero), open, plus, aggregate, context).map((sums) => ({
      total: values.ofRational([sums.reduce((sum, digit, at) => sum + digit * scales[at], 0n), unit]),
      sums,
    }));
  };
  return { unit, base, width: scales.length, digits, totalsOf };
}
