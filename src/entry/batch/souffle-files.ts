/** The files that a Soufflé program may read. They are found by pattern, so the list may be longer than what a run reads. */
import { readdirSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { isSouffle } from "../../../grammar/souffle/detect.js";

const MOST_INCLUDED = 1000;
const INCLUDE = /[#.]\s{0,100}include\s{0,100}"([^"\r\n]{1,4000})"/g;
/** A macro may give a file's name too. */
const FILE_NAME =
  /(?:\b(?:file)?name\s{0,100}=|#[ \t]{0,100}define[ \t]{1,100}\w{1,200})\s{0,100}(?:"([^"\r\n]{1,4000})"|(\w{1,200}))/g;

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

/** `textOf` gives an empty text for what it cannot read. `facts` is the folder of `--facts`. */
export function souffleFilesOf(file: string, textOf: (path: string) => string, facts = "."): string[] {
  if (!isSouffle(textOf(file))) return [];
  const from = (folder: string, path: string): string => resolve(isAbsolute(path) ? path : join(folder, path));
  const programs = new Set([resolve(file)]);
  const names = new Set(namesIn(facts).filter((name) => name.endsWith(".facts")));
  for (const program of programs) {
    const text = textOf(program);
    for (const [, path] of text.matchAll(INCLUDE))
      if (programs.size < MOST_INCLUDED) programs.add(from(dirname(program), path)).add(from(".", path));
    for (const [, quoted, bare] of text.matchAll(FILE_NAME)) names.add(quoted ?? bare).add(`${quoted ?? bare}.facts`);
  }
  return [...programs].slice(1).concat([...names].map((name) => from(facts, name)));
}
