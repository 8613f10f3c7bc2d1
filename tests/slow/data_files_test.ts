// Container files against Apache Avro's Java library and fastavro, and `sofa cat` among processes.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { parseSchema } from "../../lib/bindings/mod.ts";
import { writeRecords } from "../../lib/data/mod.ts";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { container, linesOf } from "../support/data_files.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { AVRO_JAVA, maven, mavenClasspath } from "../support/maven.ts";
import { program, testWith } from "../support/needs.ts";
import { node, NODES, sofaOnNode } from "../support/node.ts";
import { Project, run, SOFA } from "../support/project.ts";
import { python, runPython } from "../support/python.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { hasValue, randomValue } from "../support/random_value.ts";
import { record } from "../support/schemas.ts";

const WRITTEN = ["null", "deflate", "snappy", "zstandard"];
const READ = [...WRITTEN, "bzip2", "xz"];
const NOTE = record("Note", { id: "int", text: "string" });
const notes = (count) => Array.from({ length: count }, (_, id) => ({ id, text: `é ${id * id}` }));
const NOTES = notes(30_000).map((note) => `${JSON.stringify(note)}\n`).join("");

/** Files of random schemas in each codec, and one of several blocks and a long record. */
async function writeSamples(project: Project, without = []) {
  const names = [];
  async function write(name, schema, values, codec) {
    names.push(name);
    await writeRecords(project.path(name), schema, values, { codec });
  }
  for (let seed = 0; seed < 40; seed++) {
    const random = new Random(seed);
    const schema = parseSchema(randomSchema(random, { without }));
    if (!hasValue(schema.type)) continue;
    const values = random.array(20, 20, () => randomValue(random, schema.type));
    await write(`${seed}.avro`, schema, values, WRITTEN[seed % 4]);
  }
  const many = [...notes(6000), { id: 0, text: NOTES.slice(0, 300_000) }];
  for (const codec of WRITTEN) await write(`${codec}.avro`, parseSchema(NOTE), many, codec);
  return names;
}

/** A peer has read each file, and written its values again as `<name>.<codec>`. */
async function compareCopies(project: Project, names: string[]) {
  for (const name of names) {
    // Java does not keep the order of a map.
    const values = async (path) =>
      (await linesOf(project.path(path))).map((line) => JSON.parse(line));
    const expected = await values(name);
    ok(expected.length >= 20);
    for (const codec of READ) {
      deepEqual(await values(`${name}.${codec}`), expected, `${name}.${codec}`);
    }
  }
}

const COPY_JAVA = `
import java.io.File;
import org.apache.avro.file.*;
import org.apache.avro.generic.*;

public class Copy {
  public static void main(String[] names) throws Exception {
    for (String name : names) {
      for (String codec : "${READ}".split(",")) {
        try (var in = new DataFileReader<Object>(new File(name), new GenericDatumReader<>());
            var out = new DataFileWriter<Object>(new GenericDatumWriter<>())) {
          out.setCodec(codec.equals("xz") ? CodecFactory.xzCodec(1) : CodecFactory.fromString(codec));
          out.create(in.getSchema(), new File(name + "." + codec));
          for (Object value : in) out.append(value);
        }
      }
    }
  }
}`;

testWith(
  [jdk, maven],
  "Apache Avro reads each codec that SOFA writes, and SOFA all six of Avro's",
  async () => {
    using project = new Project({ "Copy.java": COPY_JAVA });
    const names = await writeSamples(project);
    const classpath = mavenClasspath([
      ...AVRO_JAVA,
      "org.xerial.snappy:snappy-java:1.1.10.7",
      "com.github.luben:zstd-jni:1.5.6-6",
      "org.tukaani:xz:1.10",
    ]);
    compileJava(project, { classpath, flags: ["-Xlint:-path"] });
    runJava(project, "Copy", { classpath, args: names });
    await compareCopies(project, names);
  },
);

// Python's dates and decimals hold less than Avro's, so the values stay in their underlying types.
const COPY_PYTHON = `
import sys, fastavro
fastavro.read.LOGICAL_READERS.clear()
fastavro.write.LOGICAL_WRITERS.clear()
for name in sys.argv[1:]:
    with open(name, "rb") as file:
        reader = fastavro.reader(file)
        values = list(reader)
    for codec in ${JSON.stringify(READ)}:
        with open(f"{name}.{codec}", "wb") as file:
            fastavro.writer(file, reader.writer_schema, values, codec=codec, sync_interval=100_000)
`;

testWith(
  [python],
  "fastavro reads each codec that SOFA writes, and SOFA all six of fastavro's",
  async () => {
    using project = new Project();
    // In writing, fastavro takes the first branch of a wide union that a value fits.
    const names = await writeSamples(project, ["union"]);
    runPython(COPY_PYTHON, { cwd: project.dir, args: names });
    await compareCopies(project, names);
  },
);

