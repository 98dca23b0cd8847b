/** What follows from the derivations on the page once some tuples are taken out, and which of them to draw. */
import type { PageDerivations } from "../data.js";

/** More make a picture that nobody can follow. Where not all fit, an atom is drawn with only a few of its derivations. */
const MOST_DRAWN = { rules: 40, atoms: 44, ofEachAtom: 3 };

export class Consequences {
  /** By atom, the rules that need it, and those that derive it. */
  private readonly users: number[][];
  private readonly definitions: number[][];

  constructor(private readonly graph: PageDerivations) {
    [this.users, this.definitions] = [graph.atoms.map(() => []), graph.atoms.map(() => [])];
    graph.rules.forEach(({ head, needs }, rule) => {
      this.definitions[head].push(rule);
      for (const need of needs) this.users[need].push(rule);
    });
  }

  /** For each atom that follows, the rule of a lowest proof, or -1 for a tuple. `removed` holds items. */
  without(removed: ReadonlySet<number>): Map<number, number> {
    const { atoms, rules } = this.graph;
    const reasons = new Map<number, number>();
    const lacking = rules.map(({ needs }) => needs.length);
    atoms.forEach(({ item }, atom) => item !== undefined && !removed.has(item) && reasons.set(atom, -1));
    rules.forEach(({ head, needs }, rule) => needs.length === 0 && reasons.set(head, rule));
    for (const atom of reasons.keys())
      for (const rule of this.users[atom])
        if (--lacking[rule] === 0 && !reasons.has(rules[rule].head)) reasons.set(rules[rule].head, rule);
    return reasons;
  }

  /** The rules that prove the atoms, nearest to them first. */
  proof(reasons: Map<number, number>, of = [this.graph.goal]): number[] {
    const atoms = new Set(of);
    const rules: number[] = [];
    for (const atom of atoms) {
      const rule = reasons.get(atom) ?? -1;
      if (rule >= 0) rules.push(rule);
      for (const need of this.graph.rules[rule]?.needs ?? []) atoms.add(need);
    }
    return rules;
  }

  /** The `proof` first, then a way to each of the `items`, then the derivations nearest to the goal, each with a proof. Ascending. */
  toDraw(proof: number[], items: ReadonlySet<number>): number[] {
    const { atoms, rules, goal } = this.graph;
    const leadsTo = new Map([[goal, -1]]);
    const nearest: number[] = [];
    for (const atom of leadsTo.keys())
      for (const rule of this.definitions[atom]) {
        nearest.push(rule);
        for (const need of rules[rule].needs) if (!leadsTo.has(need)) leadsTo.set(need, rule);
      }
    const ways = [...leadsTo.keys()]
      .filter((atom) => items.has(atoms[atom].item ?? -1))
      .flatMap((atom) => {
        const way: number[] = [];
        for (let rule = leadsTo.get(atom)!; rule >= 0; rule = leadsTo.get(rules[rule].head)!) way.push(rule);
        return way.reverse();
      });
    if (rules.length <= MOST_DRAWN.rules && leadsTo.size <= MOST_DRAWN.atoms) return nearest.sort((a, b) => a - b);
    const [drawn, shown, reasons] = [new Set<number>(), new Set([goal]), this.without(new Set())];
    const drawnOf = (atom: number): number => [...drawn].filter((rule) => rules[rule].head === atom).length;
    const add = (rule: number): void => {
      const { head, needs } = rules[rule];
      const size = shown.size + needs.filter((need) => !shown.has(need)).length;
      if (drawn.size > 0 && (!shown.has(head) || size > MOST_DRAWN.atoms || drawn.size >= MOST_DRAWN.rules)) return;
      drawn.add(rule);
      for (const need of needs) shown.add(need);
    };
    const proveShown = (): void =>
      this.proof(
        reasons,
        [...shown].filter((atom) => drawnOf(atom) === 0),
      ).forEach(add);
    [...proof, ...ways].forEach(add);
    proveShown();
    for (const rule of nearest.slice(0, MOST_DRAWN.rules ** 2)) {
      if (drawn.has(rule) || !shown.has(rules[rule].head) || drawnOf(rules[rule].head) >= MOST_DRAWN.ofEachAtom)
        continue;
      add(rule);
      if (drawn.has(rule)) proveShown();
    }
    return [...drawn].sort((a, b) => a - b);
  }

  /** Whether some of the atom's derivations are not among those drawn. */
  hasMore(atom: number, drawn: number[]): boolean {
    return this.definitions[atom].some((rule) => !drawn.includes(rule));
  }
}
