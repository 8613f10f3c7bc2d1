// Random values through Serdes and structs, and their bytes through other implementations of Avro.

import { generate, rowModel, schemaJson } from "@sofa/cli";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { ALL_AWKWARD, AWKWARD, withDefaults } from "../support/awkward.ts";
import { toGeneric, toPlain } from "../support/bindings.ts";
import { FLATBUFFERS_JAVA } from "../support/flatbuffers.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { javaValues } from "../support/java_values.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { randomValue } from "../support/random_value.ts";
import { array, enumOf, map, record } from "../support/schemas.ts";

const SHOP = join(ROOT, "examples/shop/schemas");
const PUBLIC = [join(CORPUS, "avro/schemas/interop.avsc"), join(CORPUS, "bdg/bdg.avdl")];

const OWN = [
  ..."Mapping Avro Struct Field Converter".split(" ").map((name) =>
    record(`a.${name}`, { n: "int" })
  ),
  { ...record("own.Failure", { reason: "string" }), type: "error" },
  record("b.serde", { mapping: "a.Mapping", struct: "a.Struct" }),
  record("own.Ping", { pong: ["null", record("own.far.Pong", { pings: map("own.Ping") })] }),
  withDefaults("own.Defaults", {
    maybe: [["int", "null"], 5],
    level: [enumOf("Level", "LOW", "if"), "if"],
    point: [record("Point", { x: "int" }), { x: 1 }],
    points: [array("Point"), [{ x: 2 }]],
    blobs: [map("bytes"), { a: "\xff" }],
    choice: [["int", "string"], 3],
    price: [{ type: "bytes", logicalType: "decimal", precision: 4, scale: 2 }, "\x04\xd2"],
  }),
];

/** Packages that are named like a Serde's variables, and classes like its inherited members. */
const NAMES = record("own.Names", {
  ...Object.fromEntries(
    "value output input field start".split(" ").map((
      name,
    ) => [name, record(`${name}.Names`, { n: "int" })]),
  ),
  items: array(record("item.Names", { n: "int" })),
  entries: map(record("entry.Names", { n: "int" })),
  either: ["int", record("branch.Names", { n: "int" })],
  writer: record("Writer", { unit: enumOf("MILLIS", "A", "B") }),
});

