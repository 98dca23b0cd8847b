import type { Shortcuts } from "../../src/base/shortcuts.js";
import type { Engine } from "../../src/base/types.js";
import { LONG } from "./run.js";

export const NO_SHORTCUTS: Partial<Shortcuts> = {
  mergeRows: false,
  groupDependencies: false,
  denseShare: Infinity,
  eliminationWidth: 0,
  groupCells: false,
  crownShare: 0,
  flows: false,
  simplifyCircuits: false,
  reductions: false,
  coverSearch: false,
  lagrangianSearch: false,
  localSearch: false,
};

/** Every engine, and the native one along each of the paths that small inputs would never take by themselves. */
const ALL_ENGINES: [name: string, engine: Engine, shortcuts: Partial<Shortcuts>][] = [
  ["native", "native", {}],
  ["native with no shortcut", "native", NO_SHORTCUTS],
  [
    "native, with views as circuits and keys as groups",
    "native",
    { unfoldedRules: -100, expansionWork: 0, keyGroup: 2 },
  ],
  ["auto, handing over to clingo", "auto", { searchSteps: 1 }],
  ["asp", "asp", {}],
  ["diagnosis", "diagnosis", {}],
];

export const ENGINES = ALL_ENGINES.filter(
  ([name]) => LONG || ["native", "native with no shortcut", "asp"].includes(name),
);
