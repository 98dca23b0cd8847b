/** A throwaway PostgreSQL server for tests and benchmarks. It listens on a socket in its own temporary folder, and if asked on loopback. */
import { execFileSync, spawnSync, type SpawnSyncReturns } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

const DEBIAN = "/usr/lib/postgresql";
const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
const folders = [
  ...versions.map((version) => join(DEBIAN, version, "bin")),
  ...(process.env.PATH ?? "").split(delimiter),
];
const BIN = folders.find((folder) => ["initdb", "pg_ctl", "psql"].every((name) => existsSync(join(folder, name))));

export const hasPostgres = BIN !== undefined;
export const PSQL = join(BIN ?? "", "psql");

/** Whatever the developer's own variables point at must stay out of reach. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("PG")));
const PORT = "54329";

export interface Network {
  /** A free one. */
  port: number;
  /** Lines of pg_hba.conf. */
  access: string[];
  /** By setting, such as `ssl_cert_file`, the content of its file. */
  files: Record<string, string>;
}

export class Postgres {
  readonly folder = mkdtempSync(join(tmpdir(), "whydl-pg-"));
  readonly port: string;
  private readonly data = join(this.folder, "data");

  /** The user `guarded` must give a password. With a `network`, it also offers TLS on 127.0.0.1. */
  constructor(network?: Network) {
    this.port = String(network?.port ?? PORT);
    // The server refuses to run as root.
    if (process.getuid?.() === 0) execFileSync("chown", ["postgres", this.folder]);
    this.asOwner(
      join(BIN!, "initdb"),
      "-D",
      this.data,
      "-A",
      "trust",
      "-U",
      "tester",
      "-E",
      "UTF8",
      "--no-locale",
      "-N",
    );
    const access = ["local all guarded scram-sha-256", "local all all trust", ...(network?.access ?? [])];
    for (const [name, content] of Object.entries({ ...network?.files, "pg_hba.conf": access.join("\n") }))
      this.asOwner("sh", "-c", `umask 077; printf '%s\\n' "$1" >"$0"`, join(this.data, name), content);
    const options = [`unix_socket_directories='${this.folder}'`, `port=${this.port}`, "fsync=off"];
    if (!network) options.push("listen_addresses=''");
    else
      options.push(
        "listen_addresses=127.0.0.1",
        "ssl=on",
        ...Object.keys(network.files).map((name) => `${name}=${name}`),
      );
    const log = join(this.folder, "log");
    this.asOwner(join(BIN!, "pg_ctl"), "start", "-w", "-D", this.data, "-l", log, "-o", `-c ${options.join(" -c ")}`);
  }

  address(user = "tester", database = "postgres"): string {
    return `postgresql://${user}@/${database}?host=${this.folder}&port=${this.port}`;
  }

  /** It goes on after an error, unless `flags` say otherwise. */
  psql(script: string, address: string, flags: string[] = [], variables = {}): SpawnSyncReturns<string> {
    return spawnSync(PSQL, ["-XqAtw", ...flags, "-d", address], {
      input: script,
      encoding: "utf8",
      env: { ...env, ...variables },
      maxBuffer: 2 ** 28,
    });
  }

  /** Runs a script in psql, and gives the lines that it prints. */
  run(script: string, database?: string): string[] {
    const address = `${this.address("tester", database)}&client_encoding=UTF8`;
    const { status, stdout, stderr } = this.psql(script, address, ["-v", "ON_ERROR_STOP=1"]);
    if (status !== 0) throw new Error(stderr);
    return stdout.split("\n").filter(Boolean);
  }

  stop(): void {
    this.asOwner(join(BIN!, "pg_ctl"), "stop", "-D", this.data, "-m", "immediate");
    rmSync(this.folder, { recursive: true, force: true });
  }

  private asOwner(...command: string[]): void {
    const [program, ...args] = process.getuid?.() === 0 ? ["runuser", "-u", "postgres", "--", ...command] : command;
    execFileSync(program, args, { cwd: this.folder, env, stdio: ["ignore", "ignore", "pipe"] });
  }
}
