/** PostgreSQL's char(n). Its cells come without the spaces that pad them, which is how nearly all of SQL sees them. */
import type { Scalar, Typed } from "../algebra.js";
import { call } from "./expressions.js";

export const PADDED = "bpchar";

export function isPadded({ foreignType }: Typed): boolean {
  return foreignType === PADDED;
}

/** Whether it is taken as a char(n) where it meets one. A `text` is not. */
export function yieldsToPadded({ kind, type, isVarchar }: Scalar): boolean {
  return kind === "literal" ? type === "open" : Boolean(isVarchar);
}

export function unpadded(text: Scalar): Scalar {
  if (text.kind === "literal") return { ...text, type: "text", text: text.text?.replace(/(?<! ) +$/, "") };
  return isPadded(text) ? text : call("unpadded", text, text);
}

/** Whether LIKE may tell a padded text from a bare one. It cannot where a plain character comes before a last %. */
export function seesPadding(pattern: Scalar): boolean {
  return pattern.kind !== "literal" || !/(?:^|[^_ %\\])%+$/.test(pattern.text ?? "%");
}
