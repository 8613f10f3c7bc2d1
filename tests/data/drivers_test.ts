import { connect, findDatabase, withConnection } from "../../lib/data/drivers/open.ts";
import { settingsOf } from "../../lib/data/drivers/postgresql/settings.ts";
import { deepEqual, doesNotMatch, equal, match, ok, rejects, throws } from "../support/assert.ts";
import { Project } from "../support/project.ts";

Deno.test("a URL names its dialect, and an error never repeats it", () => {
  equal(findDatabase("postgresql://host/shop").dialect, "postgresql");
  equal(findDatabase("sqlite:shop.db").dialect, "sqlite");
  throws(() => findDatabase(""), /No database is given/);
  throws(() => findDatabase("jdbc:postgresql://host/shop"), /Leave out "jdbc:"/);
  for (const password of ["12#hunter", "12/hunter", "12?hunter", "a b/hunter"]) {
    throws(() => settingsOf(`postgres://ann:${password}@host/shop`), ({ message }) => {
      doesNotMatch(message, /hunter/);
      return /Cannot read the database's URL/.test(message);
    });
  }
});

Deno.test("a parameter that would be passed over is refused, if it says where the tables are", () => {
  throws(() => settingsOf("postgres://host?dbname=shop"), /cannot have the parameter "dbname"/);
  throws(() => settingsOf("postgres://host/shop?schema=sales"), /search_path/);
  ok(settingsOf("postgres://host/shop?schema=public"));
});

Deno.test("sslmode means what it means to psql", () => {
  const ways = (query) =>
    settingsOf(`postgres://host/shop?${query}`).ways
      .map((way) => !way ? "plain" : way.rejectUnauthorized === false ? "encrypted" : "verified");
  deepEqual(ways("sslmode=disable"), ["plain"]);
  deepEqual(ways("sslmode=prefer"), ["encrypted", "plain"]);
  deepEqual(ways("sslmode=require"), ["encrypted"]);
  deepEqual(ways("sslmode=verify-full"), ["verified"]);
  deepEqual(ways("ssl=true"), ["verified"]);
  deepEqual(ways("sslrootcert=system"), ["verified"]);
  throws(() => ways("sslmode=verify"), /Unknown sslmode "verify"/);
  throws(() => ways("sslmode=verify-ca"), /needs the certificate/);
  throws(() => ways("sslrootcert=nowhere.pem"), /Cannot read nowhere.pem/);
});

Deno.test("SQLite keeps 64 bits, and a transaction is whole or nothing", async () => {
  using project = new Project();
  await withConnection(findDatabase(`sqlite:${project.path("a.db")}`), "create", async (db) => {
    await db.execute("CREATE TABLE t (n INTEGER UNIQUE)");
    const insert = (n) => db.query(`INSERT INTO t VALUES (${db.parameter(0)})`, [n]);
    await db.transaction(() => insert(2n ** 63n - 1n));
    await rejects(db.transaction(() => insert(1n).then(() => insert(1n))), /UNIQUE constraint/);
    deepEqual((await db.query("SELECT n FROM t")).map(({ n }) => n), [2n ** 63n - 1n]);
  });
});

Deno.test("SQLite says why a file does not open, and makes none unasked", async () => {
  using project = new Project({ "notes.txt": "These are notes, and no database at all." });
  const open = (name, access) => connect(findDatabase(`sqlite:${project.path(name)}`), access);
  await rejects(open("a.db", "read"), /there is no such file/);
  ok(!project.has("a.db"));
  await rejects(open("db/a.db", "create"), /there is no folder/);
  await rejects(open(".", "create"), /it is a folder/);
  match((await open("notes.txt", "write").catch((error) => error)).message, /not a database/);
});
