/** Every parameter of libpq, up to PostgreSQL 18, from the address or its variable. Each is honoured or refused. */
import { existsSync } from "node:fs";
import { isIP } from "node:net";
import { homedir, userInfo } from "node:os";
import { join } from "node:path";
import { closest } from "../../../base/diagnostics/suggest.js";
import { parseAddress } from "../address.js";
import { Unreadable } from "./driver.js";

interface Parameter {
  variable?: string;
  /** The values that we can honour. Any other is refused. */
  takes?: string[] | RegExp;
}

const ONE = /^[^,]*$/;
const INTEGER = /^\s*[-+]?\d+\s*$/;
const TLS_VERSION = /^(?:TLSv1(?:\.[123])?)?$/i;
const METHOD = "(?:password|md5|gss|sspi|scram-sha-256|oauth|none)";
const UNSUPPORTED = [""];

export const PARAMETERS = {
  host: { variable: "PGHOST", takes: ONE },
  hostaddr: { variable: "PGHOSTADDR", takes: ONE },
  port: { variable: "PGPORT", takes: /^\s*\d*\s*$/ },
  dbname: { variable: "PGDATABASE" },
  user: { variable: "PGUSER" },
  password: { variable: "PGPASSWORD" },
  passfile: { variable: "PGPASSFILE" },
  require_auth: { variable: "PGREQUIREAUTH", takes: new RegExp(`^(?:(!?)${METHOD}(?:,\\1${METHOD})*)?$`) },
  channel_binding: { variable: "PGCHANNELBINDING", takes: ["disable", "prefer", "require"] },
  connect_timeout: { variable: "PGCONNECT_TIMEOUT", takes: INTEGER },
  options: { variable: "PGOPTIONS" },
  application_name: { variable: "PGAPPNAME" },
  fallback_application_name: {},
  keepalives: { takes: INTEGER },
  keepalives_idle: { takes: INTEGER },
  target_session_attrs: {
    variable: "PGTARGETSESSIONATTRS",
    takes: ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"],
  },
  sslmode: { variable: "PGSSLMODE", takes: ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] },
  sslnegotiation: { variable: "PGSSLNEGOTIATION", takes: ["postgres", "direct"] },
  sslcert: { variable: "PGSSLCERT" },
  sslkey: { variable: "PGSSLKEY" },
  sslpassword: { variable: "PGSSLPASSWORD" },
  sslcertmode: { variable: "PGSSLCERTMODE", takes: ["disable", "allow"] },
  sslrootcert: { variable: "PGSSLROOTCERT" },
  sslcrl: { variable: "PGSSLCRL" },
  sslcrldir: { variable: "PGSSLCRLDIR" },
  sslsni: { variable: "PGSSLSNI", takes: ["0", "1"] },
  ssl_min_protocol_version: { variable: "PGSSLMINPROTOCOLVERSION", takes: TLS_VERSION },
  ssl_max_protocol_version: { variable: "PGSSLMAXPROTOCOLVERSION", takes: TLS_VERSION },
  // It bears only on a Unix socket, and Node cannot ask who is behind one.
  requirepeer: { variable: "PGREQUIREPEER" },

  // These change nothing: we decode the text ourselves, there is one host, and no login goes through Kerberos.
  client_encoding: { variable: "PGCLIENTENCODING" },
  load_balance_hosts: { variable: "PGLOADBALANCEHOSTS", takes: ["disable", "random"] },
  krbsrvname: { variable: "PGKRBSRVNAME" },
  gsslib: { variable: "PGGSSLIB" },
  gssdelegation: { variable: "PGGSSDELEGATION", takes: ["0", "1"] },
  max_protocol_version: { variable: "PGMAXPROTOCOLVERSION", takes: ["3.0", "3.2", "latest"] },

  // Of these, we can honour only what asks for nothing.
  gssencmode: { variable: "PGGSSENCMODE", takes: ["disable", "prefer"] },
  min_protocol_version: { variable: "PGMINPROTOCOLVERSION", takes: ["3.0"] },
  sslcompression: { variable: "PGSSLCOMPRESSION", takes: ["0"] },
  replication: { takes: ["0", "false", "off", "no"] },
  keepalives_interval: { takes: ["0"] },
  keepalives_count: { takes: ["0"] },
  tcp_user_timeout: { takes: ["0"] },
  service: { variable: "PGSERVICE", takes: UNSUPPORTED },
  sslkeylogfile: { takes: UNSUPPORTED },
  scram_client_key: { takes: UNSUPPORTED },
  scram_server_key: { takes: UNSUPPORTED },
  oauth_issuer: { takes: UNSUPPORTED },
  oauth_client_id: { takes: UNSUPPORTED },
  oauth_client_secret: { takes: UNSUPPORTED },
  oauth_scope: { takes: UNSUPPORTED },
} satisfies Record<string, Parameter>;