testWith([python], "plain JSON spells logical types as fastavro understands them", () => {
  const of = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
  const schema = record("Times", {
    day: of("int", "date"),
    time: of("long", "time-micros"),
    at: of("long", "timestamp-micros"),
    local: of("long", "local-timestamp-millis"),
    sum: of("bytes", "decimal", { precision: 20, scale: 2 }),
  });
  const value = {
    day: "1600-02-29",
    time: "23:59:59.000001",
    at: "1969-12-31T23:30:00.25-01:00",
    local: "1901-01-01T00:00:00.001",
    sum: "-123456789012345678.90",
  };
  using project = new Project({ "a.avsc": schema, "a.json": value });
  equal(project.sofa(["cat", "a.json", "--schema", "a.avsc", "--out", "a.avro"]).output, "");
  const print =
    'import fastavro; print(*next(fastavro.reader(open("a.avro", "rb"))).values(), sep="|")';
  equal(
    runPython(print, { cwd: project.dir }),
    "1600-02-29|23:59:59.000001|1970-01-01 00:30:00.250000+00:00|1901-01-01 00:00:00.001000|-123456789012345678.90\n",
  );
});

testWith([python], "bzip2 and xz stop at the limit, and a changed byte is noticed", async () => {
  using project = new Project();
  runPython(
    `import bz2, lzma
for name, pack in [("bzip2", bz2.compress), ("xz", lambda it: lzma.compress(it, preset=0))]:
    open(name, "wb").write(pack(bytes(65 << 20)))
    open(name + ".small", "wb").write(pack(bytes(range(128))))`,
    { cwd: project.dir },
  );
  for (const codec of ["bzip2", "xz"]) {
    const [large, small] = [codec, `${codec}.small`].map((name) =>
      readFileSync(project.path(name))
    );
    await rejects(linesOf(container("int", codec, [1, large])), /inflates beyond the limit/);
    equal((await linesOf(container("int", codec, [128, small]))).length, 128);
    await rejects(linesOf(container("int", codec, [128, small.subarray(0, -6)])), /is damaged/);
    small[small.length >> 1] ^= 1;
    await rejects(linesOf(container("int", codec, [128, small])), /is damaged/);
  }
});

const RUNTIMES = [
  ["Deno", undefined, () => SOFA.deno],
  ["Bun", program("bun"), () => SOFA.bun],
  ...NODES.map((version) => [version, node, () => sofaOnNode(version)]),
];

for (const [name, need, command] of RUNTIMES) {
  testWith([need, python], `cat reads and writes every codec in pipes on ${name}`, async () => {
    using project = new Project({ "note.avsc": NOTE, "notes.jsonl": NOTES });
    const sofa = command().map((word) => `'${word}'`).join(" ");
    const shell = (line) => run(["bash", "-o", "pipefail", "-c", line], { cwd: project.dir });
    const chain = WRITTEN.map((codec) => `${sofa} cat --schema note.avsc --out - --codec ${codec}`);
    equal(shell(`cat notes.jsonl | ${chain.join(" | ")} > a.avro`).output, "");
    runPython(COPY_PYTHON, { cwd: project.dir, args: ["a.avro"] });
    // The reader is slow to start, so the pipe fills up.
    const all = shell(
      `${sofa} cat ${READ.map((codec) => `a.avro.${codec}`).join(" ")} | (sleep 0.5; cat)`,
    );
    ok(all.output === NOTES.repeat(6), all.stderr);

    const first = shell(`${sofa} cat a.avro | head -1`);
    deepEqual([first.status, first.output], [0, '{"id":0,"text":"é 0"}\n']);
    const full = shell(`${sofa} cat a.avro > /dev/full`);
    match(full.stderr, /^error: Cannot write to standard output: the disk is full/);
    equal(full.status, 1);

    for (const signal of ["SIGTERM", "SIGKILL"]) {
      const [executable, ...args] = command();
      project.write({ [`${signal}/old.avro`]: "as it was" });
      const flags = ["cat", "--schema", "note.avsc", "--out", `${signal}/old.avro`];
      const child = spawn(executable, [...args, ...flags], {
        cwd: project.dir,
        stdio: ["pipe", "ignore", "inherit"],
      });
      await new Promise((done) => child.stdin.write(NOTES, done));
      while (project.list(signal).length < 2 && child.exitCode === null) await setTimeout(20);
      child.kill(signal);
      await once(child, "close");
      child.stdin.destroy();
      equal(project.read(`${signal}/old.avro`), "as it was");
      equal(project.list(signal).length, signal === "SIGKILL" ? 2 : 1);
    }
  });
}
