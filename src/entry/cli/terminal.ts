/** Standard output and standard error, written synchronously so that a slow reader slows a list instead of filling memory. */
import { writeSync } from "node:fs";
import type { Diagnostic } from "../../base/diagnostics/error.js";
import { renderDiagnostic } from "../../present/output/diagnostics.js";
import { clip, harmless, wrap, type Screen } from "../../present/text/text.js";
import { cannotWrite } from "../../present/write/files.js";

/** What the main thread hands over. */
export interface Launch {
  args: string[];
  /** In the time of `Date.now()`. */
  started: number;
  interrupt: Int32Array;
  /** Of standard output and standard error, where they are terminals. */
  columns: (number | undefined)[];
}

/** The reader has gone, as with `| head`. */
export class OutputClosed extends Error {}

/** In characters. It is the capacity of a pipe on Linux. */
const BUFFERED = 1 << 16;
/** In milliseconds, so that a quick run shows none. After a slow status, the wait is `backOff` times what it took. */
const PROGRESS = { after: 1000, every: 200, backOff: 20 };
const pause = new Int32Array(new SharedArrayBuffer(4));

function writeAll(descriptor: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EAGAIN") Atomics.wait(pause, 0, 0, 1);
      else if (descriptor === 2) return;
      else throw code === "EPIPE" || code === "ECONNRESET" ? new OutputClosed() : cannotWrite("standard output", error);
    }
  }
}

function screenOf(columns: number | undefined): Screen {
  const { COLUMNS, NO_COLOR, TERM } = process.env;
  return {
    width: Math.max(20, columns || Number(COLUMNS) || 120),
    colour: columns !== undefined && !NO_COLOR && TERM !== "dumb",
  };
}

export class Terminal {
  readonly screen: Screen;
  readonly errorScreen: Screen;
  private buffer = "";
  private nextProgress: number;
  private showsProgress = false;

  constructor(readonly launch: Launch) {
    [this.screen, this.errorScreen] = launch.columns.map(screenOf);
    this.nextProgress =
      launch.columns[1] === undefined || process.env.TERM === "dumb" ? Infinity : launch.started + PROGRESS.after;
  }

  readonly write = (text: string): void => {
    if ((this.buffer += text).length > BUFFERED) this.flush();
  };

  readonly print = (lines: Iterable<string>): void => {
    for (const line of lines) this.write(`${line}\n`);
  };

  flush(): void {
    const { buffer } = this;
    this.buffer = "";
    this.clearProgress();
    writeAll(1, buffer);
  }

  flushQuietly(): void {
    try {
      this.flush();
    } catch {
      // The buffer is empty now, and there is another failure to report.
    }
  }

  /** A message for people, on standard error. */
  note(text: string): void {
    this.noteLines(wrap(text, this.errorScreen));
  }

  readonly noteLines = (lines: string[]): void => {
    this.flush();
    writeAll(2, lines.map((line) => `${line}\n`).join(""));
  };

  readonly report = (problem: Diagnostic): void => this.noteLines([renderDiagnostic(problem, this.errorScreen)]);

  readonly progress = (status: () => string): void => {
    const now = Date.now();
    if (now < this.nextProgress) return;
    const line = harmless(`${Math.round((now - this.launch.started) / 1000)} s  ${status()}`);
    this.nextProgress = Date.now() + Math.max(PROGRESS.every, PROGRESS.backOff * (Date.now() - now));
    this.showsProgress = true;
    writeAll(2, `\r${clip(line, this.errorScreen.width - 1)}\x1b[K`);
  };

  private clearProgress(): void {
    if (this.showsProgress) writeAll(2, "\r\x1b[K");
    this.showsProgress = false;
  }
}
