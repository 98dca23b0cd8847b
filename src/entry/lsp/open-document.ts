/** A document while it is open: its latest analysis, its tables' surveys, and the databases that it may read. */
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { analyse, type Analysis } from "./analysis.js";
import { Surveys } from "./surveys.js";
import { isDatabase, stampOf, Tables } from "./tables.js";

/** Keys that come faster than this are checked together. Opening a file, and the end of a survey, wait for nothing. */
const PAUSE_MILLISECONDS = 15;

function folderOf(uri: string): string | undefined {
  try {
    return dirname(fileURLToPath(uri));
  } catch {
    return undefined;
  }
}

export class OpenDocument {
  private readonly surveys = new Surveys(() => this.changed(0));
  private readonly allowed = new Set<string>();
  private latest?: Analysis;
  private timer?: NodeJS.Timeout;

  /** `text` is updated in place. `publish` is called soon after each change. */
  constructor(
    readonly text: TextDocument,
    private readonly publish: (document: OpenDocument) => void,
  ) {}

  get analysis(): Analysis {
    if (this.latest?.tables.some(({ input, stamp }) => stampOf(input.path!) !== stamp)) this.changed();
    const folder = folderOf(this.text.uri);
    return (this.latest ??= analyse(
      this.text.getText(),
      folder,
      new Tables(this.surveys, this.allowed, folder ?? "."),
    ));
  }

  changed(pause = this.timer ? PAUSE_MILLISECONDS : 0): void {
    this.latest = undefined;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.publish(this), pause);
  }

  /** A file that could not be read is tried again, since the rules can bear on how it is read. */
  saved(): void {
    this.surveys.dropWhere((path, result) => result !== undefined && !result.shape && !isDatabase(path));
    this.changed();
  }

  /** Lets the document read the database that holds this predicate, or read it again. */
  readDatabase(predicate: unknown): void {
    const path = this.analysis.tables.find(({ input }) => input.name === predicate)?.input.path;
    if (path === undefined) return;
    this.allowed.add(path);
    this.surveys.dropWhere((other) => other === path);
    this.changed();
  }

  close(): void {
    clearTimeout(this.timer);
    this.surveys.dropWhere(() => true);
  }
}
