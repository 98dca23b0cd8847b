/** Soufflé's `.input`, with its parameters. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { notRead } from "../../../grammar/souffle/literals.js";
import type { Parameter } from "../../../grammar/souffle/syntax.js";
import type { Name } from "../../../grammar/syntax.js";
import type { Context } from "../../base/context.js";
import { refusal } from "../../base/diagnostics/problems.js";
import type { Span } from "../../base/diagnostics/source.js";
import { lazy } from "../../base/lazy.js";
import { LIMITS } from "../../base/limits.js";
import { readUtf8 } from "../../io/bytes/decode.js";
import { FactFile, type FactLayout } from "../../io/delimited/fact-file.js";
import type { TableInput } from "../../io/sources/offers.js";
import type { Signature } from "./schema.js";

type Settings = Partial<Record<string, Name>>;

function layoutOf({ name, types }: Signature, { delimiter, columns, headers, rfc4180 }: Settings): FactLayout {
  const isRfc4180 = rfc4180?.text === "true";
  const listed = columns?.text
    ? columns.text.split(":").map((field) => (/^\s*\d{1,6}$/.test(field) ? Number(field) : -1))
    : [...types.keys()];
  if (listed.includes(-1) || new Set(listed).size !== types.length || listed.length !== types.length)
    throw refusal(
      `columns must name ${types.length} different fields for ${name}`,
      'count from 0, as in "2:0"',
      columns!.span,
    );
  if (delimiter?.text === "") throw refusal("the delimiter is empty", 'write delimiter=","', delimiter.span);
  // Soufflé reads the two characters \t in a parameter as a tab, too.
  const between = delimiter?.text.replaceAll("\\t", "\t") ?? (isRfc4180 ? "," : "\t");
  return { types, fields: listed, delimiter: between, hasHeader: headers?.text === "true", isRfc4180 };
}

/** `folder` is that of `--facts`. Undefined where `no-warn` lets the file be missing, and it is. */
export function souffleInputOf(
  signature: Signature,
  parameters: Parameter[],
  span: Span,
  folder: string,
  context: Context,
): TableInput | undefined {
  const { name } = signature;
  const settings: Settings = Object.fromEntries(parameters.map(({ name, value }) => [name.text, value]));
  const { IO, filename } = settings;
  if (IO && IO.text !== "file" && IO.text !== "stdin")
    throw notRead(`IO=${IO.text}`, "export the tuples with tabs between their cells", IO.span);
  const file = filename?.text ?? `${settings.name?.text ?? name}.facts`;
  const path = IO?.text === "stdin" ? "/dev/stdin" : isAbsolute(file) ? file : join(folder, file);
  const layout = layoutOf(signature, settings);
  if (settings["no-warn"]?.text === "true" && !existsSync(path)) return undefined;
  const read = lazy(() => {
    if (IO?.text !== "stdin" && !existsSync(path)) {
      const home = dirname(span.source.name);
      const near = [home, join(home, "facts")].find((other) => existsSync(join(other, file)));
      const hint = near ? `give --facts ${near}` : "give --facts with the folder of the fact files, like Soufflé's -F";
      throw refusal(`cannot read ${path}: there is no such file`, hint, span);
    }
    return new FactFile(readUtf8(path, LIMITS.tableBytes, context, span), path, layout, context);
  });
  return { kind: "table", name, span, path, pathSpan: filename?.span, read };
}
