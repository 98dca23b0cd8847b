/** One ground program in clingo, and the questions it answers. The other half is asp/session.lp. */
import type { Context } from "../base/context.js";
import { packageText } from "../base/package.js";
import { Solver } from "./pool.js";

/** A solver literal; its negation is the negative number. */
export type Literal = number;

export interface GroundAtom {
  literal: Literal;
  /** What stands between the parentheses. */
  args: string;
}

/** Core-guided optimisation proves in a tenth of a second what the default does not in half a minute. */
const OPTIONS = "--outf=3 --warn=none --opt-strategy=usc";

/** A hard bound on the cost makes the search parameterised, but a large one defeats core-guided optimisation. */
const SMALL_BOUND = 8;

let script: string | undefined;

export class ClingoSession {
  private solver?: Solver = Solver.acquire();
  private listing = false;

  constructor(
    program: string,
    private readonly context: Context,
  ) {
    context.onClose(() => this.close());
    this.solver!.ask(
      { kind: "clingo", script: (script ??= packageText("asp", "session.lp")), options: OPTIONS },
      context,
    );
    // The program goes through standard input: as an argument it would be copied onto a stack of 1 MiB.
    const bytes = Buffer.byteLength(program) + 1;
    context.count("program bytes", bytes);
    this.command(`ground ${bytes}\n${program}`);
  }

  private command(text: string): string[] {
    if (!this.solver?.alive) throw new Error("the clingo session is closed");
    return this.solver.ask({ kind: "line", text: `${text}\n` }, this.context).lines ?? [];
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
  watch(literals: Literal[]): void {
    this.command(`watch ${literals.join(" ")}`);
  }

  /** A fresh literal. `clause([-guard, ...])` then holds only in the solves that assume it. */
  guard(): Literal {
    return Number(this.command("guard")[0]);
  }

  clause(literals: Literal[]): void {
    this.command(`clause ${literals.join(" ")}`);
  }

  private solve(mode: string, assumptions: Literal[], below: number): string[] {
    this.context.count("clingo calls");
    return below < 1
      ? []
      : this.command(`solve ${mode} ${below === Infinity ? -1 : below - 1} ${assumptions.join(" ")}`);
  }

  /** A model, or else assumptions that cannot hold together. */
  any(assumptions: Literal[]): { model?: number[]; core: Literal[] } {
    const [line] = this.solve("any", assumptions, Infinity);
    return line.startsWith("model") ? { model: numbersIn(line), core: [] } : { core: numbersIn(line) };
  }

  best(assumptions: Literal[], below = Infinity): number[] | undefined {
    const [line] = this.solve("best", assumptions, below <= SMALL_BOUND ? below : Infinity);
    const [cost, ...model] = line ? numbersIn(line) : [Infinity];
    return cost < below ? model : undefined;
  }

  /** The session can do nothing else until the list is finished or abandoned. */
  *models(mode: "all" | "all-best", assumptions: Literal[]): Generator<number[]> {
    try {
      for (let lines = this.solve(mode, assumptions, Infinity); ; lines = this.command("more")) {
        this.listing = lines.at(-1) === "paused";
        for (const line of this.listing ? lines.slice(0, -1) : lines) yield numbersIn(line);
        if (!this.listing) return;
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
    const { solver } = this;
    if (!solver) return;
    if (this.listing) solver.end();
    if (solver.alive) this.context.untilStopped(() => this.command("close"));
    solver.release();
    this.solver = undefined;
  }
}

function numbersIn(line: string): number[] {
  return line.trimEnd().split(" ").slice(1).map(Number);
}
