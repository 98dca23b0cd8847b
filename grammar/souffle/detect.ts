/** Tells a Soufflé program from one in our language, without reading either. */

const STRINGS_AND_COMMENTS = /"[^"\r\n]*"|\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))/g;
/** On a line of its own or after other code, but not in one of our % comments. */
const DECLARATION = /^(?:[^%\r\n]*[\s).{}])?\.(?:decl\s+[\w?]+\s*[(,]|init\s+[\w?]+\s*=|include\s+"")/m;
/** A program may leave every declaration to the files that it includes. clingo's #include ends with a full stop. */
const INCLUDE = /^[ \t]*#[ \t]*include[ \t]*""(?![ \t]*\.)/m;

export function isSouffle(text: string): boolean {
  if (!/\.decl|\.init|include/.test(text)) return false;
  const code = text.replace(STRINGS_AND_COMMENTS, (found) => (found[0] === '"' ? '""' : " "));
  const outsideOurBlocks = code.replace(/^[ \t]*%\*[^]*?\*%/gm, "");
  return DECLARATION.test(outsideOurBlocks) || INCLUDE.test(outsideOurBlocks);
}
