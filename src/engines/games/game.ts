/** The players are the endogenous tuples. A coalition wins if the goal holds on it and the exogenous tuples. */
import type { Methods } from "../../algorithms/shapley/methods.js";
import type { Item } from "../../model/database.js";
import type { Value } from "../../model/values.js";
import type { Twins } from "../plan/twins.js";

export interface TupleGame {
  methods: Methods;
  /** Whether all players together win, as they do if the goal holds on the data. */
  holds: boolean;
  /** By vertex, the first of the twins that it stands for. */
  leaders: Item[];
  twins: Twins;
}

/** The game is undefined if the goal is monotone and the exogenous tuples win alone. */
export interface AnswerGame {
  answer: Value[];
  open(): TupleGame | undefined;
}
