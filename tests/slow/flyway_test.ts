import { migrateAdopted } from "../tables/migrations/adopted.ts";
import { MIGRATION_CASES, rec } from "../tables/migrations/migration_cases.ts";
import { catalogOf, expectFresh, migrate, Versions } from "../tables/migrations/proofs.ts";
import { deepEqual, equal, match, rejects } from "../support/assert.ts";
import { runSlowPage } from "../support/doc_page.ts";
import { javaCommand, jdk } from "../support/java.ts";
import { startJava } from "../support/java_server.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { program, testWith } from "../support/needs.ts";
import { openPostgres, postgres, POSTGRES_JDBC } from "../support/postgres.ts";
import { array } from "../support/schemas.ts";
import { openSqlite } from "../support/sqlite.ts";

const JARS = [
  "org.flywaydb:flyway-core:11.7.2",
  "org.flywaydb:flyway-database-postgresql:11.7.2",
  POSTGRES_JDBC,
  "org.xerial:sqlite-jdbc:3.49.1.0",
];

/** Takes a command, a JDBC URL, a folder and any settings. */
const RUN = `
  var settings = new Properties();
  for (int i = 3; i < parts.length; i++) settings.load(new StringReader(parts[i]));
  var flyway = Flyway.configure().configuration(settings)
      .dataSource(parts[1], null, null).locations("filesystem:" + parts[2]).load();
  switch (parts[0]) {
    case "baseline" -> flyway.baseline();
    case "repair" -> flyway.repair();
    default -> flyway.migrate();
  }`;

function startFlyway() {
  const java = startJava({ jars: JARS, imports: ["org.flywaydb.core.Flyway"], body: RUN });
  return {
    ...java,
    /** A project, its empty database, and Flyway on the two. */
    async open(dialect) {
      const project = Object.assign(new Versions(dialect), { tool: "flyway" });
      const file = project.path("data.db");
      const db = dialect === "sqlite" ? openSqlite(file) : await openPostgres();
      // The copy of a table would delete the rows that it owns, were foreign keys left on.
      const url = db.jdbcUrl ?? `jdbc:sqlite:${file}?foreign_keys=on&synchronous=off`;
      const run = (command = "migrate", ...settings) =>
        java.call(command, url, project.path("db/sql/migrations"), ...settings);
      async function close() {
        await db[Symbol.asyncDispose]();
        project[Symbol.dispose]();
      }
      return { project, db, run, [Symbol.asyncDispose]: close };
    },
  };
}

const a = (fields = {}) => [rec("A", { id: "int", bs: array(rec("B")), ...fields })];

testWith([jdk, maven, postgres], "Flyway applies the migrations", async (t) => {
  await using flyway = startFlyway();

  for (const dialect of ["postgresql", "sqlite"]) {
    const step = (name, work) =>
      t.step(`${dialect}: ${name}`, async () => {
        await using setting = await flyway.open(dialect);
        await work(setting);
      });

    for (const [name, versions] of Object.entries(MIGRATION_CASES)) {
      await step(name, ({ project, db, run }) => migrate(db, project, versions, () => run()));
    }

    await step(
      "tables whose constraints have other names",
      ({ project, db, run }) =>
        migrateAdopted(db, project, { adopt: () => run("baseline"), apply: () => run() }),
    );

    await step("ours run after the user's own", async ({ project, db, run }) => {
      await project.run({ schemas: a() });
      project.write({ "db/sql/migrations/V2__seed.sql": "INSERT INTO a VALUES (1);" });
      await run();
      await project.run({ schemas: a({ x: { is: "int", default: 7 } }) });
      await run();
      equal(Number((await db.query("SELECT x FROM a"))[0].x), 7);
    });

    await step("one that the rows do not fit changes nothing", async ({ project, db, run }) => {
      await project.run({ schemas: a({ x: ["null", "int"], y: "int" }) });
      await run();
      await db.insert({
        a: [{ id: 1, x: null, y: 2 }],
        b: [{ id: crypto.randomUUID(), a_id: 1, position: 0 }],
      });
      const state = async () => {
        const { a, b } = await db.dump();
        return [a, b, await catalogOf(db, dialect)];
      };
      const before = await state();
      const z = { is: "int", aliases: ["y"] };
      await project.run({ schemas: a({ x: "int", z }), allow: ["a.x"] });
      await rejects(run(), /not.null|contains null/i);
      deepEqual(await state(), before);

      await db.exec("UPDATE a SET x = 0");
      await run("repair");
      await run();
      await expectFresh(db, project);
      equal((await db.dump()).b.length, 1);
    });

    await step("the settings that a refusal gives read the old names", async (setting) => {
      const { project, db, run } = setting;
      const schemas = a({ x: { is: "string", default: "${x}" } });
      await project.run({ schemas: a(), tool: undefined });
      await project.run({ schemas, tool: undefined });
      const { message } = await project.run({ schemas }).catch((error) => error);
      match(message, /Cannot change the "tool"/);
      await run("migrate", ...message.match(/flyway\.\w+=.*/g));
      await expectFresh(db, project);
    });
  }
});

testWith([jdk, maven, postgres, program("sqlite3")], "Flyway follows the guide", async () => {
  await using db = await openPostgres();
  const classpath = mavenClasspath(["org.flywaydb:flyway-commandline:11.7.2", ...JARS]);
  const flyway = javaCommand(classpath, "org.flywaydb.commandline.Main");
  runSlowPage("docs/guides/database.md", import.meta.url, {
    commands: { flyway: [...flyway, "-skipCheckForUpdate"] },
    env: { FLYWAY_URL: db.jdbcUrl, SOFA_DATABASE_URL: db.url, REDGATE_DISABLE_TELEMETRY: "true" },
  });
});
