/** The line to a server, encrypted and verified as libpq does it. pg's own way differs, so it gets the line ready made. */
import { X509Certificate } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { connect, isIP, type Socket } from "node:net";
import { join } from "node:path";
import { connect as connectSecurely, type ConnectionOptions, type SecureVersion } from "node:tls";
import { Unreadable } from "./driver.js";
import { usualFile, type Settings } from "./postgres-settings.js";

const TLS_REQUEST = 80877103;
const KEEPALIVE_SECONDS = 30;

/** The server or the settings allow no TLS. Some values of `sslmode` then go on without. */
export class NoEncryption extends Unreadable {}

/** One of the messages that come before a session: its length, and these words. */
export function greeting(...words: number[]): Buffer {
  const message = Buffer.alloc(4 + 4 * words.length);
  [message.length, ...words].forEach((word, at) => message.writeInt32BE(word, 4 * at));
  return message;
}

/** A file that is named must exist, though libpq would go on without some. */
function fileFor(named: string | undefined, usual: string): string | undefined {
  if (named && !existsSync(named)) throw new Unreadable(`there is no file ${named}`, "check the settings for TLS");
  return named ?? [usualFile(usual)].find(existsSync);
}

function revocations({ sslcrl, sslcrldir }: Settings): string[] | undefined {
  const hashed = sslcrldir ? readdirSync(sslcrldir).filter((name) => /\.r\d+$/.test(name)) : [];
  const single = sslcrldir && !sslcrl ? undefined : fileFor(sslcrl, "root.crl");
  if (!single && !sslcrldir) return undefined;
  const lists = [...(single ? [single] : []), ...hashed.map((name) => join(sslcrldir!, name))].flatMap(
    (path) => readFileSync(path, "latin1").match(/-----BEGIN X509 CRL-----[^]*?-----END X509 CRL-----/g) ?? [],
  );
  if (lists.length === 0) throw new Unreadable(`${single ?? sslcrldir} holds no revocation list in PEM`);
  return lists;
}

/** Where there is a root certificate, the server's is verified in every mode. */
function trust(settings: Settings): ConnectionOptions {
  const { sslrootcert, sslmode } = settings;
  const path = sslrootcert === "system" ? process.env.SSL_CERT_FILE : fileFor(sslrootcert, "root.crt");
  if (path || sslrootcert === "system")
    return { rejectUnauthorized: true, ca: path && readFileSync(path), crl: revocations(settings) };
  if (!sslmode.startsWith("verify")) return { rejectUnauthorized: false };
  throw new Unreadable(
    `sslmode=${sslmode} needs a root certificate, and there is no ${usualFile("root.crt")}`,
    "name one as sslrootcert, or trust the public authorities with sslrootcert=system",
  );
}

function identity({ sslcert, sslkey, sslpassword, sslcertmode }: Settings): ConnectionOptions {
  const certificate = sslcertmode === "disable" ? undefined : fileFor(sslcert, "postgresql.crt");
  if (!certificate) return {};
  const key = fileFor(sslkey ?? usualFile("postgresql.key"), "")!;
  const { mode, uid } = statSync(key);
  if (process.platform !== "win32" && mode & (uid === 0 ? 0o037 : 0o077))
    throw new Unreadable(`others have access to the private key ${key}`, "run chmod 600 on it");
  return { cert: readFileSync(certificate), key: readFileSync(key), passphrase: sslpassword };
}

/** Node's own test takes `db*.example.org` for a pattern, and finds no numeric address among names. */
function isFor(host: string, certificate: X509Certificate): boolean {
  if (!isIP(host)) return Boolean(certificate.checkHost(host, { partialWildcards: false }));
  const subject = certificate.subjectAltName?.includes("IP Address:") ? "never" : "always";
  return Boolean(certificate.checkIP(host) ?? certificate.checkHost(host, { subject, wildcards: false }));
}

function tlsOptions(settings: Settings): ConnectionOptions {
  const { sslmode, hostaddr, host = hostaddr ? undefined : "localhost" } = settings;
  if (sslmode === "verify-full" && !host) throw new Unreadable("sslmode=verify-full needs a host beside hostaddr");
  const version = (text?: string): SecureVersion | undefined => text?.replace(/^tlsv/i, "TLSv") as SecureVersion;
  return {
    ...trust(settings),
    ...identity(settings),
    minVersion: version(settings.ssl_min_protocol_version) ?? "TLSv1.2",
    maxVersion: version(settings.ssl_max_protocol_version),
    servername: host && !isIP(host) && settings.sslsni !== "0" ? host : undefined,
    ALPNProtocols: ["postgresql"],
    checkServerIdentity: (_, { raw }) =>
      sslmode !== "verify-full" || isFor(host!, new X509Certificate(raw))
        ? undefined
        : new Error(`the server's certificate is not for ${host}`),
  };
}

async function encrypted(socket: Socket, options: ConnectionOptions, isDirect: boolean): Promise<Socket> {
  if (!isDirect) {
    socket.write(greeting(TLS_REQUEST));
    const answer = await Promise.race([once(socket, "data"), once(socket, "end")]);
    // Whatever came with the S was not encrypted, and anyone may have written it.
    if (String(answer) !== "S") throw new Error("the server does not offer it");
  }
  const secure = connectSecurely({ ...options, socket }).on("error", () => undefined);
  await once(secure, "secureConnect");
  if (isDirect && secure.alpnProtocol !== "postgresql") throw new Error("the server does not take it directly");
  return secure;
}

/** `signal` ends the line, at whatever stage it is. */
export async function openSocket(settings: Settings, withTls: boolean, signal?: AbortSignal): Promise<Socket> {
  const { socket: path, hostaddr, host = "localhost", port, keepalives = 1, keepalives_idle } = settings;
  const options = withTls ? tlsOptions(settings) : undefined;
  const socket = (path ? connect(path) : connect(Number(port), hostaddr ?? host)).on("error", () => undefined);
  signal?.addEventListener("abort", () => socket.destroy(new Error("the time is up")));
  await once(socket, "connect");
  socket.setKeepAlive(Number(keepalives) !== 0, 1000 * Math.max(0, Number(keepalives_idle ?? KEEPALIVE_SECONDS)));
  if (!options) return socket;
  return encrypted(socket, options, settings.sslnegotiation === "direct").catch(
    (error: Error & { reason?: string }) => {
      socket.destroy();
      throw new NoEncryption(`TLS failed: ${error.reason ?? error.message}`, "check sslmode and sslrootcert");
    },
  );
}
