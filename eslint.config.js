import js from "@eslint/js";
import typescript from "typescript-eslint";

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

const direction = WINGS.slice(1).map((wing, at) => ({
  files: [wing === "grammar" ? "grammar/**/*.ts" : `src/${wing}/**/*.ts`],
  rules: {
    "no-restricted-imports": [
      "error",
      {
        patterns: [
          {
            regex: `^(\\.\\./)+(src/)?(${WINGS.slice(0, at + 1).join("|")})/`,
            message: `${wing} imports only from the wings below it; see docs/development.md.`,
          },
        ],
      },
    ],
  },
}));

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
