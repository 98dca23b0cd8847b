/** The type that values have where they stand for each other, as in a CASE, a UNION or a comparison. */
import { isPlainDecimal } from "../../../model/values.js";
import type { Scalar, Type, Typed } from "../algebra.js";
import type { Meaning } from "../meanings.js";
import { unsupported } from "../parse.js";
import { collationOf } from "./collations.js";
import { isMoment, isNull, numberLike } from "./expressions.js";

const FINEST_FIRST = ["instant", "timestamp", "date"] as const;

/** A literal yields to everything else. `isVerbatim` is as in `Typing`. */
export function commonType(scalars: Scalar[], meaning: Meaning, isVerbatim: boolean): Typed {
  const typesOf = (some: Scalar[]): Set<Type> =>
    new Set(some.map(({ type }) => type).filter((type) => type !== "open"));
  const computed = typesOf(
    scalars.filter(({ kind, type }) => kind !== "literal" || type === "boolean" || (isMoment(type) && isVerbatim)),
  );
  const types = computed.size > 0 ? computed : typesOf(scalars);
  if (types.has("spelled")) types.delete("text");
  const [first, second] = types;
  const texts = scalars.flatMap((scalar) => (scalar.kind === "literal" ? (scalar.text ?? []) : []));
  const type =
    FINEST_FIRST.find((own) => types.has(own)) ?? (second ? "any" : (first ?? (texts.length === 0 ? "open" : "text")));
  return { ...commonTraits(scalars, meaning), type: type === "text" && texts.some(isPlainDecimal) ? "spelled" : type };
}

export function commonTraits(scalars: Scalar[], meaning: Meaning): Typed {
  const monthly = scalars.find(({ months }) => months);
  if (monthly)
    throw unsupported("an interval of months that is not added or compared where it stands", monthly.span, "use days");
  const collation = collationOf(scalars, meaning);
  return {
    ...numberLike(scalars),
    ...(scalars.length === 1 && { float: scalars[0].float }),
    collation: collation && {
      ...collation,
      isExplicit: false,
      ...(scalars.length > 1 && { hasVariants: undefined }),
    },
    isDifference: scalars.every((scalar) => scalar.isDifference || isNull(scalar)),
    isVarchar: scalars.every(({ isVarchar }) => isVarchar),
    moment: scalars.find(({ moment }) => moment)?.moment,
    foreignType: scalars.find(({ foreignType }) => foreignType)?.foreignType,
  };
}
