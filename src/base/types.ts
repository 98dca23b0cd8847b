/** The public types. A released field keeps its name and meaning. */
export type * from "./api/fix.js";
export type * from "./api/input.js";
export type * from "./api/options.js";
export type * from "./api/ranges.js";
export type * from "./api/results.js";
export type * from "./api/scores.js";
export type * from "./api/update.js";
export type * from "./api/validate.js";
export type * from "./api/why.js";
