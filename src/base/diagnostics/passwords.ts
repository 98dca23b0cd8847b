/** Passwords in whatever is shaped like an address, also one that whydl cannot connect to. */

/** A path that was joined with a folder has lost one of its slashes. */
const USER = String.raw`:\/\/?[^\s:/]{0,200}:`;

const PASSWORDS = [
  // As a parameter of an address.
  /(?<=:\/\/?[^"\r\n]{0,2000}[?&;](?:(?:ssl)?password|pwd|\w{1,20}_secret|scram_\w{6}_key)=)[^&"\r\n]*/gi,
  // From the colon after the user's name to the last @, since people leave an @ or a / in a password unescaped.
  new RegExp(
    String.raw`(?<=postgres(?:ql)?(?:\+\w{1,20})?${USER})(?:[^"\r\n]*(?=@)|(?!\d*(?:[/?"'\s]|$))[^\s"/]+)`,
    "gi",
  ),
  // Other addresses are common in data, where a port may be followed by a path with an @.
  new RegExp(String.raw`(?<=[a-z\d]{2}${USER})(?!\d+[/?])[^\s"]+(?=@)`, "gi"),
];

/** As in libpq's `host=db password='a b'`, and in ODBC's `Server=db;Pwd=secret`. */
const KEYWORDS = /\b(?:host|hostaddr|dbname|server|database)=|^user=/im;
const AFTER_KEYWORD = /(?<=(?:^|[\s;"'=])(?:(?:ssl)?password|pwd) ?= ?)(?:'(?:\\.|[^'\\\r\n])*'?|[^\s"]+)/gi;

/** Whatever quotes the user's words goes through here. */
export function withoutPasswords(text: string): string {
  const rest = KEYWORDS.test(text) ? text.replace(AFTER_KEYWORD, "***") : text;
  return rest.includes(":/") ? PASSWORDS.reduce((own, pattern) => own.replace(pattern, "***"), rest) : rest;
}
