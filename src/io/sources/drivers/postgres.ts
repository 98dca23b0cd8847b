import { once } from "node:events";
import type Pg from "pg";
import { SESSION } from "../dialects/postgres-session.js";
import { optionalPackage, typedCell, Unreadable, type Driver } from "./driver.js";
import { logIn } from "./postgres-login.js";
import { settingsFor, type Settings } from "./postgres-settings.js";
import { greeting, openSocket } from "./postgres-socket.js";

const CANCEL_REQUEST = 80877102;
const AS_TEXT = { getTypeParser: () => (text: string) => text } as Pg.CustomTypesConfig;

/** The server goes on with a query whose client has left. Only a request on a second connection stops it. */
async function cancel(client: Pg.Client, settings: Settings, withTls: boolean): Promise<void> {
  const { processID, secretKey } = client as Pg.Client & { processID: number; secretKey: number };
  const socket = await openSocket(settings, withTls);
  await once(socket.end(greeting(CANCEL_REQUEST, processID, secretKey)).resume(), "close");
}

export async function postgresDriver(address: string): Promise<Driver> {
  const pg = optionalPackage<typeof Pg>("pg");
  const settings = settingsFor(address, process.env);
  // pg would read some of them in its own way. This process serves one connection.
  for (const name of Object.keys(process.env)) if (name.startsWith("PG")) delete process.env[name];
  const [client, withTls] = await logIn(pg, settings);
  await client.query(`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${SESSION.join(" ")}`);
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
      if (isBusy) await cancel(client, settings, withTls).catch(() => undefined);
      await client.end();
    },
  };
}
