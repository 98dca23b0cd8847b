import { expect, test } from "vitest";
import { Budget } from "../../src/base/budget.js";
import { Context } from "../../src/base/context.js";

function work(context: Context, amount: number) {
  for (let done = 0; done < amount; done += 100) context.poll(100);
  return "done";
}

test("an inner budget ends alone, and its work counts in the outer one", () => {
  const [context, outer] = [new Context(), new Budget(1e6)];
  const result = context.within(outer, () => [context.within(1e5, () => work(context, 1e7)), work(context, 1e5)]);
  expect(result).toEqual([undefined, "done"]);
  expect(outer.spent).toBeGreaterThan(2e5);
});

test("an outer budget ends inner work that has more to spend, also when that comes in small pieces", () => {
  const context = new Context();
  for (const piece of [100, 1e6]) {
    const pieces = () => {
      for (let done = 0; done < 1e6; done += piece)
        context.untilStopped(() => context.within(1e9, () => work(context, piece)));
      return "done";
    };
    expect(context.within(1e5, pieces)).toBeUndefined();
  }
  expect(work(context, 1e6)).toBe("done");
});

test("work spent by hand is charged to the budget around it, and unhurried work is not", () => {
  const context = new Context();
  expect(context.within(1e5, () => context.budget().spend(1e6))).toBeUndefined();
  expect(context.within(1e5, () => context.unhurried(() => work(context, 1e6)))).toBe("done");
});

test("a timeout passes through a budget", () => {
  const context = new Context({ deadline: 0 });
  expect(context.untilStopped(() => context.within(1e9, () => work(context, 1e6)))).toBe("timeout");
});
