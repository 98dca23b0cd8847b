/** The surveys of one document's tables. Each is kept until its file, its options or its column names change. */
import { asWhydlError } from "../../base/diagnostics/problems.js";
import { startReasoner } from "../../base/host/reasoners.js";
import { newInterruptFlag } from "../../base/host/threads.js";
import { namesFound } from "../../io/header.js";
import type { Expectation } from "../../io/table.js";
import type { Order, Survey } from "./survey.js";

interface Slot {
  path: string;
  key: string;
  order: Order;
  /** While `isRunning`, the result of an earlier order, if there was one. */
  result?: Survey;
  isRunning: boolean;
}

/** Mentioned names change with nearly every key, but they only matter where they make a header of the first row. */
function fits({ order, result, isRunning }: Slot, { mentioned }: Expectation): boolean {
  const firstRow = isRunning ? undefined : result?.shape?.firstRow;
  return !firstRow || namesFound(firstRow, mentioned) > 0 === namesFound(firstRow, order.expected.mentioned) > 0;
}

export class Surveys {
  private readonly slots = new Map<string, Slot>();

  constructor(private readonly onResult: () => void) {}

  /**
   * What is known now. `copy` tells the tables of one path apart. A survey is started unless one has been with this
   * `key`, which stands for the order.
   */
  get(path: string, copy: number, key: string, order: Omit<Order, "interrupt">): Survey | undefined {
    const name = `${copy} ${path}`;
    const known = this.slots.get(name);
    if (known?.key === key && fits(known, order.expected)) return known.result;
    this.drop(name);
    const slot = {
      path,
      key,
      order: { ...order, interrupt: newInterruptFlag() },
      result: known?.result,
      isRunning: true,
    };
    this.slots.set(name, slot);
    const finish = (result: Survey): void => {
      void thread.terminate();
      if (this.slots.get(name) !== slot) return;
      Object.assign(slot, { result, isRunning: false });
      this.onResult();
    };
    const thread = startReasoner()
      .once("message", finish)
      .once("error", (error) => finish({ problems: [...asWhydlError(error).diagnostics] }));
    thread.postMessage({ survey: slot.order });
    return slot.result;
  }

  private drop(name: string): void {
    const slot = this.slots.get(name);
    if (slot) Atomics.store(slot.order.interrupt, 0, 1);
    this.slots.delete(name);
  }

  dropWhere(test: (path: string, result?: Survey) => boolean): void {
    for (const [name, { path, result }] of this.slots) if (test(path, result)) this.drop(name);
  }
}
