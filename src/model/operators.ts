import type { Operator } from "../../grammar/syntax.js";

/** What holds with the sides exchanged. */
export const MIRRORED: Record<Operator, Operator> = {
  "=": "=",
  "!=": "!=",
  "<": ">",
  "<=": ">=",
  ">": "<",
  ">=": "<=",
};

/** What holds of two values where the operator fails. */
export const OPPOSITE: Record<Operator, Operator> = {
  "=": "!=",
  "!=": "=",
  "<": ">=",
  "<=": ">",
  ">": "<=",
  ">=": "<",
};
