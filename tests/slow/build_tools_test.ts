// The Maven example, the scripts in docs/reference/build.md, and the guides that need Maven.

import { equal, match, notEqual, ok } from "../support/assert.ts";
import { chmodSync, cpSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { blocksOf, runSlowPage } from "../support/doc_page.ts";
import { jdk } from "../support/java.ts";
import { freePorts, startBroker } from "../support/kafka_cluster.ts";
import { maven } from "../support/maven.ts";
import { program, testWith } from "../support/needs.ts";
import { Project, ROOT, run, SOFA } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const BLOCKS = blocksOf(readFileSync(join(ROOT, "docs/reference/build.md"), "utf8"));
const QUICK = "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC";

testWith([jdk, maven, program("deno")], "Maven generates, compiles and runs examples/kafka", () => {
  using project = new Project();
  const filter = (path) => !/[\\/](generated|target|\.sofa)$/.test(path);
  cpSync(join(ROOT, "examples/kafka"), project.dir, { recursive: true, filter });
  const flat = (text) => text.replace(/^ +/gm, "");
  for (const { body } of BLOCKS.filter(({ language }) => language === "xml")) {
    ok(flat(project.read("pom.xml")).includes(flat(body)), body);
  }
  const mvn = (...goals) =>
    run(["mvn", "--batch-mode", "--quiet", `-Dsofa=${join(ROOT, "cli.ts")}`, ...goals], {
      cwd: project.dir,
      env: { MAVEN_OPTS: QUICK },
    });

  const lock = project.read("sofa.lock");
  const { status, output } = mvn("compile", "exec:java");
  equal(status, 0, output);
  match(output, /Streams sees Item\[sku=sofa, price=499.00, quantity=2\]/);
  match(output, /Connect sees Struct\{sku=sofa,price=499.00,quantity=2\}/);
  ok(project.has("target/classes/META-INF/services/org.apache.kafka.connect.storage.Converter"));
  equal(project.read("sofa.lock"), lock);

  project.write({ "src/main/avro/bad.avsc": record("Bad", { a: "Missing" }) });
  const failed = mvn("compile");
  notEqual(failed.status, 0);
  match(failed.output, /bad\.avsc:\d+/);
});

testWith([jdk, program("gradle")], "Gradle runs SOFA only when an input has changed", () => {
  using bin = new Project({ sofa: `#!/bin/sh\nexec '${SOFA.deno.join("' '")}' "$@"\n` });
  chmodSync(bin.path("sofa"), 0o755);
  using project = new Project({
    "build.gradle": BLOCKS.find(({ language }) => language === "groovy").body,
    "sofa.yaml": BLOCKS.find(({ title }) => title === "sofa.yaml").body,
    "schemas/order.avsc": record("shop.Order"),
  });
  function build() {
    const flags = ["--offline", "--no-daemon", "--console=plain", "-g", bin.path("home")];
    const { status, output } = run(["gradle", ...flags, "classes"], {
      cwd: project.dir,
      env: { PATH: bin.dir + delimiter + process.env.PATH, GRADLE_OPTS: QUICK },
    });
    equal(status, 0, output);
    return output;
  }

  build();
  ok(project.has("build/classes/java/main/shop/Order.class"));
  match(build(), /:sofa UP-TO-DATE/);
  project.write({ "schemas/item.avsc": record("shop.Item") });
  build();
  ok(project.has("build/classes/java/main/shop/Item.class"));
});

testWith([jdk, maven, program("perl")], "a program of avro-tools moves as the guide says", () => {
  runSlowPage("docs/guides/from-avro-tools.md", import.meta.url, { env: { MAVEN_OPTS: QUICK } });
});

testWith([jdk, maven], "the service of the Java guide sends and receives orders", async () => {
  using project = new Project();
  const [port, controller] = freePorts(2);
  await using broker = startBroker(project, port, controller);
  await broker.ready();
  runSlowPage("docs/guides/java-kafka-service.md", import.meta.url, {
    env: { BROKER: broker.address, MAVEN_OPTS: QUICK },
  });
});
