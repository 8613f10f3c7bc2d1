import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { parseSchema } from "@sofa/cli/bindings";
import * as data from "@sofa/cli/data";
import { definitionOf } from "../../lib/model/definition_of.ts";
import { fingerprint } from "../../lib/schema/canonical_form.ts";
import { encoder } from "../../lib/values/binary/encoder.ts";
import { conversionOf } from "../../lib/values/logical.ts";
import { PLAIN_RECORDS } from "../../lib/values/values.ts";
import { toAvroJson } from "../../lib/values/avro_json.ts";
import { ANY_RECORDS } from "../../lib/tables/rows/any_records.ts";
import { capitalize, dialects, schemaJson } from "../../mod.ts";
import { deepEqual } from "../support/assert.ts";
import { ALL_AWKWARD } from "../support/awkward.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { postgres, POSTGRES_JDBC } from "../support/postgres.ts";
import { Project } from "../support/project.ts";
import { array, record } from "../support/schemas.ts";
import { SQLITE_JDBC } from "../support/sqlite.ts";
import {
  canonical,
  connect,
  expectRows,
  generateStores,
  openTables,
  rowsUnderOldName,
  SHOP,
  storeCases,
  storeSchemas,
} from "../support/stores.ts";
import { load } from "../support/typescript.ts";

const JDBC = [{ path: "java" }, { path: "jdbc" }];
const drivers = () => mavenClasspath([POSTGRES_JDBC, SQLITE_JDBC]);
const source = (name: string) => ({
  [name]: readFileSync(new URL(`stores/${name}`, import.meta.url), "utf8"),
});

/** Settings that change how a database prints values, or what it does on its own. */
const SETTINGS = {
  postgresql: `SET TIME ZONE 'America/St_Johns'; SET extra_float_digits = -3;
    SET bytea_output = escape; SET intervalstyle = sql_standard`,
  sqlite: "PRAGMA synchronous = OFF",
};

/** A line for RoundTrips.java. */
function order(verb: string, { record, key }, message) {
  const { namespace, name } = record.schema;
  const header = Buffer.from("c3010000000000000000", "hex");
  header.writeBigUInt64LE(BigInt.asUintN(64, fingerprint(definitionOf(record))), 2);
  const hex = Buffer.from(
    encoder(definitionOf(record), { records: PLAIN_RECORDS, conversionOf })(message, header),
  ).toString("hex");
  const getters = key.map((field) => `get${capitalize(field)}`);
  return [
    verb,
    `${namespace}.jdbc.${name}Store`,
    `${namespace}.serde.${name}Serde`,
    hex,
    ...getters,
  ]
    .join(" ");
}

const BOTH = "Java, TypeScript and load write the rows of toRows, and read each other's";

