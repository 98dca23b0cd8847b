import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import pg from "pg";
import { afterAll, beforeAll, expect, it, onTestFinished, vi } from "vitest";
import { Postgres } from "../../../bench/postgres.js";
import { withoutPasswords } from "../../../src/base/diagnostics/passwords.js";
import { Random } from "../../../src/base/random.js";
import { logIn } from "../../../src/io/sources/drivers/postgres-login.js";
import { PARAMETERS, settingsFor } from "../../../src/io/sources/drivers/postgres-settings.js";
import { pick } from "../../support/declared.js";
import { describePostgres } from "../../support/postgres.js";
import { CLI, longTest, seeds, whydl } from "../../support/run.js";

it.each([
  ["postgresql://ann:p@ss/w:d@host/db", "postgresql://ann:***@host/db"],
  [
    'from "postgres://h:5432/db?password=x y&sslmode=require".',
    'from "postgres://h:5432/db?password=***&sslmode=require".',
  ],
  ["postgresql://ann:secret", "postgresql://ann:***"],
  ["postgresql+psycopg2://ann:secret@host/db", "postgresql+psycopg2://ann:***@host/db"],
  ["cannot read rules/mysql:/ann:s/cret@host/db", "cannot read rules/mysql:/ann:***@host/db"],
  ["jdbc:sqlserver://host;user=ann;password=secret", "jdbc:sqlserver://host;user=ann;password=***"],
  ["host=db password='a \\' b' user=ann", "host=db password=*** user=ann"],
  ...["postgresql://ann@host:5432/db", "https://host:8080/@ann", "WHERE password = 'x'"].map((text) => [text, text]),
])("hides the password in %s", (text, hidden) => expect(withoutPasswords(text)).toBe(hidden));

it.each([
  ["?sslMode=require", {}, /unknown parameter, sslMode/],
  ["?password=a&rest=b", {}, /unknown parameter$/],
  ["?sslmode=", {}, /sslmode cannot be ""/],
  ["?ssl=false", {}, /unknown parameter/],
  ["?sslrootcert=system&sslmode=require", {}, /too weak/],
  ["?sslnegotiation=direct", {}, /too weak/],
  ["?require_auth=md5,!none", {}, /require_auth cannot be/],
  ["?host=/run&requirepeer=postgres", {}, /requirepeer is not supported/],
  ["", { PGGSSENCMODE: "require" }, /PGGSSENCMODE cannot be/],
  ["", { PGSSLCERTMODE: "require" }, /PGSSLCERTMODE cannot be/],
  ["", { PGSSLMODE: "" }, /PGSSLMODE cannot be ""/],
  ["", { PGSERVICE: "firm" }, /PGSERVICE is not supported/],
  ["", { PGHOST: "a,b" }, /PGHOST cannot be/],
])("refuses %s %o", (rest, env, message) => expect(() => settingsFor(`postgresql://${rest}`, env)).toThrow(message));

async function listening(server = createServer()) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { server, port: (server.address() as AddressInfo).port };
}

it("sends no password by a method that require_auth forbids, and gives up in time", async () => {
  let heard = "";
  const askInClear = Buffer.from([82, 0, 0, 0, 8, 0, 0, 0, 3]);
  const { server, port } = await listening(
    createServer((socket) =>
      socket
        .on("error", () => undefined)
        .on("data", (data) => {
          heard += data;
          if (data.includes("asked")) socket.write(askInClear);
        }),
    ),
  );
  onTestFinished(() => void server.close());
  const attempt = (user: string, rest: string) =>
    logIn(pg, settingsFor(`postgresql://${user}:s3cret@127.0.0.1:${port}/db?sslmode=disable&${rest}`, {}));
  await expect(attempt("asked", "require_auth=scram-sha-256")).rejects.toThrow(/method is password/);
  await expect(attempt("asked", "channel_binding=require")).rejects.toThrow(/channel_binding/);
  await expect(attempt("ignored", "connect_timeout=1")).rejects.toThrow(/connect_timeout/);
  expect(heard).not.toContain("s3cret");
});

