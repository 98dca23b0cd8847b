/** Logs in, by the methods and to the kind of server that the settings allow. */
import type { EventEmitter } from "node:events";
import { readFileSync, statSync } from "node:fs";
import type { Socket } from "node:net";
import type Pg from "pg";
import { Unreadable } from "./driver.js";
import { SOCKET_FOLDERS, usualFile, type Settings } from "./postgres-settings.js";
import { NoEncryption, openSocket } from "./postgres-socket.js";

/** pg's events, and what `require_auth` calls them. */
const METHODS = {
  authenticationCleartextPassword: "password",
  authenticationMD5Password: "md5",
  authenticationSASL: "scram-sha-256",
};

/** Whether to use TLS, for each attempt in turn. Any other `sslmode` has one attempt, with it. */
const ATTEMPTS: Partial<Record<string, boolean[]>> = { disable: [false], allow: [false, true], prefer: [true, false] };

const NO_ENTRY_IN_HBA = "28000";

const SESSION_TESTS: Partial<Record<string, string>> = {
  "read-write": "NOT current_setting('transaction_read_only')::bool",
  "read-only": "current_setting('transaction_read_only')::bool",
  primary: "NOT pg_is_in_recovery()",
  standby: "pg_is_in_recovery()",
};

/** The settings forbid what the server asks for, so no other attempt is made. */
class Forbidden extends Unreadable {}

function passwordFor(settings: Settings): string {
  if (settings.password) return settings.password;
  const { passfile = usualFile(".pgpass"), hostaddr, host = hostaddr ?? "localhost", port, dbname, user } = settings;
  const stats = statSync(passfile, { throwIfNoEntry: false });
  const isExposed = stats && process.platform !== "win32" && (stats.mode & 0o077) !== 0;
  const wanted = [host === SOCKET_FOLDERS[0] ? "localhost" : host, port, dbname, user];
  const unescaped = (field: string): string => field.replace(/\\(.)/g, "$1");
  for (const line of stats?.isFile() && !isExposed ? readFileSync(passfile, "utf8").split(/\r?\n/) : []) {
    const fields = [...line.matchAll(/((?:\\.?|[^\\:])*)(?::|$)/g)].map(([, field]) => field);
    const matches = wanted.every((own, at) => fields[at] === "*" || unescaped(fields[at] ?? "") === own);
    if (matches && fields[4] && !line.startsWith("#")) return unescaped(fields[4]);
  }
  throw new Unreadable(
    "the server asks for a password",
    isExposed ? `${passfile} is not read while others have access to it` : "set PGPASSWORD, or use a password file",
  );
}

function objectionTo(method: string, isBound: boolean, settings: Settings): Forbidden | undefined {
  const { require_auth: listed, channel_binding } = settings;
  if (channel_binding === "require" && !isBound)
    return new Forbidden("channel_binding=require, but the server logs in without it", "it takes TLS and SCRAM");
  if (listed && listed.replaceAll("!", "").split(",").includes(method) === listed.startsWith("!"))
    return new Forbidden(`require_auth=${listed}, but the server's method is ${method}`);
  return undefined;
}

async function logInOver(socket: Socket, withTls: boolean, pg: typeof Pg, settings: Settings): Promise<Pg.Client> {
  const mayBind = withTls && settings.channel_binding !== "disable";
  const client = new pg.Client({
    stream: () => Object.assign(socket, { connect: () => process.nextTick(() => socket.emit("connect")) }),
    ssl: false,
    user: settings.user,
    database: settings.dbname,
    password: () => passwordFor(settings),
    options: settings.options,
    application_name: settings.application_name ?? settings.fallback_application_name ?? "whydl",
    enableChannelBinding: mayBind,
  });
  // A failure also reaches the query that is running, or the next one.
  client.on("error", () => undefined);
  const messages = (client as Pg.Client & { connection: EventEmitter }).connection;
  let [isAsked, awaitsProof] = [false, false];
  // These listen before pg does, so the line is cut before it could send a password.
  for (const [event, method] of Object.entries(METHODS))
    messages.on(event, ({ mechanisms }: { mechanisms?: string[] }) => {
      const isBound = mayBind && Boolean(mechanisms?.includes("SCRAM-SHA-256-PLUS"));
      const objection = isAsked
        ? new Forbidden("the server asks twice to log in")
        : objectionTo(method, isBound, settings);
      if (objection) socket.destroy(objection);
      [isAsked, awaitsProof] = [true, mechanisms !== undefined];
    });
  messages.on("authenticationSASLFinal", () => (awaitsProof = false));
  await client.connect();
  if (socket.errored) throw socket.errored;
  if (awaitsProof) throw new Forbidden("the server did not prove that it knows the password");
  const objection = isAsked ? undefined : objectionTo("none", false, settings);
  if (objection) throw objection;
  const test = SESSION_TESTS[settings.target_session_attrs ?? ""];
  if (test && (await client.query(`SELECT WHERE ${test}`)).rowCount === 0)
    throw new Forbidden(`the server is not ${settings.target_session_attrs}, as target_session_attrs demands`);
  return client;
}

/** Also says whether the line is encrypted. */
export async function logIn(pg: typeof Pg, settings: Settings): Promise<[Pg.Client, boolean]> {
  const seconds = Number(settings.connect_timeout ?? 0);
  const deadline = new AbortController();
  const timer = seconds > 0 ? setTimeout(() => deadline.abort(), Math.min(1000 * seconds, 2 ** 31 - 1)) : undefined;
  const failures: NodeJS.ErrnoException[] = [];
  for (const withTls of settings.socket ? [false] : (ATTEMPTS[settings.sslmode] ?? [true])) {
    let socket: Socket | undefined;
    try {
      socket = await openSocket(settings, withTls, deadline.signal);
      const client = await logInOver(socket, withTls, pg, settings);
      clearTimeout(timer);
      return [client, withTls];
    } catch (error) {
      socket?.destroy();
      failures.push(error as Error);
      if (deadline.signal.aborted) throw new Unreadable(`it did not answer within connect_timeout, ${seconds} s`);
      if (!(error instanceof NoEncryption) && failures.at(-1)!.code !== NO_ENTRY_IN_HBA) break;
    }
  }
  clearTimeout(timer);
  const reasons = failures.map(({ message, code }) => message || String(code));
  const hint = "check the address and the PG* variables, and that the server is running";
  const last = failures.at(-1);
  const told = reasons.filter((reason, at) => at === reasons.length - 1 || !reason.endsWith("does not offer it"));
  throw new Unreadable([...new Set(told)].join("; then: "), last instanceof Unreadable ? last.hint : hint);
}