testWith([jdk, maven, postgres], BOTH, async () => {
  using project = new Project(source("RoundTrips.java"));
  const typescript = { path: "typescript", options: { store: true } };
  const generators = [...JDBC, { path: "serde" }, typescript];
  const model = await generateStores(
    project,
    storeSchemas(Number(Deno.env.get("SOFA_SCHEMAS") ?? 12)),
    generators,
  );
  const classpath = [...drivers(), ...mavenClasspath(KAFKA_JAVA)];
  compileJava(project, { classpath });

  for (const dialect of dialects) {
    const cases = storeCases(model, dialect);
    /** Steps are pairs of a verb and the name of a list of messages. */
    const tasks = (steps) =>
      steps.flatMap(([verb, list]) =>
        cases.filter(({ key }) => verb === "save" || key.length > 0)
          .map((each) => ({ verb, each, messages: each[list] }))
      );

    const inJava = (db, ...steps) => {
      const input = tasks(steps)
        .flatMap(({ verb, each, messages }) => messages.map((it) => order(verb, each, it)))
        .join("\n");
      runJava(project, "RoundTrips", { classpath, args: [db.jdbcUrl, SETTINGS[dialect]], input });
    };

    const inTypeScript = async (db, ...steps) => {
      await using own = await connect(db, SETTINGS[dialect]);
      for (const { verb, each: { record, key }, messages } of tasks(steps)) {
        const { namespace, name } = record.schema;
        const module = await load(project, `generated/typescript/${namespace}/${name}Store.ts`);
        const store = new module[`${name}Store`](own.connection);
        if (verb === "save") await store.saveAll(messages);
        for (const message of verb === "save" ? [] : messages) {
          const answer = await store[verb](key.length === 1 ? message[key[0]] : message);
          deepEqual(
            canonical(structuredClone(answer)),
            canonical(verb === "find" ? message : true),
          );
        }
      }
    };

    for (const [first, second] of [[inJava, inTypeScript], [inTypeScript, inJava]]) {
      await using db = await openTables(project, dialect);
      const options = { database: db.url, model };
      for (const { record, after } of cases.filter(({ key }) => key.length > 0)) {
        await data.writeRecords(project.path("after.avro"), parseSchema(schemaJson(record)), after);
        await data.load(project.path("after.avro"), { ...options, record: record.schema.fullname });
      }
      await first(db, ["find", "after"], ["save", "before"]);
      await second(db, ["find", "before"], ["save", "after"], ["delete", "gone"], [
        "find",
        "after",
      ]);
      await expectRows(project, db, dialect, cases);
      for (const { record, after } of cases) {
        const dumped = await Array.fromAsync(await data.dump(record.schema.fullname, options));
        const texts = (messages) =>
          messages.map((it) => toAvroJson(definitionOf(record), it, ANY_RECORDS)).sort();
        deepEqual(texts(dumped), texts(after));
      }
    }
  }
});

testWith([jdk, maven, postgres], "Java's stores keep messages whole, and change none", async () => {
  using project = new Project(source("Promises.java"));
  await generateStores(project, { schemas: SHOP }, JDBC);
  compileJava(project);
  for (const dialect of dialects) {
    await using db = await openTables(project, dialect);
    await db.insert(rowsUnderOldName(dialect));
    const settings = dialect === "sqlite" ? "?busy_timeout=60000&synchronous=OFF" : "";
    const args = [db.jdbcUrl + settings];
    const refusedBy = (name: string, text: string) =>
      dialect === name ? `Cannot store shop.Reading.${text}` : "kept";
    deepEqual(runJava(project, "Promises", { classpath: drivers(), args }).trim().split("\n"), [
      "Cannot store shop.Order.items[0].parts[0].name: it has a NUL character, which SQL text cannot hold",
      "Cannot store shop.Order.note: it has a lone surrogate",
      "Cannot store shop.Order.items[0]: it is null, but the schema requires it",
      "Cannot store shop.Account.email: it has more than 8 characters",
      "Cannot store shop.Reading.price: it is 1.005, which is no decimal(4, 2)",
      "Cannot store shop.Reading.at: it is 1970-01-01T00:00:00.000000001Z, which is finer than its schema allows. Use truncatedTo(ChronoUnit.MICROS)",
      refusedBy("sqlite", "value: SQLite cannot hold NaN"),
      refusedBy("sqlite", "value: SQLite cannot hold -0.0"),
      refusedBy("postgresql", "ratio: PostgreSQL would not keep the exponent of 1E+3"),
      refusedBy("postgresql", "day: PostgreSQL cannot hold the date -5000-01-01"),
      "Cannot read shop.Order.items: two rows have the position 0",
    ]);
  }
});

const CLASHES = [
  record("clash.Message", {
    id: "int",
    tables: array(record("Tables", { plan: record("PLAN", { x: record("Plan", {}) }) })),
    held: record("TablePlan", { on: record("Connection", {}), one: record("Optional", {}) }),
  }),
  record("clash.Tables_", { connection: { type: "int", primary: true } }),
];

testWith([jdk], "Java's stores compile among awkward names", async () => {
  using project = new Project();
  await generateStores(project, { schemas: [...ALL_AWKWARD, ...CLASHES] }, JDBC);
  compileJava(project);
});
