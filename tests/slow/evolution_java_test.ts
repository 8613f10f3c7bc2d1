// Generated Java against the answers of lib/evolution, and those against Apache Avro's.

import { Buffer } from "node:buffer";
import { matchFields, rowModel, schemaJson } from "@sofa/cli";
import { parseSchema } from "@sofa/cli/bindings";
import { RUNTIME } from "../../generators/serde/runtime.generated.ts";
import { nameRank } from "../../lib/evolution/match_types.ts";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { catalogOf, decimal, field, toGeneric, toPlain } from "../support/bindings.ts";
import { JAVA_STORES } from "../support/every_store/release.ts";
import { impactsOf, strings } from "../support/evolution.ts";
import { FLATBUFFERS_JAVA } from "../support/flatbuffers.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { AVRO_JAVA, maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { Project } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { array, modelOf, record } from "../support/schemas.ts";

const MATCHING = `
import java.nio.file.*;
import java.util.*;
import org.apache.avro.Schema;

public class Main {
  public static void main(String[] args) throws Exception {
    for (String line : Files.readAllLines(Path.of("input.txt"))) {
      Schema writer = new Schema.Parser().parse(line.split(" ")[0]);
      Schema reader = new Schema.Parser().parse(line.split(" ")[1]);
      StringBuilder ours = new StringBuilder();
      for (Schema.Field it : AvroMatching.targets(writer, reader)) ours.append(it == null ? "-" : it.name());
      StringBuilder avro = new StringBuilder();
      try {
        Schema renamed = Schema.createRecord(reader.getFullName(), null, null, false,
            writer.getFields().stream().map(it -> new Schema.Field(it.name(), it.schema())).toList());
        for (Schema.Field it : Schema.applyAliases(renamed, reader).getFields()) {
          avro.append(reader.getField(it.name()) == null ? "-" : it.name());
        }
      } catch (org.apache.avro.AvroRuntimeException e) {
        avro.append("refused");
      }
      System.out.println(AvroMatching.rank(writer, reader) + " " + ours + " " + avro);
    }
  }
}`;

testWith([jdk, maven], "a Serde matches as lib/evolution does, and that as Apache Avro", () => {
  const random = new Random(5);
  const some = (all, rate) => random.shuffle(all).filter(() => random.bool(rate));
  const [letters, names] = [[..."abcde"], ["v1.A", "v2.A", "w.A", "v1.B", "v2.B", "v1.A1"]];
  const version = (rate) => ({
    type: "record",
    name: random.pick(names),
    aliases: some(names, 0.1),
    fields: some(letters, 0.7).map((name) => (
      { name, type: "int", aliases: some(letters.filter((it) => it !== name), rate) }
    )),
  });
  const pairs = Array.from({ length: 4000 }, (_, n) => [version(n % 2 * 0.25), version(0.25)]);
  using project = new Project({
    "Main.java": MATCHING,
    "AvroMatching.java": RUNTIME["AvroMatching.java"],
    "input.txt": pairs.map((pair) => pair.map((it) => JSON.stringify(it)).join(" ")).join("\n"),
  });
  const classpath = mavenClasspath(AVRO_JAVA);
  compileJava(project, { classpath });
  const answers = runJava(project, "Main", { classpath }).split("\n");

  let likeAvro = 0;
  pairs.forEach(([old, now], index) => {
    const [rank, ours, avro] = answers[index].split(" ");
    const targets = new Map([...matchFields(old.fields, now.fields)].map(([a, b]) => [b, a.name]));
    const expected = old.fields.map((field) => targets.get(field) ?? "-").join("");
    const ranked = nameRank({ fullname: now.name, aliases: now.aliases }, old.name);
    deepEqual([Number(rank), ours], [5 - (ranked ?? 6), expected], JSON.stringify([old, now]));
    // Avro applies no alias if the schemas are equal without them.
    const isTwin = String(old.fields.map((it) =>
      it.name
    )) === String(now.fields.map((it) => it.name));
    if (
      avro === "refused" || isTwin || old.fields.some(({ aliases }) => aliases.length > 0)
    ) return;
    equal(ours, avro, JSON.stringify([old, now]));
    likeAvro++;
  });
  ok(likeAvro > 500, String(likeAvro));
});

/** Reads each line's bytes with one Serde, and writes the value with another. */
const CONVERT = `
import java.nio.file.*;
import java.util.HexFormat;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;

public class Main {
  @SuppressWarnings("unchecked")
  static Serde<Object> serde(String name) throws Exception {
    return (Serde<Object>) Class.forName(name).getConstructor().newInstance();
  }

  public static void main(String[] args) throws Exception {
    for (String line : Files.readAllLines(Path.of("input.txt"))) {
      String[] words = line.split(" ");
      try {
        Object value = serde(words[0]).deserializer().deserialize("t", HexFormat.of().parseHex(words[2]));
        System.out.println(HexFormat.of().formatHex(serde(words[1]).serializer().serialize("t", value)));
      } catch (SerializationException e) {
        System.out.println("refused: " + e.getMessage());
      }
    }
  }
}`;

