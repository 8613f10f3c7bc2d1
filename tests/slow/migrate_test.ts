// `sofa migrate` on PostgreSQL, and as a command on every runtime.

import { spawn } from "node:child_process";
import { chmodSync, chownSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { findDatabase, withConnection } from "../../lib/data/drivers/open.ts";
import { deepEqual, doesNotMatch, equal, match, ok, rejects } from "../support/assert.ts";
import { emptyDatabase, regenerate, SHOP, SHOP_ROWS, shopProject } from "../support/databases.ts";
import { migrateSuite, shopAndDatabase } from "../support/migrate_suite.ts";
import { program, testWith } from "../support/needs.ts";
import { node, sofaOnNode } from "../support/node.ts";
import { postgres, quoted, startServer, stopServer } from "../support/postgres.ts";
import { releasedProject, STORED } from "../support/release.ts";
import { mustRun, SOFA } from "../support/project.ts";

const DIALECTS = ["postgresql", "sqlite"];

/** Starts the command, with the database in its variable. */
function start({ project, db }, args = [], [program, ...first] = SOFA.deno, variables = {}) {
  const env = { ...process.env, NO_COLOR: "1", SOFA_DATABASE_URL: db.url, ...variables };
  const child = spawn(program, [...first, "migrate", ...args], { cwd: project.dir, env });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (part) => output += part);
  const ended = new Promise((end) => child.on("close", (status) => end({ status, output })));
  return Object.assign(ended, { child });
}

async function expect(running, status, expected) {
  const result = await running;
  equal(result.status, status, result.output);
  match(result.output, expected);
  doesNotMatch(result.output, /\n\s+at |Warning/);
  return result.output;
}

migrateSuite("postgresql", [postgres]);

testWith([postgres], "postgresql: a file's quotes and settings stay its own", async () => {
  await using shop = await shopAndDatabase("postgresql");
  shop.add(
    "0002_own",
    String.raw`/* a /* nested; */ COMMIT; */
    CREATE TABLE log (entry text);
    CREATE FUNCTION logged() RETURNS trigger LANGUAGE plpgsql AS $body$
    BEGIN INSERT INTO log VALUES ($$a;b$$ || E'\'; COMMIT;'); RETURN NEW; END; $body$;
    CREATE TRIGGER logged AFTER INSERT ON "order" FOR EACH ROW EXECUTE FUNCTION logged();
    CREATE FUNCTION one() RETURNS int BEGIN ATOMIC SELECT CASE WHEN true THEN 1 END; END;
    CREATE RULE twice AS ON DELETE TO log DO ALSO (SELECT 1; SELECT 2);
    SELECT pg_catalog.set_config('search_path', '', false);`,
  );
  shop.add("0003_rows", SHOP_ROWS);
  equal(await shop.migrate(), "1 2 3");
  deepEqual(await shop.db.rows("SELECT DISTINCT entry, one() FROM log"), ["a;b'; COMMIT;|1"]);
  shop.add("0004_own", "COPY log FROM stdin;\na\n\\.\n");
  await rejects(shop.migrate(), /Only psql can run this/);
});

testWith(
  [postgres],
  "postgresql: what takes no transaction runs in a file of its own",
  async () => {
    await using shop = await shopAndDatabase("postgresql");
    const index = "CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS one_each ON item (order_id);";
    shop.add("0002_rows", SHOP_ROWS);
    shop.add("0003_index", `DELETE FROM item; ${index}`);
    await rejects(shop.migrate(), /a migration of its own/);
    shop.add("0003_index", `SET lock_timeout = '1min'; ${index}`);
    await rejects(shop.migrate(), /could not create unique index/);
    deepEqual(await shop.findings(), []);
    await shop.db.exec("DELETE FROM item WHERE sku = 'ink'");
    equal(await shop.migrate(), "3");
    match((await shop.findings()).join(), /"one_each" of "item" on \("order_id"\)/);
  },
);

