/**
 * The generated Serde against Apache Avro's fastest writer and reader, measured by JMH. Maven
 * fetches the libraries. It takes about a minute for each fork.
 *
 *     deno run -A bench/serde.ts [forks]
 */
import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";
import { generate } from "../mod.ts";
import { AVRO_JAVA, mavenClasspath } from "../tests/support/maven.ts";
import { mustRun, Project, ROOT } from "../tests/support/project.ts";
import { ORDER } from "./workloads.ts";

const [forks = "1"] = process.argv.slice(2);

const CASES = {
  encode: "encoding, against `SpecificDatumWriter` with custom coders",
  decode: "decoding, against the fast reader",
  older: "decoding an earlier version, against the fast reader",
};

/** Avro's classes hold `String`s, as ours do. */
const COMPILER = `
  import java.io.File;
  import org.apache.avro.compiler.specific.SpecificCompiler;

  public class Compile {
    public static void main(String[] args) throws Exception {
      var compiler = new SpecificCompiler(new org.apache.avro.Schema.Parser().parse(new File("peer.avsc")));
      compiler.setStringType(org.apache.avro.generic.GenericData.StringType.String);
      compiler.compileToDestination(null, new File("generated"));
    }
  }`;

const jars = mavenClasspath([
  ...AVRO_JAVA,
  "org.apache.avro:avro-compiler:1.12.1",
  "org.apache.kafka:kafka-clients:4.1.0",
  "org.openjdk.jmh:jmh-generator-annprocess:1.37",
]);
const classpath = ["-cp", ["classes", ...jars].join(delimiter)];

// The earlier version lacks the last field.
const old = { ...ORDER, namespace: "shop", fields: ORDER.fields.slice(0, -1) };
const today = { ...old, fields: [...old.fields, { ...ORDER.fields.at(-1), default: null }] };
using project = new Project({
  "old.avsc": old,
  "peer.avsc": { ...today, namespace: "peer" },
  "Compile.java": COMPILER,
  "generated/SerdeBenchmark.java": readFileSync(join(ROOT, "bench/SerdeBenchmark.java"), "utf8"),
});
for (const version of [old, today]) {
  project.write({ "order.avsc": version });
  const generators = [{ path: "java" }, { path: "serde" }];
  await generate({ schemas: ["order.avsc"], generators }, { basePath: project.dir });
}

const run = (...command: string[]) => mustRun(command, { cwd: project.dir });
run("java", ...classpath, "Compile.java");
const sources = project.list("generated").filter((path: string) => path.endsWith(".java"));
run("javac", ...classpath, "-d", "classes", ...sources);
// Other work on the machine spoils few of many short rounds, and every long one.
const rounds = `-f ${forks} -wi 5 -w 1 -i 600 -r 5ms`;
const options = `${rounds} -bm avgt -tu ns -foe true -rf json -rff jmh.json`;
run("java", ...classpath, "org.openjdk.jmh.Main", ...options.split(" "));

const results: { benchmark: string; primaryMetric: { rawData: number[][] } }[] = JSON.parse(
  project.read("jmh.json"),
);
function timesOf(name: string): { best: number; median: number } {
  const { rawData } = results.find(({ benchmark }) => benchmark.endsWith(name))!.primaryMetric;
  const times = rawData.flat().sort((a, b) => a - b);
  return { best: times[0], median: times[times.length >> 1] };
}
console.log("| an order | SOFA | Avro | times as fast | in the best rounds |");
console.log("| --- | ---: | ---: | ---: | ---: |");
for (const [name, label] of Object.entries(CASES)) {
  const [ours, theirs] = [timesOf(`${name}Sofa`), timesOf(`${name}Avro`)];
  const times = [ours, theirs].map(({ median }) => `${Math.round(median)} ns`);
  const ratios = [theirs.median / ours.median, theirs.best / ours.best];
  console.log(`| ${[label, ...times, ...ratios.map((it) => it.toFixed(1))].join(" | ")} |`);
}
