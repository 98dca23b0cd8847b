import { emit } from "../../tasks/emit.js";
import type { Show } from "./printer.js";

export const showProgram: Show = (spec, options, printer, context) => {
  printer.write(emit.solve(spec, options, context));
  return { complete: true };
};
