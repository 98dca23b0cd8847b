/**
 * For each vertex of a set program, the weight of the lightest minimal solution that holds it. The method is ours.
 *
 * A member of a minimal solution is implied by another, or is critical for some row, so there is one question for each of
 * its rows. Most are never asked. Exchanges in a known solution give upper bounds. And among vertices that differ only in
 * their term of one sum, a larger term never has a larger size, so the sizes of all are found by bisection.
 */
import { groupBy } from "../../base/collections/group-by.js";
import { ascending } from "../../base/collections/int-list.js";
import type { Context } from "../../base/context.js";
import { isNegated } from "../circuit/circuit.js";
import type { Bounds } from "../hypergraph/bounds.js";
import { marked, weightOf } from "../hypergraph/hypergraph.js";
import { isCardinality, isClause, kept, taken, takenIn } from "./inequality.js";
import { criticality, type MinimalSolutions } from "./minimal-solutions.js";
import { isImplication, type SetProgram } from "./set-program.js";

export class LinearRanking {
  private readonly program: SetProgram;
  /** By the rest of a clause. All the rows that clash with one wrong row ask the same: to keep it. */
  private readonly asked = new Map<string, { below: number; found?: number[] }>();

  constructor(
    private readonly solutions: MinimalSolutions,
    private readonly bounds: Bounds,
    private readonly context: Context,
  ) {
    this.program = solutions.program;
  }

  /** Offers a minimal solution, and each that has one of the members `among` replaced. */
  offer(solution: number[], among = solution): void {
    const { program, bounds } = this;
    const { occurrences, weights, rows } = program;
    const weight = weightOf(solution, weights);
    bounds.offer(solution, weight);
    const [slackOf, isIn] = [program.slacksOf(solution), marked(weights.length, solution)];
    /** By row and weight, among the members that only this row needs: the least that one's absence would leave to mend. */
    const easiest = new Map<string, bigint>();
    for (const u of among.toSorted((a, b) => Number(this.termOf(a) - this.termOf(b)))) {
      const [broken, shifts] = [program.criticalRows(u, slackOf), program.shift(kept(u))];
      const left = (row: number): bigint => slackOf(row) + (shifts.get(row) ?? 0n);
      if (broken.length === 0 || broken.some((row) => isImplication(rows[row]))) continue;
      const shortest = broken.reduce((a, b) => (rows[b].literals.length < rows[a].literals.length ? b : a));
      if (broken.length === 1) {
        const key = `${shortest} ${weights[u]}`;
        if (easiest.has(key) && easiest.get(key)! <= -left(shortest)) continue;
        easiest.set(key, -left(shortest));
      }
      this.context.poll(20 * rows[shortest].literals.length);
      for (const t of takenIn(rows[shortest].literals)) {
        const exchanged = weight - weights[u] + weights[t];
        // Outside a covering program, t may be critical in a solution and yet be in no minimal one within it.
        if (isIn[t] || exchanged >= bounds.upper[t] || !(program.isCovering || exchanged === bounds.optimumLower))
          continue;
        const mended = occurrences
          .of(taken(t))
          .filter(({ row, weight: term }) => left(row) < 0n && left(row) + term >= 0n);
        if (
          mended.length === broken.length &&
          occurrences.of(kept(t)).every(({ row, weight: term }) => left(row) >= term)
        )
          bounds.offerFor(t, exchanged, () => solution.map((v) => (v === u ? t : v)));
      }
    }
  }

  /** The first of v's rows in which terms differ. */
  private sumOf(v: number): { row: number; weight: bigint } | undefined {
    const { occurrences, rows } = this.program;
    return occurrences.of(taken(v)).find(({ row }) => !isCardinality(rows[row]));
  }

  private termOf(v: number): bigint {
    return this.sumOf(v)?.weight ?? 0n;
  }

