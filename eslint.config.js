import js from "@eslint/js";
import typescript from "typescript-eslint";

export default typescript.config(
  { ignores: ["dist", "out"] },
  js.configs.recommended,
  ...typescript.configs.recommended,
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
