/** From files and text to a checked specification. All errors of a stage are reported together. */
import { parse } from "../../../grammar/parse.js";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import { Source } from "../../base/diagnostics/source.js";
import { Evaluator } from "../../engines/native/join/evaluator.js";
import type { Catalog } from "../../spec/check/catalog.js";
import { ColumnReading } from "../../spec/check/columns.js";
import { Lowerer, type Exogenous } from "../../spec/check/lower.js";
import { checkMonotone, checkStratified } from "../../spec/check/negation.js";
import type { Lowering } from "../../spec/check/scope.js";
import { buildCatalog, mentionsBroken } from "../../spec/check/store.js";
import type { Body, Spec } from "../../spec/model.js";
import { readInputs, type Declaration, type Input } from "../../spec/read/files.js";

export interface Loaded extends Spec {
  catalog: Catalog;
}

export function load(input: Input, query: string | undefined, context: Context): Loaded {
  const { problems } = context;
  context.stage("read");
  const inputs = readInputs(input, context);
  const declarations = query === undefined ? inputs.declarations : withQuery(inputs.declarations, query, context);
  const syntaxIsSound = !problems.any;
  const catalog = buildCatalog(declarations, context);
  context.count("tuples", catalog.db.size);

  context.stage("check");
  const spec: Loaded = { db: catalog.db, rules: [], constraints: [], priorities: [], inputs, catalog };
  const lowering: Lowering = {
    catalog,
    problems,
    mentions: [],
    components: declarations.some(({ kind }) => kind === "component"),
  };
  const lowerer = new Lowerer(lowering, spec);
  catalog.lenient = !syntaxIsSound || catalog.broken.size > 0;
  // Rules go first: a directive may name a predicate that only a body mentions.
  for (const declaration of declarations.toSorted(
    (a, b) => Number(a.kind === "exogenous") - Number(b.kind === "exogenous"),
  )) {
    context.poll(20);
    if (!mentionsBroken(declaration, catalog)) problems.attempt(() => lowerer.add(declaration));
  }
  lowerer.bridgeStoredTuples();
  checkStratified(spec.rules, problems);

  const conditions = [...spec.priorities, ...lowerer.exogenous.patterns, ...(spec.theory?.components ?? [])];
  const bodies: Body[] = [
    ...spec.rules,
    ...spec.constraints,
    ...conditions,
    ...(spec.theory?.clauses ?? []),
    ...(spec.query ? [spec.query.rule] : []),
  ];
  const columns = new ColumnReading(spec, bodies, lowering.mentions, context);
  // Patterns can only be evaluated in a sound specification, and negation can only be judged after them.
  if (lowerer.exogenous.patterns.length > 0 || catalog.lenient) problems.throwIfAny();
  markExogenous(spec, lowerer.exogenous, context);
  checkMonotone(spec, conditions, problems);
  problems.throwIfAny();

  columns.readAndCheck();
  context.count("rules", bodies.length);
  return spec;
}

function withQuery(declarations: Declaration[], atom: string, { problems }: Context): Declaration[] {
  const source = new Source("--query", `?- ${atom.trim().replace(/^\?-\s*|\.$/g, "")}.`);
  const statements = parse(source, problems);
  if (statements.length > 1) throw refusal("--query takes one atom", "put rules in a file", statements[1].span);
  return [
    ...declarations.filter(({ kind }) => kind !== "query"),
    ...statements.filter((statement) => statement.kind === "query"),
  ];
}

function markExogenous(spec: Spec, { relations, patterns }: Exogenous, context: Context): void {
  const marks = (spec.db.exogenous = new Uint8Array(spec.db.size));
  for (const { tuples } of relations) for (const tuple of tuples) marks[tuple] = 1;
  const evaluator = new Evaluator(spec.db, spec.rules, context);
  for (const pattern of patterns) {
    let matched = false;
    evaluator.heads(pattern, ([row]) => {
      marks[row - 1] = 1;
      matched = true;
    });
    if (!matched) context.problems.warn(pattern.span, "this #exogenous matches no tuple", "check its values");
  }
}
