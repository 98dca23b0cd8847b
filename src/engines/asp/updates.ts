/** View updates as the optimal answer sets of a program with two levels of weak constraints. */
import type { Context } from "../../base/context.js";
import type { Item } from "../../model/database.js";
import type { ClingoSession } from "../../solvers/clingo.js";
import type { SideEffect, UpdateProblem, UpdateSearch, ViewFact } from "../updates.js";
import { refuseOversized } from "./spaces.js";
import { factRules, fixedViews, worldRules } from "./translate/rules.js";
import { aspAtom, aspName } from "./translate/terms.js";
import { Writer } from "./translate/writer.js";

/** The prefix keeps a user's name from being one of clingo's keywords. */
const symbolOf = (name: string): string => `v_${aspName(name)}`;

export function writeUpdates(writer: Writer, problem: UpdateProblem, watched = problem.planOf(problem.watched)): void {
  const { demands, named, first } = problem;
  fixedViews(writer, demands);
  worldRules(writer, { plan: demands, answer: [] });
  factRules(writer, watched, symbolOf);
  writer.section("The request");
  for (const { name, values } of named) writer.add(`named(${aspAtom(symbolOf(name), values.map(writer.constant))}).`);
  writer.add(first === "size" ? "level(size,2). level(side_effects,1)." : "level(side_effects,2). level(size,1).");
  writer.include("guess", "worlds", "updates");
}

export class AspUpdates implements UpdateSearch {
  incumbent?: Item[];
  readonly lower = 0;
  private readonly session: ClingoSession;
  /** The literals of the changes, and after them those of the side effects, as models report them. */
  private readonly changes: { item: Item; literal: number }[];
  private readonly effects: SideEffect[];
  private readonly known = new Map<string, SideEffect[]>();

  constructor(problem: UpdateProblem, context: Context) {
    const watched = problem.planOf(problem.watched);
    for (const plan of [problem.demands, watched]) refuseOversized(plan, context);
    context.stage("ground");
    const writer = new Writer(problem.demands.db, "tuple", context);
    writeUpdates(writer, problem, watched);
    writer.include("one-per-repair");
    writer.add("gained(F) :- side_effect(F), fact(repair,F). lost(F) :- side_effect(F), fact(before,F).");
    const session = (this.session = writer.ground());
    const read = (term: string): ViewFact => {
      const [, symbol, args = ""] = /^([^(]+)(?:\((.*)\))?$/s.exec(term)!;
      return {
        name: problem.named.find(({ name }) => symbolOf(name) === symbol)!.name,
        values: writer.codec.read(args),
      };
    };
    this.changes = session.atoms("change", 1).map(({ args, literal }) => ({ item: writer.itemOf(args), literal }));
    const effects = ["gained", "lost"].flatMap((name) =>
      session.atoms(name, 1).map(({ args, literal }) => ({ ...read(args), becomes: name === "gained", literal })),
    );
    this.effects = effects;
    session.watch([...this.changes, ...effects].map(({ literal }) => literal));
    context.stage("solve");
  }

  private remember(model: number[]): Item[] {
    const { changes, effects } = this;
    const update = model.filter((at) => at < changes.length).map((at) => changes[at].item);
    const own = model.filter((at) => at >= changes.length).map((at) => effects[at - changes.length]);
    this.known.set(update.toSorted().join(), own);
    return update;
  }

  *best(): Generator<Item[]> {
    const { model } = this.session.any([]);
    if (!model) return;
    this.incumbent = this.remember(model);
    for (const best of this.session.models("all-best", [])) yield this.remember(best);
  }

  sideEffects(update: Item[]): SideEffect[] {
    const key = update.toSorted().join();
    if (!this.known.has(key)) {
      const fixed = this.changes.map(({ item, literal }) => (update.includes(item) ? literal : -literal));
      this.remember(this.session.any(fixed).model!);
    }
    return this.known.get(key)!;
  }
}