const MAIN = String.raw`
import java.io.*;
import java.nio.ByteBuffer;
import java.util.*;
import org.apache.avro.generic.GenericData;
import org.apache.avro.message.*;
import org.apache.avro.specific.SpecificRecord;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.connect.data.*;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.storage.Converter;

public class Main {
  static final HexFormat HEX = HexFormat.of();
  static int refused;

  /** A line has a class, its Serde, its converter, its schema if that is Avro's, and foreign messages. */
  @SuppressWarnings("unchecked")
  public static void main(String[] args) throws Exception {
    var input = new BufferedReader(new FileReader("cases.txt"));
    for (String line; (line = input.readLine()) != null;) {
      String[] words = line.split("\t", -1);
      Class<?> type = Class.forName(words[0]);
      var serde = (Serde<Object>) Class.forName(words[1]).getConstructor().newInstance();
      var converter = (Converter) Class.forName(words[2]).getConstructor().newInstance();
      assert serde.serializer().serialize("t", null) == null && serde.deserializer().deserialize("t", null) == null;
      assert converter.toConnectData("t", null).value() == null && converter.fromConnectData("t", null, null) == null;
      StringJoiner answer = new StringJoiner(" ");
      for (int seed = 0; seed < 12; seed++) {
        Object value = RandomValues.of(type, seed);
        try {
          byte[] bytes = serde.serializer().serialize("t", value);
          same(value, serde.deserializer().deserialize("t", bytes));
          structs(value, bytes, serde, converter);
          damaged(bytes, seed, converter, serde, !words[3].isEmpty());
          if (!words[3].isEmpty()) apache(value, bytes, serde, words[3]);
          if (!words[3].isEmpty()) resolving(bytes, seed, serde, words[3]);
        } catch (Exception | AssertionError e) {
          throw new AssertionError(type + " with the seed " + seed, e);
        }
      }
      for (int i = 4; i < words.length; i++) {
        Object value = serde.deserializer().deserialize("t", HEX.parseHex(words[i]));
        answer.add(HEX.formatHex(serde.serializer().serialize("t", value)));
      }
      System.out.println(answer);
    }
    System.out.println(refused + " refused");
  }

  static void structs(Object value, byte[] bytes, Serde<Object> serde, Converter converter) throws Exception {
    Class<?> type = converter.getClass();
    Struct struct = (Struct) type.getMethod("toStruct", value.getClass()).invoke(null, value);
    struct.validate();
    same(value, type.getMethod("fromStruct", Struct.class).invoke(null, struct));
    SchemaAndValue data = converter.toConnectData("t", bytes);
    same(type.getField("SCHEMA").get(null), data.schema());
    same(value, serde.deserializer().deserialize("t", converter.fromConnectData("t", data.schema(), data.value())));
    // Kafka's own converter takes the schema and the struct, as a sink would.
    try (JsonConverter json = new JsonConverter()) {
      json.configure(Map.of(), false);
      assert json.fromConnectData("t", data.schema(), data.value()).length > 0;
    }
  }

  static void apache(Object value, byte[] bytes, Serde<Object> serde, String json) throws Exception {
    var schema = new org.apache.avro.Schema.Parser().parse(json);
    GenericData model = new GenericData().setFastReaderEnabled(false);
    Object generic = new BinaryMessageDecoder<Object>(model, schema).decode(bytes);
    ByteBuffer again = new BinaryMessageEncoder<Object>(model, schema).encode(generic);
    same(value, serde.deserializer().deserialize("t", Arrays.copyOf(again.array(), again.limit())));
    if (value instanceof SpecificRecord) {
      // These classes convert logical types by code of their own.
      Object theirs = value.getClass().getMethod("toByteBuffer").invoke(value);
      same(ByteBuffer.wrap(bytes), theirs);
    }
  }

  /** A null field more changes the fingerprint and no byte, so the general reader must agree. */
  @SuppressWarnings("unchecked")
  static void resolving(byte[] bytes, int seed, Serde<Object> serde, String json) throws Exception {
    String more = "\"fields\":[{\"name\":\"sofaExtra\",\"type\":\"null\"},";
    var other = new org.apache.avro.Schema.Parser().parse(
        json.replaceFirst("\"fields\":\\[", more).replace("\"null\"},]", "\"null\"}]"));
    SchemaStore store = fingerprint -> other;
    var general = (Serde<Object>) serde.getClass().getConstructor(SchemaStore.class).newInstance(store);
    long fingerprint = org.apache.avro.SchemaNormalization.parsingFingerprint64(other);
    Random random = new Random(seed);
    for (int round = 0; round < 12; round++) {
      byte[] message = bytes.clone();
      if (round > 0 && bytes.length > 10) message[random.nextInt(10, bytes.length)] = (byte) random.nextInt();
      Object expected = outcome(serde, message);
      ByteBuffer.wrap(message).order(java.nio.ByteOrder.LITTLE_ENDIAN).putLong(2, fingerprint);
      same(expected, outcome(general, message));
    }
  }

  static Object outcome(Serde<Object> serde, byte[] message) {
    try {
      return serde.deserializer().deserialize("t", message);
    } catch (SerializationException e) {
      return e.getMessage();
    }
  }

  /** Damage may give another value, but never another exception. */
  static void damaged(byte[] bytes, int seed, Converter converter, Serde<Object> serde, boolean isAvro) {
    Random random = new Random(seed);
    for (int round = 0; round < 12; round++) {
      byte[] bad = Arrays.copyOf(bytes, round == 0 ? bytes.length + 1 : round == 1 ? random.nextInt(bytes.length) : bytes.length);
      if (round > 1) bad[random.nextInt(bad.length)] = (byte) random.nextInt();
      try {
        serde.deserializer().deserialize("t", bad);
        assert round > 1 || !isAvro : "A message of another length was read";
      } catch (SerializationException e) {
        refused++;
      }
      try {
        converter.toConnectData("t", bad);
      } catch (DataException e) {
        refused++;
      }
    }
  }

  static void same(Object expected, Object actual) {
    assert expected.equals(actual) : expected + " came back as " + actual;
  }
}`;

