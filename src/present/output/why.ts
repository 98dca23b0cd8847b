import type { WhyResult } from "../../base/api/why.js";
import type { Database } from "../../model/database.js";
import { runWhy, type WhyOutcome } from "../../tasks/why.js";
import { closestMatchLines } from "../story/closest-matches.js";
import { proofLines } from "../story/proof-tree.js";
import { csvLine } from "../text/csv.js";
import { dotString } from "../text/dot.js";
import { counted, heading, wrap } from "../text/text.js";
import { printResult, type Printer, type Show } from "./printer.js";

const SHOWN_ANSWERS = 10;

function* whyTable(
  { result, proofs, isQuery, total }: WhyOutcome,
  db: Database,
  { screen, flags }: Printer,
): Generator<string> {
  const [first] = result.results;
  if (total === 0 && !isQuery) return yield* wrap("No constraint is violated, so there is nothing to explain.", screen);
  if (total === 0) {
    yield* heading(first ? `${first.query} is false.` : "The query has no answer.", screen);
    return yield* closestMatchLines(db, (first ?? result).closest, screen);
  }
  for (const [at, proof] of proofs.entries()) {
    if (at > 0) yield "";
    yield* [...heading(`${proof.steps[0].atom} is ${isQuery ? "true" : "violated"}.`, screen), ""];
    yield* proofLines(proof, screen, Boolean(flags.all));
  }
  const rest = counted(total - proofs.length, isQuery ? "more answer" : "more violated constraint");
  if (proofs.length < total) yield* ["", ...wrap(`${rest} not shown: use --all, --limit or --query.`, screen)];
}

function* whyCsv({ results }: WhyResult): Generator<string> {
  yield csvLine(["query", "step", "atom", "id", "file", "line", "from", "conditions"]);
  for (const { query, proof = [] } of results)
    for (const [step, { atom, id, file, line, from, conditions }] of proof.entries())
      yield csvLine([query, step, atom, id, file, line, from?.join(" "), conditions?.join(", ")]);
}

/** Arrows lead from premises up to what they derive. Stored tuples are shaded. */
function* whyDot({ results, complete }: WhyResult): Generator<string> {
  yield* ["digraph proofs {", "  rankdir=BT;", "  node [shape=box, style=rounded];"];
  for (const [number, { query, proof }] of results.entries()) {
    const node = (step: number): string => `p${number}_${step}`;
    if (!proof) yield `  ${node(0)} [label=${dotString(`${query} is false`)}, style=dashed];`;
    for (const [step, { atom, id, file, line, from, conditions = [] }] of proof?.entries() ?? []) {
      const label = dotString(atom, ...conditions, ...(from ? [`${file}:${line}`] : id === atom ? [] : [id!]));
      yield `  ${node(step)} [label=${label}${from ? "" : ", style=filled"}];`;
      for (const premise of new Set(from)) yield `  ${node(premise)} -> ${node(step)};`;
    }
  }
  if (!complete) yield "  // The list of proofs is cut.";
  yield "}";
}

export const showWhy: Show = (spec, options, printer, context) => {
  const { format } = printer.flags;
  const limit = options.limit ?? (format === "table" ? SHOWN_ANSWERS : undefined);
  const outcome = runWhy(spec, { ...options, limit }, context);
  const { result } = outcome;
  if (format === "dot") return (printer.print(whyDot(result)), result);
  const jsonl = (): object[] => (result.closest ? [{ holds: false, closest: result.closest }] : result.results);
  return printResult(
    result,
    { table: () => whyTable(outcome, spec.db, printer), csv: () => whyCsv(result), jsonl },
    printer,
    context,
  );
};
