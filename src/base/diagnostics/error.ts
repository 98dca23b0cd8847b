/** One problem with the input. The place is absent when the problem is with the call itself. */
export interface Diagnostic {
  severity: "error" | "warning";
  message: string;
  hint?: string;
  file?: string;
  line?: number;
  column?: number;
  sourceLine?: string;
}

/** `input`: bad input or usage. `limit`: past a size limit. `mismatch`: the engines disagree. `internal`: our fault. */
export type ErrorKind = "input" | "limit" | "mismatch" | "internal";

export class WhydlError extends Error {
  override readonly name = "WhydlError";

  constructor(
    readonly kind: ErrorKind,
    readonly diagnostics: readonly Diagnostic[],
  ) {
    super(diagnostics.map((problem) => placePrefix(problem) + problem.message).join("\n"));
  }
}

export function placePrefix({ file, line, column }: Diagnostic): string {
  return file === undefined ? "" : `${file}:${line}:${column}: `;
}
