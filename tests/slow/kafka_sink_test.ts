// Sink tasks on both databases, and the structs that they take. kafka_broker_test.ts has a cluster.

import { generate } from "@sofa/cli";
import { readdirSync, readFileSync } from "node:fs";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { postgres, POSTGRES_JDBC } from "../support/postgres.ts";
import { Project } from "../support/project.ts";
import { SQLITE_JDBC } from "../support/sqlite.ts";
import { openTables } from "../support/stores.ts";

const FOLDER = new URL("sink/", import.meta.url);
const DEBEZIUM = "io.debezium:debezium-core:3.2.0.Final";
const DIALECTS = ["postgresql", "sqlite"];

testWith([jdk, maven, postgres], "a sink stores any converter's structs, or refuses", async (t) => {
  using project = new Project(Object.fromEntries(
    readdirSync(FOLDER).map((name) => [name, readFileSync(new URL(name, FOLDER), "utf8")]),
  ));
  await generate({
    schemas: ["shop.avdl"],
    generators: [
      { path: "java" },
      { path: "serde" },
      { path: "jdbc" },
      { path: "connect", options: { sink: true } },
      ...DIALECTS.map((dialect) => ({ path: "sql", id: dialect, options: { dialect } })),
    ],
  }, { basePath: project.dir, onWarning: () => {} });
  const classpath = mavenClasspath([...KAFKA_JAVA, POSTGRES_JDBC, SQLITE_JDBC, DEBEZIUM]);
  compileJava(project, { classpath });

  await t.step("values are converted exactly, by the names of their schemas", () => {
    runJava(project, "Structs", { classpath });
  });
  for (const dialect of DIALECTS) {
    await t.step(`tasks replace, delete, set aside and retry in ${dialect}`, async () => {
      await using db = await openTables(project, dialect);
      runJava(project, "Tasks", { classpath, args: [db.jdbcUrl] });
    });
  }
});
