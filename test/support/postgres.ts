import { afterAll, beforeAll, beforeEach, describe, vi } from "vitest";
import { hasPostgres, Postgres } from "../../bench/postgres.js";

export const describePostgres = describe.skipIf(!hasPostgres && !process.env.CI);

/** A server for the tests of one `describe`. Each finds it empty but for citext and `blind`, which ignores letter case. */
export function privateServer() {
  const own = {} as { server: Postgres; db: string };
  beforeAll(() => {
    own.server = new Postgres();
    own.db = own.server.address();
  });
  afterAll(() => own.server.stop());
  beforeEach(() => {
    for (const name of Object.keys(process.env)) if (name.startsWith("PG")) vi.stubEnv(name, undefined);
    own.server.run(
      `SET client_min_messages = error; DROP SCHEMA IF EXISTS public, other CASCADE; CREATE SCHEMA public;
       ALTER DATABASE postgres RESET ALL; GRANT USAGE ON SCHEMA public TO public; CREATE EXTENSION citext;
       CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false)`,
    );
    return () => void vi.unstubAllEnvs();
  });
  return own;
}