testWith(
  [postgres],
  "postgresql: a missing right and a lost connection leave nothing",
  async () => {
    await using shop = await shopAndDatabase("postgresql");
    await shop.db.exec("REVOKE CREATE ON SCHEMA public FROM PUBLIC");
    const reader = `${shop.db.url}?options=${encodeURIComponent("-c role=pg_read_all_data")}`;
    await expect(start(shop, ["--database", reader]), 1, /permission denied[^]*Grant the right/);

    shop.add("0002_slow", `${SHOP_ROWS} SELECT pg_sleep(600);`);
    const running = start(shop);
    const end = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity " +
      "WHERE datname = current_database() AND wait_event = 'PgSleep'";
    while (running.child.exitCode === null && (await shop.db.rows(end)).length === 0) {
      await sleep(
        50,
      );
    }
    await expect(running, 1, /Cannot apply 0002_slow: Lost the connection/);
    deepEqual(await shop.db.rows("SELECT * FROM item"), []);
    shop.add("0002_slow", SHOP_ROWS);
    equal(await shop.migrate(), "2");
  },
);

for (const dialect of DIALECTS) {
  testWith(
    [postgres, program("bun"), node],
    `${dialect}: runs at once apply each file once`,
    async () => {
      await using shop = await shopAndDatabase(dialect);
      shop.add("0002_count", "CREATE TABLE counter (n integer); INSERT INTO counter VALUES (0);");
      const busy =
        "WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c WHERE n < 99999) " +
        "SELECT count(*) FROM c";
      for (let n = 3; n < 23; n++) shop.add(`${n}_add`, `UPDATE counter SET n = n + 1; ${busy};`);
      const commands = [SOFA.deno, SOFA.bun, sofaOnNode()];
      const runs = commands.map((command) =>
        expect(start(shop, [], command), 0, /Applied|up to date/)
      );
      equal((await Promise.all(runs)).join("").match(/^applied /gm).length, 22);
      deepEqual(await shop.db.rows("SELECT n FROM counter"), ["20"]);
      for (const command of commands) await expect(start(shop, ["--check"], command), 0, /matches/);
    },
  );
}

/** The shop as someone else would have written it. */
const BY_HAND = {
  postgresql: `
    create type order_status as enum ('NEW', 'PAID');
    create table orders (
      id bigserial constraint pk_orders primary key,
      code varchar(40) not null constraint uq_code unique,
      status order_status not null default 'NEW',
      total numeric not null check (total >= 0),
      "placedAt" timestamp not null,
      note varchar(200),
      updated_at timestamptz not null default now());
    create table order_items (
      order_ref int8 not null constraint fk_order references orders,
      position int4 not null, sku character varying not null, quantity smallint,
      constraint pk_items primary key (order_ref, position));
    create index ix_sku on order_items (lower(sku));`,
  sqlite: `
    create table Orders (
      id integer primary key autoincrement,
      code varchar(40) not null unique,
      status text not null check (status in ('NEW','PAID')),
      total text not null check (total <> ''),
      placedAt datetime not null,
      note text check (length(note) <= 200),
      updated_at datetime not null default current_timestamp);
    create table order_items (
      order_ref bigint not null references Orders,
      position int not null, sku nvarchar(20) not null, quantity smallint,
      primary key (order_ref, position)) without rowid;
    create index ix_sku on order_items (lower(sku));`,
};

