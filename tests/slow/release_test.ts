// The two promises of tests/release_test.ts, where they take a JVM, a server or the release's source.

import { cpSync } from "node:fs";
import { join } from "node:path";
import { deepEqual, ok } from "../support/assert.ts";
import { FLATBUFFERS_JAVA } from "../support/flatbuffers.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { openPostgres } from "../support/postgres.ts";
import { mustRun, Project, ROOT } from "../support/project.ts";
import {
  checkRows,
  migrationsOf,
  regenerate,
  releasedProject,
  STORED,
  unpackRelease,
  withoutHistory,
} from "../support/release.ts";

const MAIN = `
  import java.math.BigDecimal;
  import java.util.HexFormat;
  import java.util.List;
  import org.apache.kafka.common.serialization.Serde;
  import shop.*;

  public class Main {
    public static void main(String[] hex) {
      List<Order> orders = List.of(
        Order.builder().setId(9007199254740993L).setBuyer("Zo\\u00eb").setStatus(Status.PAID)
          .setTotal(new BigDecimal("12.50")).setShipTo(new Address("Delft"))
          .addLine(new Line("tea", 2)).addLine(new Line("pot", -1)).build(),
        new Order(-3, "Ada", new BigDecimal("-0.01"), Status.SENT, new Address("Delft"),
          List.of(new Line("cup", 5000000000L)), List.of("gift"), 0));
      List<Serde<Order>> serdes = List.of(new shop.serde.OrderSerde(), new shop.flat.OrderSerde());
      for (int i = 0; i < hex.length; i++) {
        Order read = serdes.get(i % 2).deserializer().deserialize("t", HexFormat.of().parseHex(hex[i]));
        assert read.equals(orders.get(i / 2)) : i + ": " + read;
      }
      System.out.print(HexFormat.of().formatHex(serdes.get(0).serializer().serialize("t", orders.get(1))));
    }
  }`;

/** The project's Serdes read the release's messages and buffers, and write the same message. */
function checkSerdes(project: Project) {
  const classpath = mavenClasspath([...KAFKA_JAVA, ...FLATBUFFERS_JAVA]);
  project.write({ "generated/Main.java": MAIN });
  compileJava(project, { folder: "generated", classpath });
  const args = STORED.flatMap(({ value, flatBuffer }) => [value, flatBuffer]);
  deepEqual(runJava(project, "Main", { classpath, args }), STORED[1].value);
}

Deno.test("the release's rows go through its migrations and today's, in PostgreSQL", async () => {
  await using db = await openPostgres();
  await checkRows(db, "postgresql", "db/sql");
});

testWith([jdk, maven], "today's Serdes read what the release's wrote", async () => {
  using project = releasedProject();
  await regenerate(project);
  checkSerdes(project);
});

// No setup can bring back history, so its absence skips these in CI too.
const missing = withoutHistory();
const testWithHistory = (needs, name, fn) =>
  missing ? Deno.test.ignore(`${name} (skipped: ${missing})`, fn) : testWith(needs, name, fn);

const OTHERS = `  - path: connect
    options: { from: serde }
  - path: docs
  - path: plantuml
  - path: java
    id: entities
    options: { shape: entities }
`;
const JAVA_USERS = ["flatbuffers", "serde", "connect"];
const ALL = ["java", ...JAVA_USERS, "sql", "liquibase", "typescript", "docs", "plantuml"];

for (const names of [ALL, ["java"], JAVA_USERS]) {
  testWithHistory([jdk, maven], `ejected from the release, ${names.join(", ")} work`, async () => {
    using release = new Project();
    unpackRelease(release.dir);
    using project = releasedProject();
    const released = migrationsOf(project);
    let config = project.read("sofa.yaml") + OTHERS;
    for (const name of names) {
      const folder = `generators/${name}`;
      cpSync(release.path(folder), project.path(folder), { recursive: true });
      config = config.replaceAll(`path: ${name}\n`, `path: ${folder}\n`);
    }
    project.write({ "sofa.yaml": config });

    const files = await regenerate(project);
    for (const name of ALL) ok(files.some(({ path }) => path.includes(`/${name}/`)), name);
    deepEqual(migrationsOf(project), released);
    checkSerdes(project);
  });
}

testWithHistory([], "the release's built-ins and examples fit today's types", () => {
  using release = new Project();
  unpackRelease(release.dir);
  using project = new Project();
  for (const path of ["generators", "examples/shop/generators", "examples/database/main.ts"]) {
    cpSync(release.path(path), project.path(path), { recursive: true });
  }
  const sources = project.list().map((path) => project.path(path));
  mustRun([Deno.execPath(), "check", "--quiet", "-c", join(ROOT, "deno.json"), ...sources]);
});
