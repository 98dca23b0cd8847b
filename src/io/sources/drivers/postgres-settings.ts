/** Reads an address and the PG* variables as psql does. pg differs from it on encryption, and ignores some of them. */
import { existsSync, readFileSync } from "node:fs";
import { userInfo } from "node:os";
import type { ConnectionOptions } from "node:tls";
import type { ClientConfig } from "pg";
import { parseAddress } from "../address.js";
import { Unreadable } from "./driver.js";

const VARIABLES = {
  host: "PGHOST",
  hostaddr: "PGHOSTADDR",
  port: "PGPORT",
  dbname: "PGDATABASE",
  user: "PGUSER",
  password: "PGPASSWORD",
  options: "PGOPTIONS",
  application_name: "PGAPPNAME",
  connect_timeout: "PGCONNECT_TIMEOUT",
  sslmode: "PGSSLMODE",
  sslrootcert: "PGSSLROOTCERT",
  sslcert: "PGSSLCERT",
  sslkey: "PGSSLKEY",
  sslpassword: "PGSSLPASSWORD",
  channel_binding: "PGCHANNELBINDING",
  service: "PGSERVICE",
};

/** Where psql looks without a host. Failing these, it is localhost. */
const SOCKET_FOLDERS = ["/var/run/postgresql", "/tmp"];

type Settings = Partial<Record<keyof typeof VARIABLES, string>>;

/** False is a plain connection. */
function encryptions(settings: Settings): (ConnectionOptions | false)[] {
  const { sslrootcert, sslcert, sslkey, sslpassword: passphrase } = settings;
  const { sslmode = sslrootcert === "system" ? "verify-full" : "prefer" } = settings;
  if (sslmode === "disable") return [false];
  const [ca, cert, key] = [sslrootcert === "system" ? undefined : sslrootcert, sslcert, sslkey].map(
    (path) => path && readFileSync(path),
  );
  const full = { ca, cert, key, passphrase };
  const anyName = { ...full, checkServerIdentity: () => undefined };
  const required = { ...anyName, rejectUnauthorized: Boolean(ca) };
  const modes: Record<string, (ConnectionOptions | false)[]> = {
    allow: [false, required],
    prefer: [required, false],
    require: [required],
    "verify-ca": [ca ? anyName : full],
    "verify-full": [full],
  };
  if (!Object.hasOwn(modes, sslmode))
    throw new Unreadable(`${sslmode} is no sslmode`, `choose from disable, ${Object.keys(modes).join(", ")}`);
  return modes[sslmode];
}

/** The ways to connect, in the order to try them. */
export function attemptsFor(address: string): ClientConfig[] {
  const given = parseAddress(address);
  const settings: Settings = Object.fromEntries(
    Object.entries(VARIABLES).map(([name, variable]) => [name, given.get(name) || process.env[variable] || undefined]),
  );
  // Going on without it could reach another database than the one that was meant.
  if (settings.service) throw new Unreadable("service files are not read", "put the settings in the address");
  const { port = "5432" } = settings;
  const host =
    settings.hostaddr ?? settings.host ?? SOCKET_FOLDERS.find((folder) => existsSync(`${folder}/.s.PGSQL.${port}`));
  const config: ClientConfig = {
    host,
    port: Number(port),
    database: settings.dbname,
    user: settings.user ?? userInfo().username,
    password: settings.password,
    options: settings.options,
    application_name: settings.application_name ?? "whydl",
    connectionTimeoutMillis: 1000 * Number(settings.connect_timeout ?? 0),
    enableChannelBinding: settings.channel_binding !== "disable",
    keepAlive: true,
    keepAliveInitialDelayMillis: 30_000,
  };
  return (host?.startsWith("/") ? [false] : encryptions(settings)).map((ssl) => ({ ...config, ssl }));
}
