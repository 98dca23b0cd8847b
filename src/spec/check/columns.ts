/** Reads each column as the rules use it, and warns where the rules and the data seem not to fit. */
import type { Context } from "../../base/context.js";
import type { Body, Spec } from "../model.js";
import { markUses, Origins } from "./origins.js";
import type { Mention } from "./scope.js";
import { SlipFinder } from "./slips.js";

export class ColumnReading {
  private readonly origins: Origins;

  /** Pre: no column has been read yet. Post: any may be. */
  constructor(
    private readonly spec: Spec,
    private readonly bodies: Body[],
    private readonly mentions: Mention[],
    private readonly context: Context,
  ) {
    this.origins = new Origins(spec.rules);
    markUses(bodies, this.origins, spec.db.values);
  }

  readAndCheck(): void {
    const { spec, bodies, origins, mentions } = this;
    const { problems } = this.context;
    for (const relation of spec.db.relations.values()) {
      relation.uses.forEach(
        ({ ordered, matched }, column) => (ordered || matched) && problems.attempt(() => relation.column(column)),
      );
    }
    problems.throwIfAny();
    const slips = new SlipFinder(spec, origins, problems);
    mentions.forEach((mention) => slips.checkMention(mention));
    bodies.forEach((body) => slips.checkOrders(body));
    slips.checkInlineDates();
  }
}
