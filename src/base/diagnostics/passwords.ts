/** From the colon after the user's name to the last @, since people leave an @ or a / in a password unescaped. */
const IN_ADDRESS = /(?<=postgres(?:ql)?:\/\/[^\s:/]{0,200}:)(?:[^"\r\n]*(?=@)|(?!\d*(?:[/?"'\s]|$))[^\s"/]+)/gi;
const AS_PARAMETER = /(?<=postgres(?:ql)?:\/\/[^"\r\n]{0,2000}[?&](?:ssl)?password=)[^&"\r\n]*/gi;

/** Hides the passwords of PostgreSQL addresses. Whatever quotes the user's words goes through here. */
export function withoutPasswords(text: string): string {
  return /postgres(?:ql)?:\/\//i.test(text) ? text.replace(AS_PARAMETER, "***").replace(IN_ADDRESS, "***") : text;
}