/** libpq sends these variables as settings of the session. */
const SESSION_VARIABLES = { PGTZ: "TimeZone", PGDATESTYLE: "DateStyle", PGGEQO: "geqo" };

/** Where psql looks without a host. Failing these, it is localhost. */
export const SOCKET_FOLDERS = ["/var/run/postgresql", "/tmp"];

type Given = Partial<Record<keyof typeof PARAMETERS, string>>;

export interface Settings extends Given {
  port: string;
  user: string;
  dbname: string;
  sslmode: string;
  /** The path of a Unix socket, where the connection takes one. */
  socket?: string;
}

/** One of the files that libpq looks for when none is named. */
export function usualFile(name: string): string {
  const { APPDATA = "" } = process.env;
  if (process.platform === "win32") return join(APPDATA, "postgresql", name === ".pgpass" ? "pgpass.conf" : name);
  return name === ".pgpass" ? join(homedir(), name) : join(homedir(), ".postgresql", name);
}

function refuseUnknown(names: string[]): void {
  const unknown = names.find((name) => !Object.hasOwn(PARAMETERS, name));
  if (unknown === undefined) return;
  const near = closest(unknown, Object.keys(PARAMETERS));
  // What follows a password may be the rest of it.
  const isSafe = !names[names.indexOf(unknown) - 1]?.includes("password");
  throw new Unreadable(
    `its address has an unknown parameter${isSafe ? `, ${unknown}` : ""}`,
    near ? `did you mean ${near}?` : "the parameters are libpq's; escape an & in a value as %26",
  );
}

function givenBy(address: string, env: NodeJS.ProcessEnv): Given {
  const inAddress = parseAddress(address);
  refuseUnknown([...inAddress.keys()]);
  const entries = Object.entries<Parameter>(PARAMETERS).map(([name, { variable, takes }]) => {
    const inEnvironment = variable && env[variable];
    // An empty PGSSLMODE is more likely a slip than a wish for the default, and libpq refuses it too.
    const value = inAddress.get(name) ?? (Array.isArray(takes) ? inEnvironment : inEnvironment || undefined);
    if (value === undefined || !takes || (Array.isArray(takes) ? takes.includes(value) : takes.test(value)))
      return [name, value || undefined];
    const setting = inAddress.has(name) ? name : variable;
    if (takes === UNSUPPORTED) throw new Unreadable(`${setting} is not supported`, "connect without it");
    const hint = Array.isArray(takes) ? `whydl takes ${takes.join(", ")}` : takes === ONE ? "name one host" : undefined;
    throw new Unreadable(`${setting} cannot be "${value}"`, hint);
  });
  return Object.fromEntries(entries) as Given;
}

function socketOf({ host, hostaddr }: Given, port: string): string | undefined {
  const within = (folder: string): string => `${folder.replace(/^@/, "\0")}/.s.PGSQL.${port}`;
  if (hostaddr) return undefined;
  return host ? (/^[/@]/.test(host) ? within(host) : undefined) : SOCKET_FOLDERS.map(within).find(existsSync);
}

export function settingsFor(address: string, env: NodeJS.ProcessEnv): Settings {
  const given = givenBy(address, env);
  const { user = userInfo().username, dbname = user, hostaddr, sslrootcert } = given;
  const port = String(Number(given.port ?? 5432));
  const usual = env.PGREQUIRESSL?.startsWith("1") ? "require" : sslrootcert === "system" ? "verify-full" : "prefer";
  const { sslmode = usual } = given;
  const socket = socketOf(given, port);
  if (hostaddr && !isIP(hostaddr)) throw new Unreadable("hostaddr must be a numeric address", "give a name as host");
  if (given.requirepeer && (socket || !(given.host ?? hostaddr)))
    throw new Unreadable("requirepeer is not supported", "connect without it");
  if (sslrootcert === "system" && sslmode !== "verify-full")
    throw new Unreadable(`sslmode=${sslmode} is too weak for sslrootcert=system`, "use verify-full");
  if (given.sslnegotiation === "direct" && !/^(?:require|verify)/.test(sslmode))
    throw new Unreadable(`sslmode=${sslmode} is too weak for sslnegotiation=direct`, "use require or verify-full");
  const session = Object.entries(SESSION_VARIABLES).flatMap(([variable, name]) =>
    /^(?:default)?$/i.test(env[variable] ?? "") ? [] : `-c ${name}=${env[variable]!.replace(/[\s\\]/g, "\\$&")}`,
  );
  return { ...given, user, dbname, port, sslmode, socket, options: [given.options ?? [], session].flat().join(" ") };
}
