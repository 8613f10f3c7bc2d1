import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import { liquibaseType, liquidBaseType } from "../../../mod.ts";
import { deepEqual, equal, match, ok, rejects } from "../../support/assert.ts";
import { array, enumOf, map } from "../../support/schemas.ts";
import { openSqlite } from "../../support/sqlite.ts";
import { decimal, logical, MIGRATION_CASES, rec } from "./migration_cases.ts";
import { expectFresh, Versions } from "./proofs.ts";

const a = (fields = {}) => rec("A", { id: "int", ...fields });
const B = rec("B", { n: "int" });
const text = (length) => ({ is: "string", "sql.length": length });
const inJson = (fields) => array(array(rec("J", fields)));

/** The schemas before and after, what `allow` must name, and the message. */
const REFUSED = [
  [a({ x: "int" }), a({ y: ["null", "int"] }), "a.x", /dropped with its data[^]*"aliases"/],
  [a(), a({ x: "int" }), "a.x", /new and required[^]*a default/],
  [
    a({ b: ["null", B] }),
    a({ b: ["null", rec("B", { n: "int", m: "int" })] }),
    "a.b_m",
    /required/,
  ],
  [a(), a({ x: { is: logical("string", "uuid"), default: "" } }), "a.x", /cannot hold the default/],
  [a({ x: "long" }), a({ x: "int" }), "a.x", /from long to int/],
  [a({ x: "long" }), a({ x: "double" }), "a.x", /from long to double/],
  [a({ x: decimal(5, 2) }), a({ x: decimal(5, 3) }), "a.x", /decimal\(5,2\) to decimal\(5,3\)/],
  [a({ x: enumOf("E", "P", "Q") }), a({ x: enumOf("E", "P") }), "a.x", /loses the symbol Q/],
  [a({ x: ["null", "int"] }), a({ x: "int" }), "a.x", /no longer be null/],
  [
    a({ b: ["null", rec("B", { n: ["null", "int"] })] }),
    a({ b: ["null", B] }),
    "a.b_n",
    /no longer/,
  ],
  [a({ b: ["null", B] }), a({ b: B }), "a.b_present", /whether b is null/],
  [
    a({ x: array("int") }),
    a({ x: array(["null", "int"]) }),
    "a.x",
    /JSON changes from int to \[int, null\]/,
  ],
  [a({ x: ["int", "string"] }), a({ x: ["long", "string"] }), "a.x", /loses the branch int/],
  [a({ x: inJson({ n: "int" }) }), a({ x: inJson({}) }), "a.x", /has the field n/],
  [a({ x: inJson({}) }), a({ x: inJson({ n: "int" }) }), "a.x", /may lack J\.n/],
  [
    a({ x: inJson({ name: "int" }) }),
    a({ x: inJson({ login: { is: "int", aliases: ["name"] }, name: { is: "int", default: 0 } }) }),
    "a.x",
    /has the field name, which J now calls login/,
  ],
  [
    a({ x: map(["int", rec("v1.J")]) }),
    a({ x: map(["int", rec("v2.J")]) }),
    "a.x",
    /branch v1\.J, which is now v2\.J/,
  ],
  [
    a({ bM: "int", b: ["null", B] }),
    a({ b: ["null", rec("B", { n: "int", m: "int" })] }),
    "a.b_m",
    /moves into b, which may be null/,
  ],
  [
    a({ b: ["null", rec("B", { n: "int", m: "int" })] }),
    a({ bM: "int", b: ["null", B] }),
    "a.b_m",
    /moves out of b/,
  ],
  [a(), a({ x: { is: decimal(9, 2), default: "0.00" } }), "a.x", /filled with 8083333\.60/],
  [
    a(),
    a({ b: { is: rec("B", { x: decimal(9, 2) }), default: { x: "1" } } }),
    "a.b_x",
    /filled with 0\.49/,
  ],
  [a({ x: "int" }), a({ x: { is: "int", "sql.unique": true } }), "a.x", /same "x" more than once/],
  [a(), a({ x: { is: "int", default: 0, "sql.unique": true } }), "a.x", /new unique index/],
  [a({ x: "string" }), a({ x: text(5) }), "a.x", /from string to string\(5\)[^]*cuts none/],
  [a({ x: text(6) }), a({ x: text(5) }), "a.x", /from string\(6\) to string\(5\)/],
  [a({ x: enumOf("E", "LONGER") }), a({ x: text(5) }), "a.x", /from enum to string\(5\)/],
  [a(), a({ x: { ...text(2), default: "abc" } }), "a.x", /at most 2 characters/],
  [a({ bs: array(B) }), a(), "b", /table "b" would be dropped/],
  [a({ bs: array(B) }), a({ cs: array(B) }), "b.a_id", /in A\.bs would be deleted/],
  [a({ bs: array(B) }), a({ bs: map(B) }), "b.a_id", /between a list and a map/],
  [a({ bs: array(["null", B]) }), a({ bs: array(B) }), "b.a_id", /may be null/],
  [a(), a({ bs: { is: array(B), default: [{ n: 1 }] } }), "b.a_id", /default's elements/],
  [a({ x: "int" }), a({ x: { is: "int", primary: true } }), "a", /from \(id\) to \(x\)/],
  [
    rec("A", { n: "int" }),
    rec("A", { n: "int", id: { is: "int", default: 0 } }),
    "a",
    /from an added id to \(id\)[^]*as false/,
  ],
  [a(), rec("Z", { a: a() }), "a", /dropped with its rows[^]*"roots: \[A\]"/],
  [a(), rec("Z", { all: array(a()) }), "a", /need an owner[^]*"roots: \[A\]"/],
];

for (const [before, after, subject, error] of REFUSED) {
  Deno.test(`a migration is refused unless ${subject} is allowed: ${error.source}`, async () => {
    using project = new Versions();
    await project.run({ schemas: [before] });
    const state = () => [project.snapshot("db"), project.read("sofa.lock")];
    const written = state();
    await rejects(project.run({ schemas: [after], allow: ["other"] }), ({ message }) => {
      match(message, error);
      return message.includes(`"allow: [${subject}]"`);
    });
    deepEqual(state(), written);
    equal((await project.run({ schemas: [after], allow: [subject] })).added.length, 1);
  });
}

Deno.test("a refusal lists every loss by table, with all that must be allowed", async () => {
  const names = Array.from({ length: 120 }, (_, n) => `t${n}`);
  const version = (fields) =>
    names.map((name) => rec(name.toUpperCase(), { id: "int", ...fields }));
  using project = new Versions("sqlite");
  await project.run({ schemas: version({ x: "int", y: "int" }) });
  let allow;
  await rejects(project.run({ schemas: version({}), allow: ["t7.x", "gone"] }), ({ message }) => {
    match(message, /in 239 places[^]*t99 \(T99\):\n +- .*"x".*\n +- .*"y".*\n +If it was/);
    allow = /allow: \[(.*)\]/.exec(message)[1].split(", ");
    return true;
  });
  deepEqual(allow.toSorted(), names.flatMap((name) => [`${name}.x`, `${name}.y`]).sort());
  equal((await project.run({ schemas: version({}), allow })).added.length, 1);
});

Deno.test("a new order of fields, symbols or branches needs no migration", async () => {
  using project = new Versions();
  await project.run({ schemas: [a({ x: enumOf("E", "P", "Q"), y: ["int", "string"] })] });
  const lock = project.read("sofa.lock");
  await project.run({ schemas: [a({ y: ["string", "int"], x: enumOf("E", "Q", "P") })] });
  equal(project.read("sofa.lock"), lock);
});

Deno.test("an edited migration stays as it is, and a deleted one comes back", async () => {
  using project = new Versions();
  await project.run({ schemas: [a()] });
  const schemas = [a({ x: ["null", "int"] })];
  const { sql } = await project.run({ schemas });
  const [first, second] = project.migrations();
  project.write({ [first]: "-- mine\n" });
  rmSync(project.path(second));
  await project.run({ schemas });
  deepEqual([project.read(first), project.read(second)], ["-- mine\n", sql]);
});

Deno.test("unreleased migrations fold into one draft, which can then be released", async () => {
  using project = new Versions("sqlite", true);
  const version = (...names) => [a(Object.fromEntries(names.map((n) => [n, ["null", "int"]])))];
  for (const names of [[], ["x"], ["x", "tpyo"]]) await project.run({ schemas: version(...names) });

  async function expectApplied(count) {
    await using db = openSqlite();
    for (const path of project.migrations()) db.exec(project.read(path));
    await expectFresh(db, project);
    equal(project.read("db/liquibase/changelog.xml").match(/<include/g).length, count);
  }
  // The half-finished field goes with no need to allow it, since no release has it.
  await project.run({ schemas: version("x", "y"), released: 1 });
  deepEqual(
    project.warnings.filter((text) => !/key/.test(text)).map((text) => text.replace(/_\w+/g, "")),
    ['"sql" folded 0002, 0003', '"liquibase" folded 0002, 0003'],
  );
  equal(project.migrations().length, 2);
  await expectApplied(2);

  await project.run({ schemas: version("y", "z"), released: 1 });
  equal(project.migrations().length, 2);
  equal(project.list("db/liquibase/changes").length, 2);
  await expectApplied(2);

  const released = project.snapshot("db/sql/migrations");
  await project.run({ schemas: version("y", "z", "w"), released: 2 });
  await expectApplied(3);
  await project.run({ schemas: version("y", "z"), released: 2 });
  deepEqual(project.snapshot("db/sql/migrations"), released);
  // It has the heading of a draft, also when it is written again.
  rmSync(project.path(project.migrations()[1]));
  await project.run({ schemas: version("y", "z"), released: 2 });
  deepEqual(project.snapshot("db/sql/migrations"), released);
  await rejects(project.run({ schemas: version("y"), released: 2 }), /would be dropped/);
  await rejects(project.run({ schemas: version("y", "z"), released: 3 }), /no such migration/);
});

Deno.test("folding warns only of a migration that someone added to, and keeps a copy", async () => {
  using project = new Versions("sqlite");
  await project.run({ schemas: [a()] });
  const schemas = [a({ x: ["null", "int"] })];
  const { added: [second] } = await project.run({ schemas });
  project.warnings = [];
  await project.run({ schemas, released: 1 });
  match(project.read(second), /A draft/);
  deepEqual(project.warnings, []);

  await project.run({ schemas });
  project.write({ [second]: `${project.read(second)}DELETE FROM a;\n` });
  await project.run({ schemas: [a()], released: 1 });
  equal(project.migrations().length, 1);
  match(project.warnings.at(-1), /0002_\w+\.sql is removed, and has text that SOFA did not/);
  match(project.read(`.sofa/backup/${second}`), /DELETE FROM a;/);
});

Deno.test("a copy that fails loses no row in SQLite, also if the errors are ignored", async () => {
  using project = new Versions("sqlite");
  await using db = openSqlite();
  db.exec((await project.run({ schemas: [a({ x: ["null", "int"] })] })).sql);
  db.insert({ a: [{ id: 1, x: null }] });
  const { sql } = await project.run({ schemas: [a({ x: "int" })], allow: ["a.x"] });
  const errors = sql.split(";\n").flatMap((statement) => {
    try {
      return db.exec(statement) ?? [];
    } catch ({ message }) {
      return message;
    }
  });
  match(errors[0], /NOT NULL/);
  deepEqual(db.dump().a.map(({ id }) => id), [1n]);
});

Deno.test("a table whose owner is filtered out has the column, and no foreign key", async () => {
  using project = new Versions("sqlite");
  await using db = openSqlite();
  const schemas = [a({ bs: array(B) })];
  const { sql } = await project.run({ schemas, filters: { white: ["B"] } });
  ok(sql.includes('"a_id"') && !sql.includes("REFERENCES"));
  db.exec(sql + (await project.run({ schemas })).sql);
  await expectFresh(db, project);
});

Deno.test("a lock file of format 1 is read, and gives the same migrations", async () => {
  const fixture = readFileSync(new URL("fixtures/format_1.lock", import.meta.url), "utf8");
  const versions = MIGRATION_CASES["fields, tables, symbols and renames"]
    .map(({ schemas }) => ({ schemas }));
  using restored = new Versions();
  restored.write({ "sofa.lock": fixture });
  await restored.run(versions.at(-1));
  equal(restored.read("sofa.lock"), fixture);

  // The hash of the files that release 0.1 writes for these versions.
  const hash = createHash("sha256").update(JSON.stringify(restored.snapshot("db"))).digest("hex");
  equal(hash.slice(0, 16), "49c2746ac48a7b6e");
});

Deno.test("a state that this generator cannot continue is refused", async () => {
  const states = [
    [{ format: 3 }, /newer SOFA/],
    [{ ids: {} }, /holds no migrations/],
    [{ format: 1, dialect: "sqlite", migrations: [] }, /are for sqlite, not postgresql/],
  ];
  for (const [sql, error] of states) {
    using project = new Versions();
    project.write({ "sofa.lock": { format: 1, generators: { sql } } });
    await rejects(project.run({ schemas: [a()] }), error);
  }
});

Deno.test("liquidBaseType is liquibaseType", () => {
  equal(liquidBaseType, liquibaseType);
  equal(liquibaseType({ kind: "bytes", props: {} }), "BYTEA");
});
