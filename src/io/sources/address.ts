/** PostgreSQL's addresses: `postgresql://user:password@host:port/dbname?name=value`, with every part optional. */
import { refusal } from "../../base/diagnostics/problems.js";

const ADDRESS =
  /^postgres(?:ql)?:\/\/(?:(?<user>[^:/?]*)(?::(?<password>[^/]*))?@)?(?:\[(?<ipv6>[^\]]*)\]|(?<host>[^:/?@,]*))(?::(?<port>\d*))?(?:\/(?<dbname>[^?@]*))?(?:\?(?<rest>.*))?$/is;

export function isAddress(text: string): boolean {
  return /^postgres(?:ql)?:\/\//i.test(text);
}

const SECRET = /password|secret|^scram_/i;

/** libpq reads these two as `sslmode` where they stand, so that a later `sslmode` wins. */
function unaliased([name, value]: string[]): [string, string] {
  if (name === "requiressl") return ["sslmode", value.startsWith("1") ? "require" : "prefer"];
  return name === "ssl" && value === "true" ? ["sslmode", "require"] : [name, value];
}

/** By libpq's names. An address that is not understood is never quoted, since any part of it may be the password. */
export function parseAddress(address: string): Map<string, string> {
  try {
    const { ipv6, rest, ...parts } = ADDRESS.exec(address)!.groups as Partial<Record<string, string>>;
    const parameters = (rest?.split("&") ?? []).filter(Boolean).map((pair) => /^(\w+)=(.*)$/s.exec(pair)!.slice(1));
    const given = Object.entries({ ...parts, host: ipv6 ?? parts.host }).filter(([, value]) => value) as string[][];
    return new Map([...given, ...parameters].map((pair) => unaliased(pair.map(decodeURIComponent))));
  } catch {
    throw refusal(
      "the database's address is not understood",
      "write it like postgresql://user@host:5432/name, with one host, and escape a / or a % in a password as %2F or %25",
    );
  }
}

/** The same database, with nothing that lets anyone into it. */
export function publicAddress(address: string): string {
  const shown = [...parseAddress(address)].filter(([name]) => !SECRET.test(name));
  return `postgresql://?${shown.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&")}`;
}

/** For messages: it says which database is meant, and holds no secret. */
export function labelOf(address: string): string {
  const given = parseAddress(address);
  const name = given.get("dbname") ?? process.env.PGDATABASE;
  const host = given.get("host") ?? process.env.PGHOST;
  return `the PostgreSQL database${name ? ` ${name}` : ""}${host ? ` at ${host}` : ""}`;
}
