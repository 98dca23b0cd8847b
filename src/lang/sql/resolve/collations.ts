/** How texts are compared, where a column or COLLATE says so. */
import type { Span } from "../../../base/diagnostics/source.js";
import type { FunctionName } from "../../../model/functions.js";
import type { Collation, Scalar } from "../algebra.js";
import type { Meaning } from "../meanings.js";
import { unsupported } from "../parse.js";
import { call } from "./expressions.js";

function isLocale(tag: string): boolean {
  try {
    return Intl.Collator.supportedLocalesOf(tag).length > 0;
  } catch {
    return false;
  }
}

/** `written` is as in `SchemaColumn`, or as after COLLATE. DuckDB joins several with dots. */
export function collationNamed(
  written: string,
  { folds, asciiCollations, name: database }: Meaning,
  span: Span,
): Collation {
  const collation: Collation = { folds: [], isAscii: asciiCollations.includes(written.toLowerCase()) };
  const isLoose = written.startsWith("nondeterministic:");
  const name = written.replace(/^(?:nondeterministic:)?(?:icu:|libc:)?|-x-icu$|\.utf-?8$/gi, "");
  for (const part of name.split(".")) {
    const fold = part.toLowerCase();
    if (Object.hasOwn(folds, fold)) {
      collation.folds.push(...(folds[fold] ? [folds[fold]] : []));
      continue;
    }
    // The root locale has English's order.
    const locale = part
      .replace(/@.*/, "")
      .replaceAll("_", "-")
      .replace(/^(?:und|unicode)\b/, "en");
    if (!isLocale(locale))
      throw unsupported(`the collation ${written}`, span, 'compare with COLLATE "C", or with lower()');
    collation.locale = locale;
  }
  if (isLoose) {
    const loosened: FunctionName[] = /level1|primary/i.test(name) ? ["lower", "unaccented"] : ["lower"];
    const what = loosened.length > 1 ? "letter case and accents" : "letter case";
    return {
      ...collation,
      folds: loosened,
      caveat: `the collation ${name} is taken to ignore ${what}, and ${database} may ignore more or less`,
    };
  }
  const isLibc = collation.locale && /^libc:|\.utf-?8$/i.test(written);
  return isLibc
    ? {
        ...collation,
        caveat: `text is put in Unicode's order for ${collation.locale}, from which the server's C library may differ in punctuation and spaces`,
      }
    : collation;
}

/** What COLLATE says anywhere inside wins. Then comes the first column's own. */
export function collationOf(scalars: Scalar[], { collationSpreads }: Meaning): Collation | undefined {
  const seen = new Set<Scalar>();
  const within = (scalar: Scalar, isDirect: boolean): Collation[] => {
    if (seen.size === seen.add(scalar).size) return [];
    if (scalar.collation) return isDirect || scalar.collation.isExplicit ? [scalar.collation] : [];
    if (collationSpreads && scalar.type === "number") return [];
    const parts =
      scalar.kind === "operation"
        ? [scalar.left, scalar.right]
        : scalar.kind === "case"
          ? [...scalar.arms.map(({ then }) => then), scalar.otherwise]
          : [];
    return parts.flatMap((part) => within(part, collationSpreads)).map((own) => ({ ...own, hasVariants: undefined }));
  };
  const found = scalars.flatMap((scalar) => within(scalar, true));
  return found.find(({ isExplicit }) => isExplicit) ?? found[0];
}

/** Equal for two texts that the collation takes as equal. */
export function folded(scalar: Scalar, collation: Collation | undefined): Scalar {
  if (scalar.type === "number") return scalar;
  return (collation?.folds ?? []).reduce(
    (text, fold) => call(fold, { type: text.type, whole: text.whole }, text),
    scalar,
  );
}

/** Whether values that differ may have to be taken as one. */
export function merges(collation: Collation | undefined): boolean {
  return collation !== undefined && collation.folds.length > 0 && (collation.hasVariants?.() ?? true);
}
