/** A throwaway PostgreSQL server for tests and benchmarks. It listens only on a socket in its own temporary folder. */
import { execFileSync, spawnSync } from "node:child_process";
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

/** Whatever the developer's own variables point at must stay out of reach. */
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("PG")));
const PORT = "54329";

export class Postgres {
  readonly folder = mkdtempSync(join(tmpdir(), "whydl-pg-"));
  readonly port = PORT;
  private readonly data = join(this.folder, "data");

  /** The user `guarded` must give a password. */
  constructor() {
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
    this.asOwner(
      "sh",
      "-c",
      `printf 'local all guarded scram-sha-256\\nlocal all all trust\\n' >"$0/pg_hba.conf"`,
      this.data,
    );
    const options = [`listen_addresses=''`, `unix_socket_directories='${this.folder}'`, `port=${PORT}`, "fsync=off"];
    const log = join(this.folder, "log");
    this.asOwner(join(BIN!, "pg_ctl"), "start", "-w", "-D", this.data, "-l", log, "-o", `-c ${options.join(" -c ")}`);
  }

  address(user = "tester"): string {
    return `postgresql://${user}@/postgres?host=${this.folder}&port=${PORT}`;
  }

  /** Runs a script in psql, and gives the lines that it prints. */
  run(script: string): string[] {
    const args = ["-XqAt", "-v", "ON_ERROR_STOP=1", "-d", `${this.address()}&client_encoding=UTF8`];
    const { status, stdout, stderr } = spawnSync(join(BIN!, "psql"), args, {
      input: script,
      encoding: "utf8",
      env,
      maxBuffer: 2 ** 28,
    });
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
