import type { Context } from "../../base/context.js";
import { NULL, type Value, type Values } from "../../model/values.js";
import { LOOSE_READINGS } from "../../io/cells/loose.js";
import { isColumn, isConstant, type Origin } from "../check/origins.js";

/** The values that each origin holds, for the lints that look among them. */
export class KnownValues {
  private readonly sets = new Map<Origin, Set<Value>>();
  private readonly loose = LOOSE_READINGS.map(() => new Map<Origin, Map<string, Value>>());

  constructor(
    readonly values: Values,
    private readonly context: Context,
  ) {}

  /** With repeats, and perhaps with null. Of a calculation, none is known. */
  listOf(origin: Origin): Iterable<Value> {
    if (!isColumn(origin)) return isConstant(origin) ? [origin.value] : [];
    const { relation, index } = origin;
    return (relation.facts.length === 0 && relation.reading(index)?.values) || relation.column(index);
  }

  has(origins: Origin[], value: Value): boolean {
    return origins.some((origin) => {
      if (!this.sets.has(origin)) this.sets.set(origin, new Set(this.listOf(origin)));
      return this.sets.get(origin)!.has(value);
    });
  }

  find(origins: Origin[], test: (value: Value) => boolean): Value | undefined {
    for (const origin of origins) {
      for (const value of this.listOf(origin)) {
        this.context.poll();
        if (value !== NULL && test(value)) return value;
      }
    }
    return undefined;
  }

  /** A value that `text` would match if both were read generously. */
  nearMatch(origins: Origin[], text: string): Value | undefined {
    for (const [kind, keysOf] of LOOSE_READINGS.entries()) {
      for (const key of keysOf(text)) {
        const found = origins.map((origin) => this.looseIndex(kind, origin).get(key)).find(Boolean);
        if (found) return found;
      }
    }
    return undefined;
  }

  private looseIndex(kind: number, origin: Origin): Map<string, Value> {
    let index = this.loose[kind].get(origin);
    if (index) return index;
    this.loose[kind].set(origin, (index = new Map()));
    for (const value of this.listOf(origin)) {
      this.context.poll(10);
      if (value !== NULL) for (const key of LOOSE_READINGS[kind](this.values.spelling(value))) index.set(key, value);
    }
    return index;
  }
}