for (const dialect of DIALECTS) {
  for (const way of ["props", "SQL"]) {
    testWith(
      [postgres],
      `${dialect}: a database made by hand is adopted by way of ${way}`,
      async () => {
        await using shop = await shopAndDatabase(dialect);
        await shop.db.exec(`${BY_HAND[dialect]}
        insert into orders (id, code, status, total, "placedAt")
          values (7, 'a', 'PAID', '12.50', '2024-05-01T10:00:00.000Z');
        insert into order_items values (7, 0, 'pen', 2), (7, 1, 'ink', 3);`);
        let output = await expect(start(shop, ["--baseline"]), 1, /is not adopted/);
        ok(!(await shop.db.tables()).includes("sofa__migrations"));
        const props = way === "props" ? /^props:\n( .*\n)+/m.exec(output)[0] : "";
        if (props) {
          await regenerate(shop.project, { dialect, allow: ["*"] }, props);
          output = await expect(start(shop, ["--check"]), 1, /differs/);
          doesNotMatch(output, /props|RENAME COLUMN/);
        }
        await shop.db.exec(/run it:\n([^]*);\n/.exec(output)[1]);
        await expect(start(shop, ["--baseline"]), 0, /note: The index "ix_sku"[^]*Adopted/);

        const later = SHOP.replace("PAID", "PAID, SENT").replace("@sql.unique(true) ", "")
          .replace("long id", 'long @aliases(["id"]) @primary(true) number')
          .replace("int quantity", "long quantity");
        shop.project.write({ "shop.avdl": later });
        await regenerate(shop.project, { dialect }, props);
        await expect(start(shop, ["--check"]), 1, /1 migration to apply/);
        await expect(start(shop), 0, /Applied 1 migration/);
        await expect(start(shop, ["--check"]), 0, /"ix_sku"[^]*matches/);
        const [orders, items] = props ? ["orders", "order_items"] : ['"order"', "item"];
        deepEqual(await shop.db.rows(`SELECT number, status, total FROM ${orders}`), [
          "7|PAID|12.50",
        ]);
        deepEqual(await shop.db.rows(`SELECT sku, quantity FROM ${items} ORDER BY 1`), [
          "ink|3",
          "pen|2",
        ]);
        doesNotMatch((await shop.findings()).join(), /unique/);
      },
    );
  }
}

testWith([], "a database at an earlier migration is adopted there", async () => {
  await using shop = await shopAndDatabase("sqlite");
  await shop.db.exec(shop.project.read("db/sql/schema.sql") + SHOP_ROWS);
  await shop.edit(SHOP.replace("int quantity;", "$& int packed = 0;"));
  await expect(start(shop, ["--baseline"]), 1, /--baseline --to 1/);
  await expect(start(shop, ["--baseline", "--to", "1"]), 0, /counts as applied: 0001/);
  await expect(start(shop, ["--baseline"]), 1, /already has a history/);
  await expect(start(shop, ["--dry-run"]), 0, /ADD COLUMN "packed"[^]*-- Would apply 1 migration/);
  equal(await shop.migrate(), "2");
});

for (const dialect of DIALECTS) {
  testWith([postgres], `${dialect}: the files of release 0.1 are applied to its rows`, async () => {
    using project = releasedProject();
    await using db = await emptyDatabase(dialect);
    await expect(start({ project, db }, ["--to", "1"]), 0, /2 migrations held back/);
    await db.using(async (connection) => {
      for (const [table, rows] of Object.entries(STORED[0].rows[dialect])) {
        for (const row of rows) {
          const places = Object.keys(row).map((_, index) => connection.parameter(index));
          const sql = `INSERT INTO ${quoted(table)} (${Object.keys(row).map(quoted)})`;
          await connection.query(`${sql} VALUES (${places})`, Object.values(row));
        }
      }
    });
    await db.exec(`ALTER TABLE "order" ADD own text; UPDATE "order" SET own = 'mine'`);
    await expect(start({ project, db }), 0, /Applied 2 migrations/);
    await expect(start({ project, db }, ["--check"]), 0, /matches/);
    deepEqual(
      await db.rows(`SELECT order_id, buyer, own, sku FROM line
        JOIN "order" ON "order".id = order_id ORDER BY position`),
      ["9007199254740993|Zoë|mine|tea", "9007199254740993|Zoë|mine|pot"],
    );
  });
}

const SERVER = [postgres, program("openssl"), program("bun"), node];

