/** PostgreSQL's parser is WebAssembly that loads asynchronously, as the solvers do, and so it shares their thread. */
import { requireLazily } from "../../base/package.js";
import type { ParsedSql } from "../channel.js";

export async function parseSql(text: string): Promise<ParsedSql> {
  const parser = requireLazily("libpg-query") as typeof import("libpg-query");
  await parser.loadModule();
  try {
    const statements = JSON.stringify((await parser.parse(text)).stmts ?? []);
    return { statements, tokens: (await parser.scan(text)).tokens };
  } catch (error) {
    const position = parser.hasSqlDetails(error) ? error.sqlDetails!.cursorPosition : undefined;
    return { mistake: (error as Error).message, position };
  }
}
