// The tests that run on each database.

import { toRows } from "../../../mod.ts";
import { rejects } from "../../support/assert.ts";
import { corpus, testWith } from "../../support/needs.ts";
import { Random } from "../../support/random.ts";
import { CORPUS_CASES, RELATIONAL_CASES } from "../../support/relational_cases.ts";
import { array, enumOf, map } from "../../support/schemas.ts";
import { decimal, logical, MIGRATION_CASES, rec } from "../migrations/migration_cases.ts";
import { migrateAdopted } from "../migrations/adopted.ts";
import { upgradeIgnored } from "../migrations/ignored_props.ts";
import {
  expectFresh,
  expectMessages,
  migrate,
  OPEN,
  roundTrip,
  Versions,
} from "../migrations/proofs.ts";

/** Few names, so that two such schemas share tables, keys and columns in every possible way. */
function tangledSchemas(random: Random) {
  const records = ["A", "B", "C"];
  const scalars = ["int", "long", "string", "bytes", decimal(5, 1), logical("int", "date"), "E"];
  const aliasIn = (names) => random.bool(0.3) ? [random.pick(names)] : [];
  function field(name) {
    if (name === "id") return { is: random.pick(scalars) };
    const record = random.pick(records);
    const type = random.pick([
      ...scalars,
      array(record),
      array(record),
      map(["null", record]),
      record,
    ]);
    const isOptional = type === record || random.bool(0.3);
    const isScalar = scalars.includes(type);
    const sql = {
      "sql.index": isScalar && random.bool(0.3),
      "sql.unique": isScalar && random.bool(0.3),
      "sql.length": type === "string" ? random.pick([undefined, 5, 9]) : undefined,
    };
    return {
      ...sql,
      is: isOptional ? ["null", type] : type,
      aliases: aliasIn(["v", "w", "x", "y"]),
    };
  }
  const fields = () => ["id", "v", "w", "x", "y"].filter(() => random.bool(0.6));
  const tableNames = ["p", "q", "r", "s"].sort(() => random.next() - 0.5);
  return [
    enumOf("E", ..."KLM".slice(random.int(0, 2))),
    ...records.map((name, index) =>
      rec(name, Object.fromEntries(fields().map((name) => [name, field(name)])), {
        table: tableNames[index],
        doc: random.pick([undefined, "One.", "Two."]),
      })
    ),
  ];
}

export function databaseSuite(dialect: string, tangles: number) {
  const open = OPEN[dialect];

  for (const each of [...RELATIONAL_CASES, ...CORPUS_CASES]) {
    const { name, ...version } = each;
    const needs = CORPUS_CASES.includes(each) ? [corpus] : [];
    testWith(needs, `${dialect} gives back the messages of ${name}`, async () => {
      using project = new Versions(dialect);
      await using db = await open();
      const { model, sql } = await project.run(version);
      await db.exec(sql);
      await roundTrip(db, dialect, model);
      await expectFresh(db, project);
    });
  }

  for (const [name, versions] of Object.entries(MIGRATION_CASES)) {
    Deno.test(`${dialect} keeps its rows through migrations: ${name}`, async () => {
      using project = new Versions(dialect);
      await using db = await open();
      await migrate(db, project, versions);
    });
  }

  Deno.test(`${dialect} migrates empty tables from any schemas to any others`, async () => {
    const random = new Random(11);
    using project = new Versions(dialect);
    await using db = await open();
    for (let n = 0; n < tangles; n++) {
      const { sql } = await project.run({ schemas: tangledSchemas(random), allow: ["*"] });
      await db.exec(sql);
      await expectFresh(db, project);
    }
  });

  Deno.test(`${dialect} fills several columns of tables that own each other`, async () => {
    const team = (extra) => [rec("Team", {
      id: "int",
      members: array(rec("Member", { leads: array("Team"), extra: ["null", rec("Extra", extra)] })),
    })];
    using project = new Versions(dialect);
    await using db = await open();
    const first = await project.run({ schemas: team({}), roots: ["Team"] });
    await db.exec(first.sql);
    const message = (extra) => ({ id: 1, members: [{ leads: [], extra }] });
    await db.insert(toRows(first.model.get("Team"), message({}), { dialect }));
    const [x, y] = [1, 2].map((value) => ({ is: "int", default: value }));
    const schemas = team({ x, y, z: ["null", "int"] });
    const { model, sql } = await project.run({ schemas, roots: ["Team"] });
    await db.exec(sql);
    await expectMessages(db, model.get("Team"), [message({ x: 1, y: 2, z: null })]);
  });

  Deno.test(`${dialect} holds rows to lengths and unique indexes, and cuts no text`, async () => {
    const version = (length) => [rec("A", {
      id: "int",
      x: { is: "string", "sql.length": length, "sql.unique": true },
    })];
    using project = new Versions(dialect);
    await using db = await open();
    const { model, sql } = await project.run({ schemas: version(3) });
    await db.exec(sql);
    const insert = async (id, x) => await db.insert(toRows(model.get("A"), { id, x }, { dialect }));
    await insert(1, "😀😀 ");
    await rejects(insert(2, "😀😀 "), /unique/i);
    await rejects(insert(2, "abc "), /x: expected a string of at most 3 characters/);
    await rejects(async () => await db.insert({ a: [{ id: 2, x: "abcd" }] }), /too long|check/i);

    const shorter = await project.run({ schemas: version(2), allow: ["a.x"] });
    await rejects(async () => await db.exec(shorter.sql), /check/i);
    await expectMessages(db, model.get("A"), [{ id: 1, x: "😀😀 " }]);
  });

  Deno.test(`${dialect} migrates tables whose constraints have other names`, async () => {
    using project = new Versions(dialect);
    await using db = await open();
    await migrateAdopted(db, project);
  });

  Deno.test(`${dialect} keeps the tables that release 0.1 made with properties ignored`, async () => {
    using project = new Versions(dialect);
    await using db = await open();
    await upgradeIgnored(db, project);
  });

  Deno.test(`${dialect} refuses rows that break the schema`, async () => {
    using project = new Versions(dialect);
    await using db = await open();
    const schemas = [rec("A", { id: "int", e: enumOf("E", "X"), bs: array(rec("B")) })];
    const { model, sql } = await project.run({ schemas });
    await db.exec(sql);
    const { a: [a], b } = toRows(model.get("A"), { id: 1, e: "X", bs: [{}] }, { dialect });
    await rejects(async () => await db.insert({ a: [{ ...a, e: "Y" }] }), /check/i);
    await rejects(async () => await db.insert({ a: [{ ...a, e: null }] }), /not.null/i);
    await rejects(async () => await db.insert({ a: [a, a] }), /unique/i);
    await rejects(async () => await db.insert({ b }), /foreign key/i);
  });
}