/** Generates, compiles and runs. With `bindings`, each Avro Serde also rewrites messages of those. */
async function check(schemas, own, generators, { bindings = false } = {}) {
  using project = new Project({ "own.avsc": own, "Main.java": MAIN });
  const cases = [];
  const full = ({ namespace, name }) => namespace ? `${namespace}.${name}` : name;
  function collect({ generators }) {
    for (const connect of generators.filter(({ name }) => name === "connect")) {
      const [java, serde] = ["java", "serde"].map((kind) =>
        generators.find(({ id }) => id === connect.id.replace("connect", kind))
      );
      for (const entity of connect.entities.filter(({ kind }) => kind === "record")) {
        const [message, its] = [java, serde].map(({ model }) => model.get(entity.schema.fullname));
        const source = java.options.shape === "entities"
          ? rowModel(java.model).of(message)
          : message;
        const json = source && serde.options.format === "avro" ? schemaJson(source) : "";
        if (source) cases.push({ classes: [source, its, entity].map(full), json, messages: [] });
      }
    }
    return [];
  }
  await generate({
    schemas: ["own.avsc", ...schemas],
    generators: [...generators, { use: javaValues }, {
      use: { templates: { schema: collect } },
      id: "cases",
    }],
  }, { basePath: project.dir });

  const random = new Random(7);
  const catalog = await openCatalog(project.path("catalog"));
  for (const each of bindings ? cases : []) {
    const schema = parseSchema(each.json);
    await catalog.addSchema(schema, { evolve: true, force: true });
    each.binding = catalog.getGenericBinding(schema);
    each.messages = Array.from({ length: 5 }, () => {
      const value = toGeneric(schema, randomValue(random, schema.type));
      return Buffer.from(each.binding.toValue(value)).toString("hex");
    });
  }

  const classpath = [...mavenClasspath(KAFKA_JAVA), ...mavenClasspath(FLATBUFFERS_JAVA)];
  compileJava(project, { classpath });
  const input = cases.map(({ classes, json, messages }) =>
    [...classes, json, ...messages].join("\t")
  );
  project.write({ "cases.txt": input.join("\n") });
  const answers = runJava(project, "Main", { classpath }).split("\n");
  ok(cases.length > 5);
  match(answers[cases.length], /^\d{3,} refused$/);
  cases.forEach(({ classes, messages, binding }, index) => {
    equal(answers[index].split(" ").filter(Boolean).length, messages.length);
    messages.forEach((hex, place) => {
      const read = (text) => toPlain(binding.toObject(new Uint8Array(Buffer.from(text, "hex"))));
      deepEqual(read(answers[index].split(" ")[place]), read(hex), classes[0]);
    });
  });
}

/** `java`, `serde` and `connect`, with ids that end in `suffix`. */
function stack(
  suffix,
  { shape = "messages", format = "avro", avro = false, templates = () => ({}) } = {},
) {
  const entry = (path, options) => ({
    path,
    id: path + suffix,
    options: { shape, ...options },
    templates: templates(path),
  });
  const from = `java${suffix}`;
  return [
    entry("java", { avro }),
    ...format === "flatbuffers" ? [entry("flatbuffers", { converters: true, from })] : [],
    entry("serde", { format, from }),
    entry("connect", { from }),
  ];
}

const needs = [jdk, maven, corpus];

testWith(
  needs,
  "values pass Avro Serdes, structs, Apache Avro and the bindings, in both shapes",
  () =>
    check([SHOP, ...PUBLIC], [...ALL_AWKWARD, ...OWN], [
      ...stack(""),
      ...stack("Rows", { shape: "entities" }),
    ], { bindings: true }),
);

testWith(
  needs,
  "values pass FlatBuffers Serdes and structs, in both shapes",
  () =>
    check([SHOP, ...PUBLIC], [...ALL_AWKWARD, ...OWN], [
      ...stack("", { format: "flatbuffers" }),
      ...stack("Rows", { shape: "entities", format: "flatbuffers" }),
    ]),
);

testWith(needs, "Serdes and converters find the classes under any naming", () => {
  const { keywords, libraryNames, everyType, noNamespace } = AWKWARD;
  const onePackage = () => ({ namespace: "one.{{schema.namespace}}" });
  const renamed = (path) => ({
    namespace: `org.acme.${path}`,
    name: "My{{schema.fullname | replace('.', '_')}}",
  });
  return check([SHOP, PUBLIC[0]], [
    ...keywords,
    ...libraryNames,
    ...everyType,
    ...noNamespace,
    ...OWN,
    NAMES,
  ], [
    ...stack("Specific", { avro: true }),
    ...stack("Together", { templates: onePackage }),
    ...stack("Renamed", { templates: renamed }),
  ]);
});
