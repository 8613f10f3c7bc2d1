// One program, run against the classes of Avro's own compiler and against ours.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { generate, loadModel, schemaJson } from "../../mod.ts";
import { deepEqual, ok } from "../support/assert.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { AVRO_JAVA, maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";

const SHOP = `
namespace shop;
@javaAnnotation("Deprecated") enum Status { NEW, PAID }
@javaAnnotation("Deprecated") fixed Hash(2);
@javaAnnotation(["Deprecated(since = \\"2\\")", "SuppressWarnings(\\"all\\")"]) record Old {}
record Address { string city; string country = "NO"; }
record Line { string @javaAnnotation("Deprecated") sku; }
record Slot { time_ms time; }
error Refused { string reason; int code = 4; }
error Lost { string reason; }
record Order {
  long id;
  Address shipTo;
  union { null, string } note;
  timestamp_ms at;
  array<Line> lines;
  union { null, Address } billTo = null;
  union { null, timestamp_ms } paidAt = null;
  union { null, string, Address } payer = null;
  union { null, Hash } hash = null;
  int count = 3;
  Status status = "NEW";
  array<string> tags = ["new"];
  array<bytes> blobs = [];
  array<date> days = [];
  map<decimal(9, 2)> prices = {};
  map<array<Line>> groups = {};
}
record All { Order order; Old old; Slot slot; Refused refused; Lost lost; }
`;

const COMPILE = `
import java.io.File;
import org.apache.avro.Schema;
import org.apache.avro.compiler.specific.SpecificCompiler;
import org.apache.avro.generic.GenericData;

public class Compile {
  public static void main(String[] args) throws Exception {
    SpecificCompiler compiler = new SpecificCompiler(new Schema.Parser().parse(new File("all.avsc")));
    compiler.setStringType(GenericData.StringType.String);
    compiler.setEnableDecimalLogicalType(true);
    compiler.setCreateOptionalGetters(true);
    compiler.compileToDestination(null, new File("generated"));
  }
}
`;

/** Each is a row of the manual's table. */
const ALWAYS = [
  "a fixed value of another size",
  "get of a logical type",
  "the empty constructor",
  "toString",
];
const UNLESS_STRICT = [
  "a list given to the builder",
  "an unset number",
  "an unset nullable field",
  "an unset nested field",
  "null in a required field",
  "a fine time",
  "a value of no branch",
];

async function results(write, classpath) {
  using project = new Project({ "shop.avdl": SHOP });
  await write(project);
  project.write({
    "AvroToolsCheck.java": readFileSync(
      join(ROOT, "tests/slow/fixtures/AvroToolsCheck.java"),
      "utf8",
    ),
  });
  compileJava(project, { classpath, flags: ["-Xlint:none", "-Xlint:-deprecation", "-nowarn"] });
  return runJava(project, "AvroToolsCheck", { classpath }).trim().split("\n");
}

testWith(
  [jdk, maven],
  "the classes behave as those of avro-tools, but for the manual's table",
  async () => {
    const classpath = mavenClasspath([...AVRO_JAVA, "org.apache.avro:avro-compiler:1.12.1"]);
    const theirs = await results(async (project) => {
      const model = await loadModel(project.path("shop.avdl"));
      project.write({ "all.avsc": schemaJson(model.get("shop.All")), "Compile.java": COMPILE });
      runJava(project, "Compile.java", { classpath });
    }, classpath);
    ok(theirs.length > 30);

    for (const [strict, expected] of [[true, ALWAYS], [false, [...ALWAYS, ...UNLESS_STRICT]]]) {
      const generators = [{ path: "java", options: { avro: true, strict, optionalGetters: true } }];
      const ours = await results(
        (project) => generate({ schemas: ["shop.avdl"], generators }, { basePath: project.dir }),
        classpath,
      );
      const differing = ours.filter((line, index) => line !== theirs[index]);
      deepEqual(
        differing.map((line) => line.split(":")[0]).sort(),
        expected.toSorted(),
        differing.join("\n"),
      );
    }
  },
);