  /** Post: each vertex's size is exact, or proved to be above the cutoff. Pre: the optimum is known. */
  refine(vertices: readonly number[], cutoff: number): void {
    const { program, bounds } = this;
    const groups = program.groups();
    const wanted = new Set(vertices.filter((v) => bounds.isOpen(v, cutoff)));
    for (const v of wanted)
      for (const parent of program.parentsOf(v)) if (bounds.isOpen(parent, cutoff)) wanted.add(parent);
    const isTied = (v: number): boolean => program.rowsWith(v).some((row) => isImplication(program.rows[row]));
    const kinds = groupBy(wanted, (v) => (isTied(v) ? "tied" : this.likenessOf(v)));
    // Long chains go first, since they bound the others.
    for (const [kind, alike] of [...kinds].sort(([, a], [, b]) => b.length - a.length)) {
      if (kind === "tied")
        for (const group of [...new Set(alike.map((v) => groups.of[v]))].sort(ascending))
          this.settle(groups.members[group], cutoff);
      else {
        const terms = new Map(alike.map((v) => [v, this.termOf(v)]));
        this.bisect(
          alike.sort((a, b) => Number(terms.get(b)! - terms.get(a)!)),
          cutoff,
        );
      }
    }
  }

  private likenessOf(v: number): string {
    const { occurrences, weights, isCovering } = this.program;
    const free = isCovering ? this.sumOf(v)?.row : undefined;
    const columns = [taken(v), kept(v)].map((literal) =>
      occurrences.of(literal).map(({ row, weight }) => (row === free ? row : `${row}:${weight}`)),
    );
    return `${weights[v]} ${columns.join(" ")}`;
  }

  /** Pre: the sizes ascend along the chain. */
  private bisect(chain: number[], cutoff: number): void {
    const { bounds } = this;
    const [first, last] = [chain[0], chain.at(-1)!];
    this.settle([first], cutoff);
    if (bounds.lowerOf(first) <= cutoff) this.settle([last], cutoff);
    for (const v of chain.slice(1)) {
      bounds.offerFor(v, bounds.upper[last], () => {
        const evidence = bounds.evidenceFor(last);
        return evidence.includes(v) ? evidence : evidence.map((u) => (u === last ? v : u));
      });
      bounds.exclude(v, bounds.lowerOf(first));
    }
    const open = chain.filter((v) => bounds.isOpen(v, cutoff));
    if (open.length === 0) return;
    // The middle ends one half and starts the other, so each step asks one question.
    const middle = chain.indexOf(open[open.length >> 1]);
    this.bisect(chain.slice(0, middle + 1), cutoff);
    this.bisect(chain.slice(middle), cutoff);
  }

  /** Pre: the vertices imply each other, and all others that imply them are settled. */
  private settle(group: number[], cutoff: number): void {
    const { program, bounds } = this;
    const offer = (size: number, evidence: number[]): void => {
      for (const v of group) bounds.offerFor(v, size, evidence);
    };
    for (const parent of group.flatMap((v) => program.parentsOf(v)))
      if (bounds.upper[parent] < bounds.upper[group[0]]) offer(bounds.upper[parent], bounds.evidenceFor(parent));
    const rows = new Set(group.flatMap((v) => program.occurrences.of(taken(v)).map(({ row }) => row)));
    // A long row that only asks for vertices is likeliest to give a light solution, which then bounds the other questions.
    const turnOf = (row: number): number =>
      program.rows[row].literals.some(isNegated) ? 0 : -program.rows[row].literals.length;
    for (const row of [...rows].sort((a, b) => turnOf(a) - turnOf(b))) {
      if (isImplication(program.rows[row]) || !bounds.isOpen(group[0], cutoff)) continue;
      const below = Math.min(cutoff + 1, bounds.upper[group[0]]);
      const found = this.critical(group, row, below);
      if (found) offer(weightOf(found, program.weights), found);
    }
    for (const v of group) bounds.exclude(v, cutoff + 1);
  }

  private critical(group: number[], row: number, below: number): number[] | undefined {
    const given = this.program.rows[row];
    const demand = criticality(given, group);
    const key = isClause(given) && demand.bound > 0n ? demand.literals.toSorted(ascending).join() : undefined;
    const known = key === undefined ? undefined : this.asked.get(key);
    if (known && (known.found || known.below >= below)) return known.found;
    this.context.count("linear questions");
    const found = this.solutions.lightest([demand], below, { near: isClause(given) ? [] : [row], implied: group });
    if (key !== undefined) this.asked.set(key, { below, found });
    if (!found) return undefined;
    // The exchanges of the other members are much as they were in the optimum.
    const [isOld, isNear] = [new Set(this.bounds.best), new Set(takenIn(given.literals))];
    const fresh = found.filter((v) => isNear.has(v) || !isOld.has(v));
    this.offer(found, fresh);
    return found;
  }
}
