import { renameSync } from "node:fs";
import { migrateAdopted } from "../tables/migrations/adopted.ts";
import { MIGRATION_CASES } from "../tables/migrations/migration_cases.ts";
import { expectFresh, migrate, roundTrip, Versions } from "../tables/migrations/proofs.ts";
import { equal } from "../support/assert.ts";
import { runSlowPage } from "../support/doc_page.ts";
import { javaCommand, jdk } from "../support/java.ts";
import { startJava } from "../support/java_server.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { corpus, program, testWith } from "../support/needs.ts";
import { openPostgres, postgres, POSTGRES_JDBC } from "../support/postgres.ts";
import { CORPUS_CASES, RELATIONAL_CASES } from "../support/relational_cases.ts";

const JARS = ["org.liquibase:liquibase-core:4.33.0", POSTGRES_JDBC];

function startLiquibase() {
  const java = startJava({
    jars: JARS,
    flags: ["-Dliquibase.analytics.enabled=false"],
    imports: [
      "java.nio.file.Path",
      "liquibase.Scope",
      "liquibase.command.*",
      "liquibase.resource.*",
    ],
    body: `
      try (var files = new DirectoryResourceAccessor(Path.of(parts[2]))) {
        Scope.child(Map.of(Scope.Attr.resourceAccessor.name(), files), () ->
            new CommandScope(parts[0])
                .addArgumentValue("url", parts[1])
                .addArgumentValue("changelogFile", parts[3])
                .execute());
      }`,
  });
  return {
    ...java,
    update: (db, project, { changelog = "db/liquibase/changelog.xml", command = "update" } = {}) =>
      java.call(command, db.jdbcUrl, project.dir, changelog),
  };
}

testWith([jdk, maven, postgres, corpus], "Liquibase applies the changelogs", async (t) => {
  await using liquibase = startLiquibase();

  for (const { name, ...version } of [...RELATIONAL_CASES, ...CORPUS_CASES]) {
    await t.step(
      `the tables of ${name} are those of schema.sql, and hold its messages`,
      async () => {
        using project = new Versions("postgresql", true);
        await using db = await openPostgres();
        const { model } = await project.run(version);
        await liquibase.update(db, project);
        await expectFresh(db, project);
        await roundTrip(db, "postgresql", model);
      },
    );
  }

  for (const [name, versions] of Object.entries(MIGRATION_CASES)) {
    await t.step(`rows are kept through migrations: ${name}`, async () => {
      using project = new Versions("postgresql", true);
      await using db = await openPostgres();
      await migrate(db, project, versions, () => liquibase.update(db, project));
    });
  }

  await t.step("tables whose constraints have other names are migrated", async () => {
    using project = new Versions("postgresql", true);
    await using db = await openPostgres();
    await migrateAdopted(db, project, {
      adopt: () => liquibase.update(db, project, { command: "changelogSync" }),
      apply: () => liquibase.update(db, project),
    });
  });

  await t.step("a changeSet runs once, also after its folder has moved", async () => {
    using project = new Versions("postgresql", true);
    await using db = await openPostgres();
    await project.run({ paths: RELATIONAL_CASES[0].paths });
    await liquibase.update(db, project);
    renameSync(project.path("db/liquibase"), project.path("moved"));
    await liquibase.update(db, project, { changelog: "moved/changelog.xml" });
    equal((await db.query("SELECT * FROM databasechangelog")).length, 1);
  });
});

testWith([jdk, maven, postgres, program("sqlite3")], "Liquibase follows the guide", async () => {
  await using db = await openPostgres();
  const classpath = mavenClasspath([...JARS, "info.picocli:picocli:4.7.7"]);
  const main = "liquibase.integration.commandline.LiquibaseCommandLine";
  runSlowPage("docs/guides/database.md", import.meta.url, {
    commands: { liquibase: javaCommand(classpath, main) },
    env: {
      LIQUIBASE_COMMAND_URL: db.jdbcUrl,
      LIQUIBASE_ANALYTICS_ENABLED: "false",
      SOFA_DATABASE_URL: db.url,
    },
  });
});
