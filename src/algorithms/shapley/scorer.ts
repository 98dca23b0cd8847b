/** The scores of one game: exact if its compilation ends, and until then estimated. */
import type { Context } from "../../base/context.js";
import { Random } from "../../base/random.js";
import type { Sampler } from "./estimate/tally.js";
import type { Compilation } from "./exact/compilation.js";
import { exactScores } from "./exact/values.js";
import type { Measure, Scores } from "./game.js";
import type { Methods } from "./methods.js";

/** A rule of thumb: `compilingWork` is so many times the first turn. */
const TURNS = 30;

export class Scorer {
  /** Dropped once it has ended or proved hopeless. */
  private compilation?: Compilation;
  private readonly exact = new Map<Measure, Scores>();
  private readonly samplers = new Map<Measure, Sampler>();

  constructor(
    private readonly methods: Methods,
    private readonly measures: Measure[],
    private readonly seed: number,
    private readonly context: Context,
  ) {
    this.compilation = methods.compilation();
  }

  get isExact(): boolean {
    return this.exact.size === this.measures.length;
  }

  get mayBecomeExact(): boolean {
    return this.compilation !== undefined;
  }

  get hasScores(): boolean {
    return this.measures.every((measure) => this.exact.has(measure) || this.samplers.has(measure));
  }

  /** Whether a vertex with no score is known to score 0. Samples cannot show that. */
  knowsAllCauses(measure: Measure): boolean {
    return this.exact.has(measure) || this.methods.kind === "terms";
  }

  compile(work: number): void {
    const { context } = this;
    context.stage("compile");
    const compiled = this.compilation?.advance(work);
    if (compiled || this.compilation?.isHopeless) this.compilation = undefined;
    if (!compiled) return;
    context.count("nodes", compiled.formula.size);
    context.stage("evaluate");
    for (const measure of this.measures) {
      const scores = exactScores(compiled, measure, this.methods.kind, context);
      if (!scores) continue;
      this.exact.set(measure, scores);
      this.samplers.delete(measure);
    }
  }

  sample(work: number): void {
    this.context.stage("sample");
    for (const measure of this.measures.filter((any) => !this.exact.has(any))) {
      const sampler = this.samplers.get(measure) ?? this.methods.sampler(measure, new Random(this.seed));
      sampler.draw(work);
      this.samplers.set(measure, sampler);
    }
  }

  /** Pre: `hasScores`. */
  scores(measure: Measure): Scores {
    return this.exact.get(measure) ?? this.samplers.get(measure)!.scores();
  }
}

/** Most games are compiled within a turn of this much work, before any sample is drawn. */
export function firstTurn(context: Context): number {
  return context.shortcuts.compilingWork / TURNS;
}
