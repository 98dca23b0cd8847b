/** One ground program in clingo, and the questions it answers. The other half is asp/session.lp. */
import { SequenceSet } from "../base/collections/sequence-set.js";
import type { Context } from "../base/context.js";
import { lazy } from "../base/lazy.js";
import { packageText } from "../base/package.js";
import { sha256 } from "../base/sha256.js";
import { Solver } from "./pool.js";

/** A solver literal; its negation is the negative number. */
export type SolverLiteral = number;

export interface GroundAtom {
  literal: SolverLiteral;
  /** What stands between the parentheses. */
  args: string;
}

/** Core-guided optimisation proves in a tenth of a second what the default does not in half a minute. */
const OPTIONS = "--outf=3 --warn=none --opt-strategy=usc";

/** A hard bound on the cost makes the search parameterised, but a large one defeats core-guided optimisation. */
const SMALL_BOUND = 8;

/** Each costs a thread. */
const MOST_AWAKE = 4;

export const LARGEST_INTEGER = 2n ** 31n - 1n;

const script = lazy(() => packageText("asp", "session.lp"));

/** The sessions that hold a thread, the least recently used first. */
const awake = new Set<ClingoSession>();

/** Any number can be open. One that has lost its thread to another rebuilds its program when it is next used. */
export class ClingoSession {
  private solver?: Solver;
  /** The commands that made the program what it is. Undefined once closed. */
  private history?: string[] = [];
  /** Whether clingo has paused in the middle of a list. */
  private listing = false;

  constructor(
    program: string,
    private readonly context: Context,
  ) {
    context.onClose(() => this.close());
    // The program goes through standard input: as an argument it would be copied onto a stack of 1 MiB.
    const bytes = Buffer.byteLength(program) + 1;
    context.count("program bytes", bytes);
    this.change(`ground ${bytes}\n${program}`);
  }

  private command(text: string): string[] {
    if (!this.history || this.solver?.alive === false) throw new Error("the clingo session is closed");
    awake.delete(this);
    const solver = this.solver ?? this.wake(this.history);
    awake.add(this);
    return this.send(solver, text);
  }

  private change(text: string): string[] {
    const lines = this.command(text);
    this.history!.push(text);
    return lines;
  }

  private send(solver: Solver, text: string): string[] {
    return solver.ask({ kind: "line", text: `${text}\n` }, this.context).lines ?? [];
  }

  /** Grounding is deterministic, so every literal gets the number that it had before. */
  private wake(history: string[]): Solver {
    if (awake.size >= MOST_AWAKE) ([...awake].find((other) => !other.listing) ?? [...awake][0]).sleep();
    const solver = (this.solver = Solver.acquire());
    solver.ask({ kind: "clingo", script: script(), options: OPTIONS }, this.context);
    if (history.length > 0) this.context.count("programs grounded again");
    for (const text of history) this.send(solver, text);
    return solver;
  }

  private sleep(): void {
    const { solver, listing } = this;
    [this.solver, this.listing] = [undefined, false];
    awake.delete(this);
    if (solver?.alive) this.context.untilStopped(() => this.send(solver, listing ? "stop\nclose" : "close"));
    solver?.release();
  }

  /** The atoms that grounding left possible. */
  atoms(name: string, arity: number): GroundAtom[] {
    const atoms = this.command(`atoms ${name} ${arity}`).map((line) => ({
      literal: parseInt(line),
      args: line.slice(line.indexOf(name) + name.length + 1, -1),
    }));
    return atoms.filter(({ literal }) => literal !== 0);
  }

  /** Models are reported as positions in this list. */
  watch(literals: SolverLiteral[]): void {
    this.change(`watch ${literals.join(" ")}`);
  }

  /** A fresh literal. `clause([-guard, ...])` then holds only in the solves that assume it. */
  guard(): SolverLiteral {
    return Number(this.change("guard")[0]);
  }

  clause(literals: SolverLiteral[]): void {
    this.change(`clause ${literals.join(" ")}`);
  }

  /** A fresh literal for "the weights of the true literals reach the bound". Pre, here and below: no weight is negative. */
  atLeast(terms: [SolverLiteral, bigint][], bound: bigint): SolverLiteral {
    return Number(this.change(`atleast ${bound} ${terms.flat().join(" ")}`)[0]);
  }

  /** While the guard holds, `best` minimises the weights of the true literals, after the program's own objective. */
  penalise(guard: SolverLiteral, terms: [SolverLiteral, bigint][]): void {
    this.change(`penalise ${guard} ${terms.flat().join(" ")}`);
  }

  private solve(mode: string, assumptions: SolverLiteral[], below: number): string[] {
    this.context.count("clingo calls");
    return below < 1
      ? []
      : this.command(`solve ${mode} ${below === Infinity ? -1 : below - 1} ${assumptions.join(" ")}`);
  }

  /** A model, or else assumptions that cannot hold together. */
  any(assumptions: SolverLiteral[]): { model?: number[]; core: SolverLiteral[] } {
    const [line] = this.solve("any", assumptions, Infinity);
    return line.startsWith("model") ? { model: numbersIn(line), core: [] } : { core: numbersIn(line) };
  }

  best(assumptions: SolverLiteral[], below = Infinity): number[] | undefined {
    const [line] = this.solve("best", assumptions, below <= SMALL_BOUND ? below : Infinity);
    const [cost, ...model] = line ? numbersIn(line) : [Infinity];
    return cost < below ? model : undefined;
  }

  /**
   * The session can do nothing else until the list is finished or abandoned. Pre: the watched literals tell the
   * models apart. A list that lost its thread starts again, maybe in another order, and skips what it has given.
   */
  *models(mode: "all" | "all-best", assumptions: SolverLiteral[]): Generator<number[]> {
    const given = new SequenceSet();
    try {
      for (let paused = true, started = false; paused; started = true) {
        const lines = started && this.listing ? this.command("more") : this.solve(mode, assumptions, Infinity);
        this.listing = paused = lines.at(-1) === "paused";
        for (const line of paused ? lines.slice(0, -1) : lines)
          if (given.size === given.add(digestOf(line))) yield numbersIn(line);
      }
    } finally {
      if (this.listing && this.solver?.alive) this.command("stop");
      this.listing = false;
    }
  }

  /** The shown atoms that hold in some, or in all, optimal models. Without an objective every model is optimal. */
  consequences(mode: "brave" | "cautious"): string[] {
    return this.solve(mode, [], Infinity);
  }

  close(): void {
    this.history = undefined;
    this.sleep();
  }
}

/** 128 bits stand for a model, so that remembering a long list takes little memory. */
function digestOf(line: string): number[] {
  const digest = sha256(line).digest();
  return [0, 4, 8, 12].map((at) => digest.readInt32LE(at));
}

function numbersIn(line: string): number[] {
  return line.trimEnd().split(" ").slice(1).map(Number);
}
