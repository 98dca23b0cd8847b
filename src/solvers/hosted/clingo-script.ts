/** Runs a Lua script in clingo's WebAssembly build, and talks with it through standard input and output. */
import { requireLazily } from "../../base/package.js";

interface Clingo {
  ccall(name: "run", result: "number", types: string[], args: string[]): number;
}

/** Gets what the script has printed since it last asked for input, and gives it more. */
type Respond = (lines: string[]) => string;

/** What the running script has written to standard error. */
export const complaints: string[] = [];

let clingo: Clingo | undefined;
let respond: Respond;
let lines: string[] = [];
let input = Buffer.alloc(0);
let consumed = Infinity;

function nextByte(): number | null {
  if (consumed > input.length) [input, lines, consumed] = [Buffer.from(respond(lines)), [], 0];
  return input[consumed++] ?? null;
}

/** The package's own wrapper keeps every line and offers no input. */
function load(): Promise<Clingo> {
  const create = requireLazily("clingo-wasm/src/clingo.js") as (hooks: object) => Promise<Clingo>;
  return create({
    stdin: nextByte,
    print: (line: string) => lines.push(line),
    printErr: (line: string) => complaints.push(line),
  });
}

/** The script must end with printing "closed". Returns the lines that it printed after its last input. */
export async function runScript(script: string, options: string, responder: Respond): Promise<string[]> {
  clingo ??= await load();
  [respond, lines, consumed] = [responder, [], Infinity];
  const status = clingo.ccall("run", "number", ["string", "string"], [script, options]);
  if (!lines.includes("closed")) throw new Error(`clingo ended with status ${status}`);
  complaints.length = 0;
  return lines;
}