describePostgres("a server with TLS", () => {
  const folder = mkdtempSync(join(tmpdir(), "whydl-tls-"));
  const file = (name: string) => join(folder, name);
  let server: Postgres;

  beforeAll(async () => {
    const openssl = (words: string) => execFileSync("openssl", words.split(" "), { cwd: folder, stdio: "ignore" });
    const certify = (name: string, subject: string, more = "") =>
      openssl(
        `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout ${name}.key -out ${name}.crt -subj /CN=${subject}${more}`,
      );
    for (const name of ["root", "other"]) certify(name, name);
    certify("server", "server", " -CA root.crt -CAkey root.key -addext subjectAltName=DNS:localhost");
    certify("client", "certified", " -CA root.crt -CAkey root.key");
    writeFileSync(
      file("ca.cnf"),
      "[ca]\ndefault_ca = own\n[own]\ndatabase = index\ndefault_md = sha256\ndefault_crl_days = 9\ncertificate = root.crt\nprivate_key = root.key",
    );
    writeFileSync(file("index"), "");
    openssl("ca -config ca.cnf -gencrl -out empty.crl");
    openssl("ca -config ca.cnf -revoke server.crt");
    openssl("ca -config ca.cnf -gencrl -out revoked.crl");
    const place = (from: string, to: string, mode = 0o600) => {
      mkdirSync(join(file(to), ".."), { recursive: true });
      copyFileSync(file(from), file(to));
      chmodSync(file(to), mode);
    };
    writeFileSync(file("pass"), "# x\nother:*:*:*:no\n*:*:postgres:scram:s\\:cret\n", { mode: 0o600 });
    place("pass", "open-pass", 0o644);
    place("client.key", "open.key", 0o644);
    place("revoked.crl", "revoked/1.r0");
    place("root.crt", "trusting/.postgresql/root.crt");
    place("pass", "trusting/.pgpass");
    place("client.crt", "trusting/.postgresql/postgresql.crt");
    place("client.key", "trusting/.postgresql/postgresql.key");
    place("other.crt", "wary/.postgresql/root.crt");
    const { server: probe, port } = await listening();
    await once(probe.close(), "close");
    const text = (name: string) => readFileSync(file(name), "utf8");
    server = new Postgres({
      port,
      access: [
        "hostssl all plain all reject",
        "hostnossl all secure all reject",
        "hostssl all certified all cert",
        "host all scram all scram-sha-256",
        "host all plain,secure,tester all trust",
      ],
      files: { ssl_cert_file: text("server.crt"), ssl_key_file: text("server.key"), ssl_ca_file: text("root.crt") },
    });
    server.run(
      `CREATE USER plain; CREATE USER secure; CREATE USER certified; CREATE USER scram PASSWORD 's:cret';
       CREATE VIEW conn AS SELECT ssl, version, current_setting('application_name') AS name FROM pg_stat_ssl WHERE pid = pg_backend_pid();
       CREATE VIEW slow AS SELECT 1 AS a FROM pg_sleep(200); GRANT SELECT ON conn TO public`,
    );
  });
  afterAll(() => {
    server?.stop();
    rmSync(folder, { recursive: true });
  });

  /** Whether psql and whydl connect, and with what encryption. Every name and address is of the test's own server. */
  async function outcomes(user: string, host: string, parameters: string[], variables: Record<string, string>) {
    const address = `postgresql://${user}@${host}:${server.port}/postgres?${parameters.join("&")}`.replace(/\?$/, "");
    const env = { HOME: file("nobody"), ...variables };
    const query = "SELECT concat(ssl, ' ', version) AS own FROM conn";
    const theirs = server.psql(query, address, [], env).stdout.trim() || "refused";
    vi.stubEnv("HOME", env.HOME);
    let ours: string;
    try {
      const [client] = await logIn(pg, settingsFor(address, env));
      ours = (await client.query(query)).rows[0].own.trim();
      await client.end();
    } catch {
      ours = "refused";
    }
    vi.unstubAllEnvs();
    return { theirs, ours, what: `${address} ${JSON.stringify(env)}` };
  }

  const CHOICES = (): Partial<Record<keyof typeof PARAMETERS | "ssl" | "requiressl", string[]>> => ({
    sslmode: [
      "disable",
      "allow",
      "prefer",
      "require",
      "require",
      "verify-ca",
      "verify-ca",
      "verify-full",
      "verify-full",
      "on",
    ],
    ssl: ["true"],
    requiressl: ["1", "0"],
    hostaddr: ["127.0.0.1"],
    sslrootcert: [file("root.crt"), file("root.crt"), file("other.crt")],
    sslcrl: [file("empty.crl"), file("revoked.crl")],
    channel_binding: ["disable", "prefer", "require"],
    password: ["s:cret", "s:cret", "wrong"],
    passfile: [file("pass"), file("open-pass")],
    ssl_max_protocol_version: ["TLSv1.2", "tlsv1.3"],
    ssl_min_protocol_version: ["TLSv1.2", "TLSv2"],
    target_session_attrs: ["any", "read-write", "read-only", "primary", "standby", "prefer-standby"],
    gssencmode: ["disable", "prefer"],
    sslsni: ["0", "1"],
  });

  it.each(seeds(8, 1))("is reached exactly when psql reaches it, and as securely, with seed %i", async (seed) => {
    const random = new Random(seed);
    for (let round = 0; round < 20; round++) {
      const parameters: string[] = [];
      const env: Record<string, string> = {
        HOME: file(pick(random, ["nobody", "nobody", "trusting", "trusting", "wary"])),
      };
      for (const [name, values] of Object.entries(CHOICES())) {
        if (random.below(7) >= (["sslmode", "password"].includes(name) ? 5 : 1)) continue;
        const variable =
          name === "requiressl"
            ? "PGREQUIRESSL"
            : (PARAMETERS as Record<string, { variable?: string }>)[name]?.variable;
        if (variable && random.below(2) === 0) env[variable] = pick(random, values);
        else parameters.splice(random.below(parameters.length + 1), 0, `${name}=${pick(random, values)}`);
      }
      const user = pick(random, ["tester", "plain", "secure", "scram", "scram", "certified"]);
      const { ours, theirs, what } = await outcomes(
        user,
        pick(random, ["localhost", "localhost", "127.0.0.1"]),
        parameters,
        env,
      );
      expect(ours, what).toBe(theirs);
    }
  });

  longTest.each([
    ["plain", "127.0.0.1", "ssl=true", false],
    ["plain", "127.0.0.1", "sslMode=require", false],
    ["tester", "127.0.0.1", "channel_binding=require&sslmode=disable", false],
    ["scram", "localhost", "channel_binding=require&password=s:cret", true],
    ["tester", "localhost", "hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=@root.crt", true],
    ["tester", "", "hostaddr=127.0.0.1&sslmode=verify-full&sslrootcert=@root.crt", false],
    ["tester", "localhost", "sslmode=verify-ca&sslrootcert=@root.crt&sslcrldir=@revoked", false],
    ["scram", "127.0.0.1", "passfile=@pass", true],
    ["certified", "localhost", "sslcert=@client.crt&sslkey=@client.key", true],
    ["certified", "localhost", "sslcert=@client.crt&sslkey=@open.key", false],
  ])("takes %s at %s with %s as psql does", async (user, host, parameters, connects) => {
    const { ours, theirs } = await outcomes(user, host, [parameters.replaceAll("@", `${folder}/`)], {});
    expect([ours, ours !== "refused"]).toEqual([theirs, connects]);
  });

  longTest("is read through the driver, by the usual root certificate, and a query on it is cancelled", async () => {
    const db = `postgresql://tester@localhost:${server.port}/postgres?sslmode=verify-full`;
    const env = (home: string) => ({
      HOME: file(home),
      PGAPPNAME: "own",
      PGREPLICATION: "true",
      NODE_TLS_REJECT_UNAUTHORIZED: "0",
    });
    const query = (home: string) =>
      whydl(["query", "--db", db, "--query", "conn(S, _, N)", "--format", "jsonl"], ".", env(home));
    expect(query("trusting").stdout).toMatch(/conn\(true,.*,own\)/);
    expect(query("wary")).toMatchObject({ status: 2, stderr: expect.stringContaining("TLS failed") });

    const child = spawn(process.execPath, [CLI, "query", "--db", db, "--query", "slow(1)"], { env: env("trusting") });
    onTestFinished(() => void child.kill());
    const sleepers = (count: number) =>
      vi.waitFor(
        () => expect(server.run("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).toHaveLength(count),
        { timeout: 60_000, interval: 200 },
      );
    await sleepers(1);
    child.kill("SIGINT");
    await sleepers(0);
  });
});
