// Empty PostgreSQL databases for tests: `await using db = await openPostgres()`.
//
// They are on the loopback server at SOFA_POSTGRES_PORT, which CI starts, or else on a server that
// the first call starts and that ends with the tests. Where PostgreSQL is not installed, or with
// SOFA_POSTGRES_PORT=pglite, they are in pglite.

import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { mustRun } from "./project.ts";

const DEBIAN = "/usr/lib/postgresql";
const BIN = (fs.existsSync(DEBIAN) ? fs.readdirSync(DEBIAN) : [])
  .map((version) => join(DEBIAN, version, "bin"))
  .findLast((folder) => fs.existsSync(join(folder, "initdb")));
const GIVEN = process.env.SOFA_POSTGRES_PORT;

/** PostgreSQL's JDBC driver, for `mavenClasspath`. */
export const POSTGRES_JDBC = "org.postgresql:postgresql:42.7.7";

/** Why there is no real server, which JDBC needs, or `undefined` if there is one. */
export const postgres = GIVEN !== "pglite" && (GIVEN || BIN)
  ? undefined
  : "PostgreSQL is not installed";

let port = Number(GIVEN);

/** The server refuses to run as root. */
function asServer(program: string, ...args: string[]) {
  const user = process.getuid?.() === 0 ? ["runuser", "-u", "postgres", "--"] : [];
  return mustRun([...user, join(BIN!, program), ...args], { cwd: tmpdir() });
}

/** Starts a server in a new folder. */
export function startServer() {
  const folder = join(tmpdir(), `sofa-postgres-${crypto.randomUUID().slice(0, 8)}`);
  asServer(
    "initdb",
    "-D",
    folder,
    "-U",
    "postgres",
    "-A",
    "trust",
    "-E",
    "UTF8",
    "--no-locale",
    "-N",
  );
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = listener.addr;
  listener.close();
  const settings = `-h 127.0.0.1 -p ${port} -k '' -c fsync=off`;
  asServer("pg_ctl", "-D", folder, "-l", join(folder, "log"), "-o", settings, "-w", "start");
  return { port, folder };
}

/** Stops that server, and removes its folder. */
export function stopServer(folder: string) {
  asServer("pg_ctl", "-D", folder, "-m", "immediate", "stop");
  fs.rmSync(folder, { recursive: true });
}

/** A name in SQL. */
export const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;

/**
 * A new database. `exec` runs a script. `query` gives rows whose values are texts or null, and
 * `parsed` gives them as the driver does by default. `url` and `jdbcUrl` are there on a real server.
 */
export async function openPostgres() {
  const db = postgres ? await openPglite() : await openOnServer();
  return {
    ...db,
    /** Inserts what `toRows` gives, in one transaction. */
    async insert(rows: Record<string, object[]>) {
      await db.exec("BEGIN");
      try {
        for (const [table, list] of Object.entries(rows)) {
          for (const row of list) {
            const names = Object.keys(row).map(quoted);
            const places = names.map((_, index) => `$${index + 1}`);
            const sql = `INSERT INTO ${quoted(table)} (${names}) VALUES (${places})`;
            await db.query(sql, Object.values(row));
          }
        }
      } finally {
        // After an error this rolls back.
        await db.exec("COMMIT");
      }
    },
    /** The rows of every table, for `fromRows`. */
    async dump(read = db.query) {
      const names = await db.query("SELECT tablename FROM pg_tables WHERE schemaname = 'public'");
      const rows = {};
      for (const { tablename } of names) {
        rows[tablename] = await read(`SELECT * FROM ${quoted(tablename)}`);
      }
      return rows;
    },
  };
}

async function openOnServer() {
  if (!port) {
    const server = startServer();
    port = server.port;
    addEventListener("unload", () => stopServer(server.folder));
  }
  const { default: pg } = await import("pg");
  async function connect(database: string) {
    const client = new pg.Client({
      host: "127.0.0.1",
      port,
      user: "postgres",
      database,
      ssl: false,
    });
    await client.connect();
    return client;
  }
  const name = `test_${crypto.randomUUID().replaceAll("-", "")}`;
  const admin = await connect("postgres");
  await admin.query(`CREATE DATABASE ${name}`);
  const client = await connect(name);
  const types = { getTypeParser: () => (text) => text };
  return {
    url: `postgres://postgres@127.0.0.1:${port}/${name}`,
    jdbcUrl: `jdbc:postgresql://127.0.0.1:${port}/${name}?user=postgres`,
    exec: async (sql: string) => void await client.query(sql),
    query: async (text: string, values = []) => (await client.query({ text, values, types })).rows,
    parsed: async (text: string) => (await client.query(text)).rows,
    async [Symbol.asyncDispose]() {
      await client.end();
      await admin.query(`DROP DATABASE ${name} WITH (FORCE)`);
      await admin.end();
    },
  };
}

async function openPglite() {
  const { PGlite } = await import("@electric-sql/pglite");
  const db = await PGlite.create();
  const oids = (await db.query("SELECT oid FROM pg_type")).rows;
  const parsers = Object.fromEntries(oids.map(({ oid }) => [oid, (text) => text]));
  return {
    url: undefined,
    jdbcUrl: undefined,
    exec: async (sql: string) => void await db.exec(sql),
    query: async (sql: string, values = []) => (await db.query(sql, values, { parsers })).rows,
    parsed: async (sql: string) => (await db.query(sql)).rows,
    [Symbol.asyncDispose]: () => db.close(),
  };
}
