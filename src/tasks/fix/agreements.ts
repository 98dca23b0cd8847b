/** The constraints that say which value a cell should have. All others can only forbid a change. */
import type { Context } from "../../base/context.js";
import { asDependency, type Dependency } from "../../engines/eval/dependencies.js";
import { Evaluator } from "../../engines/eval/evaluator.js";
import type { Plan } from "../../engines/plan/plan.js";
import type { Value } from "../../model/values.js";
import { ANY, calculates, isVariable, type Atom, type Rule, type Term } from "../../model/rules.js";

export interface AgreementSide extends Dependency {
  /** By row, whether the constraint's conditions let it in. Absent if they let in all. */
  admits?: Uint8Array;
}

/** The rows of one side that have equal keys should agree on the dependent: with each other, and with what follows. */
export interface Agreement extends AgreementSide {
  rule: Rule;
  /** The rows that they are compared with, if those are others. */
  reference?: AgreementSide;
  /** The value that the rule itself demands. */
  constant?: Value;
}

/**
 * Besides dependencies, these are the rules whose atoms share nothing but their keys and one `!=`:
 *
 *     :- r{land: de, zip: Z, city: A}, r{land: de, zip: Z, city: B}, A != B.
 *     :- r{zip: Z, city: A}, zips(Z, B), A != B.
 *     :- r{land: de, currency: C}, C != eur.
 */
export function agreementsOf(plan: Plan, context: Context): Agreement[] {
  const evaluator = new Evaluator(plan.db, [], context);
  const seen = new Set<string>();
  return plan.goals.flatMap((rule): Agreement[] => {
    const dependency = asDependency(rule);
    if (!dependency) return conditional(rule, evaluator);
    const { relation, keys, dependent } = dependency;
    const name = `${relation.name} ${keys.join()} ${dependent}`;
    return seen.size < seen.add(name).size ? [{ ...dependency, rule }] : [];
  });
}

function hasOnlyAtomsAndComparisons(rule: Rule): boolean {
  return rule.atoms.every(({ predicate }) => predicate.relation) && rule.negated.length === 0 && !calculates(rule);
}

function conditional(rule: Rule, evaluator: Evaluator): Agreement[] {
  const { atoms, comparisons, nonNull } = rule;
  if (atoms.length === 0 || atoms.length > 2 || !hasOnlyAtomsAndComparisons(rule)) return [];
  const isKnownTo = (atom: Atom, term: Term): boolean => !isVariable(term) || atom.args.includes(term);
  const within = (atom: Atom): Rule["comparisons"] =>
    comparisons.filter(({ left, right }) => isKnownTo(atom, left) && isKnownTo(atom, right));
  const [a, b] = atoms;
  const tests = b
    ? comparisons.filter((one) => !within(a).includes(one) && !within(b).includes(one))
    : comparisons.filter(({ operator }) => operator === "!=");
  if (tests.length !== 1 || tests[0].operator !== "!=") return [];
  const [{ left, right }] = tests;
  const shared = [...new Set(a.args.filter((term) => isVariable(term) && b?.args.includes(term)))];
  const sides = atoms.map((atom): AgreementSide => {
    const relation = atom.predicate.relation!;
    const dependent = atom.args.findIndex((term) => isVariable(term) && (term === left || term === right));
    const admits = new Uint8Array(relation.size);
    const conditions: Rule = {
      ...rule,
      atoms: [atom],
      comparisons: within(atom).filter((one) => one !== tests[0]),
      nonNull: nonNull.filter((term) => term !== atom.args[dependent] && term !== ANY && isKnownTo(atom, term)),
    };
    evaluator.heads(conditions, (_, [row]) => (admits[row] = 1));
    return { relation, keys: shared.map((term) => atom.args.indexOf(term)), dependent, admits };
  });
  if (sides.some(({ dependent, keys }) => dependent < 0 || keys.includes(dependent))) return [];
  const [first, second] = sides;
  if (!second) {
    const constant = [left, right].find((term) => typeof term === "number");
    return constant === undefined ? [] : [{ ...first, rule, constant }];
  }
  const isMirrored =
    first.relation === second.relation &&
    first.dependent === second.dependent &&
    String(first.keys) === String(second.keys) &&
    first.admits!.every((admitted, row) => admitted === second.admits![row]);
  return isMirrored
    ? [{ ...first, rule }]
    : [
        { ...first, rule, reference: second },
        { ...second, rule, reference: first },
      ];
}
