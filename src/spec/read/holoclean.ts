export type { RowConstraint } from "./lists/row-constraint.js";
