import { connect } from "node:net";
import type Pg from "pg";
import { optionalPackage, typedCell, Unreadable, type Driver } from "./driver.js";
import { attemptsFor } from "./postgres-settings.js";

/** Fixes how values are written, whatever the server's and the user's defaults are. */
const BEGIN = `BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET LOCAL client_encoding = 'UTF8'; SET LOCAL TimeZone = 'UTC'; SET LOCAL DateStyle = 'ISO, YMD';
  SET LOCAL IntervalStyle = 'postgres'; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = 'hex'`;

const CANCEL_REQUEST = 80877102;
const AS_TEXT = { getTypeParser: () => (text: string) => text } as Pg.CustomTypesConfig;

/** The server goes on with a query whose client has left. Only a request on a second connection stops it. */
function cancel(client: Pg.Client): Promise<void> {
  const { host, port, processID, secretKey } = client as Pg.Client & { processID: number; secretKey: number };
  const request = Buffer.alloc(16);
  [16, CANCEL_REQUEST, processID, secretKey].forEach((word, at) => request.writeInt32BE(word, 4 * at));
  const socket = host.startsWith("/") ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  return new Promise((resolve) =>
    socket
      .on("error", () => undefined)
      .on("close", () => resolve())
      .end(request)
      .resume(),
  );
}

async function connected({ Client }: typeof Pg, address: string): Promise<Pg.Client> {
  let refused: Error | undefined;
  for (const settings of attemptsFor(address)) {
    // A failure also reaches the query that is running, or the next one.
    const client = new Client(settings).on("error", () => undefined);
    try {
      await client.connect();
      return client;
    } catch (error) {
      refused = error as Error;
      if (!/SSL|pg_hba/.test(refused.message)) break;
    }
  }
  const { message, code } = refused as NodeJS.ErrnoException;
  throw new Unreadable(
    /password must be a/.test(message) ? "the server asks for a password" : message || String(code),
    "check the address and the PG* variables, and that the server is running",
  );
}

export async function postgresDriver(address: string): Promise<Driver> {
  const pg = optionalPackage<typeof Pg>("pg");
  const client = await connected(pg, address);
  await client.query(BEGIN);
  let isBusy = false;
  return {
    // A cursor would keep the server from working in parallel.
    query: (text, kinds, onRow) =>
      new Promise<void>((resolve, reject) => {
        isBusy = true;
        const query = new pg.Query({ text, rowMode: "array", types: AS_TEXT } as Pg.QueryConfig);
        query.on("row", (row: (string | null)[]) => void onRow(row.map((cell, at) => typedCell(cell, kinds[at]))));
        query.on("end", () => resolve());
        query.on("error", (error) => {
          if (error instanceof pg.DatabaseError && error.severity !== "FATAL")
            reject(new Unreadable(error.message, error.hint ?? error.detail));
          else reject(new Unreadable(`the connection was lost (${error.message})`, "try again"));
        });
        client.query(query);
      }).finally(() => (isBusy = false)),
    async close() {
      if (isBusy) await cancel(client);
      await client.end();
    },
  };
}
