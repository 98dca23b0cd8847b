import { expect, test } from "vitest";
import { Context, Stopped } from "../../src/base/context.js";
import { Random } from "../../src/base/random.js";
import { runCauses } from "../../src/tasks/causes.js";
import { load } from "../../src/tasks/pipeline/load.js";
import { NO_SHORTCUTS } from "../support/engines.js";
import { seeds, sizes } from "../support/run.js";

/** Stops the solving stage after so many polls, whatever the clock says. */
class Countdown extends Context {
  left = Infinity;
  private solving = false;

  override stage(name?: string) {
    this.solving = name === "solve";
    super.stage(name);
  }

  override poll() {
    if (this.solving && this.left-- <= 0) throw new Stopped("timeout");
  }
}

test("a stopped run tells the causes proved to be most responsible from those that may be", () => {
  const seen = new Set<string>();
  for (const seed of seeds(12)) {
    const random = new Random(seed);
    const conflict = (part: number) => `:- ${[0, 1, 2].map(() => `v(${part},${random.below(12)})`).join(", ")}.`;
    const text = [0, 1]
      .flatMap((part) => [
        `v(${part},0).`,
        ...Array.from({ length: 11 }, (_, v) => `v(${part},${v + 1}). ${conflict(part)}`),
      ])
      .join("\n");
    const all = sizes(text, { mostResponsible: true });
    for (const polls of [0, 30, 300, Infinity]) {
      const context = new Countdown({ shortcuts: NO_SHORTCUTS });
      context.left = polls;
      const spec = load({ text }, undefined, context);
      const { result, details } = runCauses(spec, { mostResponsible: true, engine: "native" }, context);
      const standing = new Map(
        details[0].ranked.map(({ item, mostResponsible }) => [spec.db.id(item), mostResponsible]),
      );
      expect([...standing.keys()], `seed ${seed}`).toEqual(expect.arrayContaining(Object.keys(all)));
      for (const [id, said] of standing) {
        if (said === "proved" || !result.stopped) expect([said, id in all], `seed ${seed}`).toEqual(["proved", true]);
        if (result.stopped) seen.add(said!);
      }
    }
  }
  expect(seen).toEqual(new Set(["proved", "possible"]));
});