testWith(SERVER, "passwords, TLS and a server that is gone, on every runtime", async () => {
  using project = await shopProject("postgresql");
  const { port, folder } = startServer();
  const url = (login, query = "", host = "127.0.0.1") =>
    `postgres://${login}@${host}:${port}/postgres${query}`;
  const at = (url) => ({ project, db: { url } });
  const login = "ann:hunter%2F2";
  try {
    const [key, cert, ca] = ["server.key", "server.crt", "ca.crt"].map((it) => join(folder, it));
    const request = (...args) =>
      mustRun(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", ...args], {
        cwd: folder,
      });
    request("-subj", "/CN=authority", "-keyout", "ca.key", "-out", ca);
    request(
      ...["-subj", "/CN=localhost", "-keyout", key, "-out", cert, "-CA", ca, "-CAkey", "ca.key"],
      ...["-addext", "subjectAltName=DNS:localhost", "-addext", "basicConstraints=CA:FALSE"],
    );
    chownSync(key, statSync(folder).uid, statSync(folder).gid);
    chmodSync(key, 0o600);
    await expect(start(at(url("postgres", "?sslmode=require"))), 1, /the server has no TLS/);
    await withConnection(findDatabase(url("postgres")), "write", async (admin) => {
      await admin.execute("CREATE ROLE ann LOGIN SUPERUSER PASSWORD 'hunter/2'");
      await admin.execute("ALTER SYSTEM SET ssl = on");
      writeFileSync(join(folder, "pg_hba.conf"), "hostssl all all 127.0.0.1/32 scram-sha-256\n");
      await admin.execute("SELECT pg_reload_conf()");
      while ((await admin.query("SHOW ssl"))[0].ssl !== "on") await sleep(20);
    });
    project.write({ pgpass: `*:${port}:*:ann:hunter/2\n` });
    chmodSync(project.path("pgpass"), 0o600);

    const cases = [
      [url(login), {}, 0, /Applied|up to date/],
      [url(login, `?sslmode=verify-full&sslrootcert=${ca}`, "localhost"), {}, 0, /up to date/],
      [url(login, `?sslmode=verify-ca&sslrootcert=${ca}`), {}, 0, /up to date/],
      [url(login, `?sslmode=verify-full&sslrootcert=${ca}`), {}, 1, /Use the host's name/],
      [url(login, "", "localhost"), { PGSSLMODE: "verify-full" }, 1, /as sslrootcert/],
      [url("ann"), { PGPASSFILE: project.path("pgpass") }, 0, /up to date/],
      [url("ann:hunter3"), {}, 1, /password authentication failed for user "ann"/],
    ];
    const variables = {
      PGHOST: "127.0.0.1",
      PGPORT: `${port}`,
      PGUSER: "ann",
      PGPASSWORD: "hunter/2",
    };
    const once = [
      [url(login, "?sslmode=disable"), {}, 1, /add sslmode=require/],
      [url("ann"), { PGPASSFILE: project.path("none") }, 1, /asks for a password/],
      [url(login, "x"), {}, 1, /"postgresx" does not exist/],
      ["postgres:///postgres", variables, 0, /up to date/],
    ];
    for (const command of [SOFA.deno, SOFA.bun, sofaOnNode()]) {
      for (const [url, env, status, expected] of [...cases, ...once.splice(0)]) {
        const output = await expect(start(at(url), [], command, env), status, expected);
        doesNotMatch(output, /hunter/);
      }
    }
  } finally {
    stopServer(folder);
  }
  await expect(start(at(url(login))), 1, /Cannot connect to postgres:..ann@.*nothing listens/);
});

testWith(
  [],
  "a database in which Flyway manages other tables gets a history beside it",
  async () => {
    await using shop = await shopAndDatabase("sqlite");
    await shop.db.exec("CREATE TABLE flyway_schema_history (version text)");
    shop.add("0000_first", "SELECT 1;");
    await expect(start(shop), 1, /Flyway manages[^]*--baseline --to 0/);
    await expect(start(shop, ["--baseline", "--to", "0"]), 0, /Adopted/);
    await expect(start(shop), 0, /Applied 2 migrations/);
  },
);

testWith([], "sqlite: a run that is killed leaves nothing of its file", async () => {
  await using shop = await shopAndDatabase("sqlite");
  await shop.migrate();
  const endless =
    "WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n FROM c) SELECT count(*) FROM c";
  shop.add("0002_rows", `${SHOP_ROWS} CREATE TABLE big AS SELECT zeroblob(9000000); ${endless};`);
  const running = start(shop);
  // By then its changes no longer fit the cache, and are in the file.
  const size = () => statSync(shop.db.url.slice("sqlite:".length)).size;
  while (running.child.exitCode === null && size() < 5e6) await sleep(50);
  running.child.kill("SIGKILL");
  await expect(running, null, /^$/);
  await expect(start(shop, ["--check"]), 0, /^note: 1 migration to apply.*\n.*matches/);
  deepEqual(await shop.db.rows("SELECT * FROM item"), []);
});
