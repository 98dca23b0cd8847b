/** What has a meaning for responsibility, and none for scores. */
import type { CausesOptions, ScoresOptions, Semantics } from "../../base/types.js";
import { usesAsp } from "../../engines/problem.js";
import { refuseBoth, refuseIf } from "../pipeline/options.js";

const PREFERRED = "priorities choose among repairs, and a score counts all coalitions alike";
const NO_GAME: Record<Semantics, string | undefined> = {
  subset: undefined,
  cardinality: "it chooses among repairs, and a score counts coalitions of every size",
  null: "it changes cells, and the players of a score are whole tuples",
  global: PREFERRED,
  pareto: PREFERRED,
  completion: PREFERRED,
};

export function refuseForScores(options: CausesOptions & Partial<ScoresOptions>): void {
  const { semantics = "subset", mostResponsible, above, contingency, responsibility, by, oncePerTuple } = options;
  const unfit = NO_GAME[semantics];
  refuseIf(unfit, `scores have no meaning under the ${semantics} semantics: ${unfit}`, "drop --semantics or --score");
  refuseIf(
    mostResponsible || above !== undefined,
    `${mostResponsible ? "--most-responsible" : "--above"} selects by responsibility, and --score ranks by another measure`,
    "use --top N",
  );
  refuseBoth(contingency, "--contingency shows the set behind a responsibility, and a score rests on all coalitions");
  refuseBoth(responsibility === false, "--no-responsibility lists the causes with no measure, and --score is one");
  refuseBoth(
    by !== undefined || oncePerTuple,
    `${oncePerTuple ? "--once-per-tuple" : "--by"} is about changed cells, and the players of a score are whole tuples`,
  );
  refuseBoth(
    options.underConstraints,
    "--under-constraints restricts contingency sets, and a score counts all coalitions, whether or not they satisfy the constraints",
  );
  refuseBoth(options.value && options.violations, "--value is about the query, not the violations");
  refuseIf(
    options.value && usesAsp(options.engine),
    `the ${options.engine} engine finds scores from minimal witnesses, and a value has none`,
    "drop --engine; --check applies the definition to small inputs",
  );
}
