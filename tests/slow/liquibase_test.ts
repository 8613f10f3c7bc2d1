import { spawn } from "node:child_process";
import { once } from "node:events";
import { renameSync } from "node:fs";
import { delimiter } from "node:path";
import { createInterface } from "node:readline";
import { migrateAdopted } from "../tables/migrations/adopted.ts";
import { MIGRATION_CASES } from "../tables/migrations/migration_cases.ts";
import { expectFresh, migrate, roundTrip, Versions } from "../tables/migrations/proofs.ts";
import { equal } from "../support/assert.ts";
import { jdk } from "../support/java.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { corpus, testWith } from "../support/needs.ts";
import { openPostgres, postgres, POSTGRES_JDBC } from "../support/postgres.ts";
import { Project } from "../support/project.ts";
import { CORPUS_CASES, RELATIONAL_CASES } from "../support/relational_cases.ts";

/** Runs Liquibase for each line of a JDBC URL, a folder, a changelog and a command, all in one JVM. */
const UPDATE = `
import java.io.*;
import java.nio.file.Path;
import java.util.*;
import liquibase.Scope;
import liquibase.command.CommandScope;
import liquibase.resource.DirectoryResourceAccessor;

public class Update {
  public static void main(String[] args) throws Exception {
    var answers = System.out;
    System.setOut(System.err);
    var lines = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = lines.readLine()) != null; ) {
      var parts = line.split("\\t");
      try (var files = new DirectoryResourceAccessor(Path.of(parts[1]))) {
        Scope.child(Map.of(Scope.Attr.resourceAccessor.name(), files), () ->
            new CommandScope(parts[3])
                .addArgumentValue("url", parts[0])
                .addArgumentValue("changelogFile", parts[2])
                .execute());
        answers.println("ok");
      } catch (Exception error) {
        answers.println(error.toString().replaceAll("\\\\s+", " "));
      }
    }
  }
}`;

function startLiquibase() {
  const folder = new Project({ "Update.java": UPDATE });
  const jars = mavenClasspath(["org.liquibase:liquibase-core:4.33.0", POSTGRES_JDBC]);
  const flags = [
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-Dliquibase.analytics.enabled=false",
  ];
  const args = [...flags, "-cp", jars.join(delimiter), folder.path("Update.java")];
  const java = spawn("java", args, { stdio: ["pipe", "pipe", "ignore"] });
  const closed = once(java, "close");
  const answers = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  return {
    async update(
      db,
      project,
      { changelog = "db/liquibase/changelog.xml", command = "update" } = {},
    ) {
      java.stdin.write(`${db.jdbcUrl}\t${project.dir}\t${changelog}\t${command}\n`);
      equal((await answers.next()).value, "ok");
    },
    async [Symbol.asyncDispose]() {
      java.stdin.end();
      await closed;
      folder[Symbol.dispose]();
    },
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