const id = 7n;
const UUID = "3f1c9a52-7b0e-4d86-9c35-50fa0a7e1d64";
const texts = (name, ...versions) => versions.map((text) => strings(text, name));
const withField = (name, ...types) => types.map((n) => record(name, { id: "long", n }));
const column = (name) => field("string", { column: name });
const optional = field(["long", "null"], { default: 5 });

/** A shape, three versions, a value of the first, how the last reads it, and the value's record. */
const CASES = [
  [texts("namesake.A", "name", "login:name name", "user:login:name name"), { id, name: "ada" }, {
    id,
    user: "ada",
    name: "-",
  }],
  [texts("swap.B", "a b", "b:a a:b", "b:a a:b c"), { id, a: "1", b: "2" }, {
    id,
    b: "1",
    a: "2",
    c: "-",
  }],
  [texts("chain.C", "a b", "a b", "b:a c:b"), { id, a: "1", b: "2" }, { id, b: "1", c: "2" }],
  [texts("back.D", "a b", "b", "b a"), { id, a: "1", b: "2" }, { id, b: "2", a: "1" }],
  [
    [
      strings("a b", "v1.Old"),
      strings("b a", "v2.Old"),
      strings("c b a", "v3.E", { aliases: ["Old"] }),
    ],
    { id, a: "1", b: "2" },
    { id, c: "-", b: "2", a: "1" },
  ],
  [withField("nothing.F", ["null", "int"], optional, optional), { id, n: null }, { id, n: null }],
  [withField("money.G", "string", "string", decimal(9, 2)), { id, n: "1.5" }, /^refused: .*string/],
].flatMap((each) => ["messages", "entities"].map((shape) => [shape, ...each])).concat([
  ["entities", withField("named.H", ...["x", "y", "z"].map(column)), { id, x: "1" }, {
    id,
    z: "1",
  }],
  [
    "entities",
    [{}, {}, { returns: field(array("Part"), { default: [] }) }]
      .map((more) => record("links.J", { id: "long", lines: array(record("Part")), ...more })),
    { id: UUID, j_id: id, position: 0 },
    { id: UUID, j_lines_id: id, j_returns_id: null, position: 0 },
    "links.Part",
  ],
  [
    "entities",
    ["K", "L", "M"].map((name) => strings("a", `table.${name}`, { table: "kept" })),
    { id, a: "1" },
    { id, a: "1" },
  ],
]);

testWith(
  [jdk, maven],
  "old messages and rows read alike from a Serde and a FlatBuffer",
  async () => {
    using project = new Project({ "Main.java": CONVERT });
    const classpath = mavenClasspath([...KAFKA_JAVA, ...FLATBUFFERS_JAVA]);
    const release = (n) =>
      impactsOf(project, [...new Set(CASES.map(([, versions]) => versions[n]))], JAVA_STORES);
    function convert(lines) {
      project.write({ "input.txt": lines.map((words) => words.join(" ")).join("\n") });
      compileJava(project, { classpath });
      return runJava(project, "Main", { classpath }).trimEnd().split("\n");
    }
    const at = (n) =>
      Promise.all(CASES.map(async ([shape, versions, , , name = versions[n].name]) => {
        const model = modelOf([versions[n]]);
        const entity = shape === "entities" ? rowModel(model).of(model.get(name)) : model.get(name);
        const schema = parseSchema(schemaJson(entity));
        using catalog = await catalogOf(schema);
        const serde = (format) => name.replace(/\w+$/, `${format}.${shape}.$&Serde`);
        return { schema, binding: catalog.getGenericBinding(schema), serde };
      }));

    await release(0);
    const first = await at(0);
    const messages = first.map(({ schema, binding }, index) =>
      Buffer.from(binding.toValue(toGeneric(schema, CASES[index][2]))).toString("hex")
    );
    const buffers = convert(
      first.map(({ serde }, index) => [serde("avro"), serde("flatbuffers"), messages[index]]),
    );

    deepEqual(await release(1), []);
    deepEqual((await release(2)).filter((text) => !text.includes("money.")), []);
    const last = await at(2);
    const answers = convert(last.flatMap(({ serde }, index) => [
      [serde("avro"), serde("avro"), messages[index]],
      [serde("flatbuffers"), serde("avro"), buffers[index]],
    ]));
    equal(answers.length, 2 * CASES.length);
    answers.forEach((answer, place) => {
      const [{ binding, serde }, expected] = [last[place >> 1], CASES[place >> 1][3]];
      if (expected instanceof RegExp) return match(answer, expected);
      const label = `${serde(place % 2 ? "flatbuffers" : "avro")}: ${answer}`;
      ok(!answer.startsWith("refused"), label);
      deepEqual(toPlain(binding.toObject(Buffer.from(answer, "hex"))), expected, label);
    });
  },
);
