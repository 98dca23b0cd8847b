import { Context } from "../../src/base/context.js";
import type { Shortcuts } from "../../src/base/shortcuts.js";
import type { ScoresOptions, ScoresResult } from "../../src/base/types.js";
import { run } from "../../src/entry/commands.js";
import type { Input } from "../../src/lang/files.js";

export function scored(
  input: string | Input,
  options: Partial<ScoresOptions>,
  shortcuts: Partial<Shortcuts> = {},
  context = new Context({ shortcuts }),
) {
  return run(
    "causes",
    typeof input === "string" ? { text: input } : input,
    { score: "shapley", ...options } as ScoresOptions,
    context,
  ) as ScoresResult;
}
