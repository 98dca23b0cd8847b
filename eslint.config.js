import { fileURLToPath, URL } from "node:url";
import js from "@eslint/js";
import typescript from "typescript-eslint";
import { folderCycles } from "./scripts/folder-cycles.js";

/** From the top down. Each imports only from those below it. */
const WINGS = [
  "entry",
  "present",
  "tasks",
  "engines",
  "lang",
  "io",
  "model",
  "grammar",
  "algorithms",
  "solvers",
  "base",
];

function forbid(files, ...patterns) {
  return { files: [files], rules: { "no-restricted-imports": ["error", { patterns }] } };
}

function above(wing) {
  return {
    regex: `^(\\.\\./)+(src/)?(${WINGS.slice(0, WINGS.indexOf(wing)).join("|")})/`,
    message: `${wing} imports only from the wings below it; see docs/development.md.`,
  };
}

const direction = [
  ...WINGS.slice(1).map((wing) => forbid(wing === "grammar" ? "grammar/**/*.ts" : `src/${wing}/**/*.ts`, above(wing))),
  ...[
    ["asp", "native"],
    ["native", "asp"],
  ].map(([engine, other]) =>
    forbid(`src/engines/${engine}/**/*.ts`, above("engines"), {
      regex: `^(\\.\\./)+${other}/`,
      message: "The two sides of the cross-check stay independent. What both need lies below both.",
    }),
  ),
  {
    files: ["src/**/*.ts"],
    plugins: { whydl: { rules: { "folder-cycles": folderCycles(fileURLToPath(new URL("src", import.meta.url))) } } },
    rules: { "whydl/folder-cycles": "error" },
  },
];

export default typescript.config(
  { ignores: ["**/dist", "out"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
  ...direction,
  {
    files: ["{src,grammar,bench,scripts}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    // The library never prints or exits.
    files: ["{src,grammar}/**/*.ts"],
    ignores: ["src/entry/cli/**"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["exit", "exitCode", "stdout", "stderr"].map((property) => ({ object: "process", property })),
      ],
    },
  },
);
