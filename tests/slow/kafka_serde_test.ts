// Serdes across versions, on bad bytes and in a topology; converters on other connectors' structs.

import { generate } from "@sofa/cli";
import { parseSchema } from "@sofa/cli/bindings";
import { deepEqual, equal, ok } from "../support/assert.ts";
import { Buffer } from "node:buffer";
import { canonicalForm } from "../../lib/schema/canonical_form.ts";
import { withDefaults } from "../support/awkward.ts";
import { catalogOf, toGeneric, toPlain } from "../support/bindings.ts";
import { evolveSchema } from "../support/evolve_schema.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { Project } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { hasValue, randomValue } from "../support/random_value.ts";
import { array, enumOf, record } from "../support/schemas.ts";

/** Generates once for each release, so that the lock file has them all, and runs `Main`. */
async function runAfter(releases, main: string, input = "") {
  using project = new Project({ "Main.java": main, "input.txt": input });
  for (const release of releases) {
    project.write({ "all.avsc": release });
    await generate({
      schemas: ["all.avsc"],
      generators: [{ path: "java" }, { path: "serde" }, { path: "connect" }],
    }, { basePath: project.dir, onWarning() {} });
  }
  const classpath = mavenClasspath(KAFKA_JAVA);
  compileJava(project, { classpath });
  return runJava(project, "Main", { classpath });
}

const REWRITE = `
import java.io.*;
import java.util.HexFormat;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;

public class Main {
  @SuppressWarnings("unchecked")
  public static void main(String[] args) throws Exception {
    var input = new BufferedReader(new FileReader("input.txt"));
    for (String line; (line = input.readLine()) != null;) {
      String[] words = line.split(" ");
      try (var serde = (Serde<Object>) Class.forName(words[0]).getConstructor().newInstance()) {
        Object value = serde.deserializer().deserialize("t", HexFormat.of().parseHex(words[1]));
        System.out.println(HexFormat.of().formatHex(serde.serializer().serialize("t", value)));
      } catch (SerializationException e) {
        System.out.println("refused: " + e.getMessage().replace('\\n', ' '));
      }
    }
  }
}`;

testWith([jdk, maven], "a Serde reads the lock file's versions as the bindings do", async () => {
  const random = new Random(3);
  const [releases, questions] = [[[], [], []], []];
  for (let n = 0; n < 40;) {
    const first = randomSchema(random, { namespace: `n${n}`, without: ["logical"], fields: 4 });
    const second = evolveSchema(random, first);
    const jsons = [first, second, evolveSchema(random, second)];
    let versions;
    try {
      versions = jsons.map(parseSchema);
    } catch (error) {
      if (error.name === "SofaError") continue;
      throw error;
    }
    const name = versions[0].getFullName();
    if (!versions.every((each) => hasValue(each.type) && each.getFullName() === name)) continue;
    n++;
    jsons.forEach((json, index) => releases[index].push(json));
    for (const writer of versions.slice(0, 2)) {
      if (canonicalForm(writer.type) === canonicalForm(versions[2].type)) continue;
      using catalog = await catalogOf(writer, versions[2]);
      for (let round = 0; round < 4; round++) {
        const value = toGeneric(writer, randomValue(random, writer.type));
        const bytes = catalog.getGenericBinding(writer).toValue(value);
        const serde = name.replace(/\w+$/, "serde.$&Serde");
        questions.push({ serde, bytes, reader: catalog.getGenericBinding(versions[2]) });
      }
    }
  }

  const input = questions.map(({ serde, bytes }) =>
    `${serde} ${Buffer.from(bytes).toString("hex")}`
  );
  const answers = (await runAfter(releases, REWRITE, input.join("\n"))).trimEnd().split("\n");
  equal(answers.length, questions.length);
  let read = 0;
  questions.forEach(({ serde, bytes, reader }, index) => {
    let expected;
    try {
      expected = toPlain(reader.toObject(bytes));
    } catch (error) {
      // The bindings refuse a pair of schemas as a whole, and a Serde only the values that it cannot read.
      if (error.name === "IncompatibleSchemaError") return;
      return ok(answers[index].startsWith("refused"), `${serde}: ${error}`);
    }
    ok(!answers[index].startsWith("refused"), answers[index]);
    deepEqual(toPlain(reader.toObject(Buffer.from(answers[index], "hex"))), expected, serde);
    read++;
  });
  ok(read > 50, `${read} of ${questions.length}`);
});

const OLD = record("app.Person", {
  gone: array("string"),
  years: "int",
  level: enumOf("Level", "TOP", "LOW"),
});
const USER = {
  ...withDefaults("app.User", {
    age: ["long", 0],
    level: [{ ...enumOf("Level", "LOW", "OTHER"), default: "OTHER" }, "LOW"],
    nick: [["string", "null"], "anon"],
  }),
  aliases: ["Person"],
};
USER.fields[0].aliases = ["years"];
const LATER = record("app.User", { email: "string", age: "long" });
const OTHERS = [
  record("app.Node", { next: ["null", "Node"] }),
  record("app.Lists", { text: "string", nulls: array("null"), ints: array("int") }),
  record("app.Hollow", {
    items: array(record("Nothing", {
      none: { type: "fixed", name: "None", size: 0 },
      ...Object.fromEntries(Array.from({ length: 98 }, (_, n) => [`n${n}`, "null"])),
    })),
  }),
  // As many fields as the manual allows, of the kind whose code is longest.
  record("app.Huge", {
    hash: { type: "fixed", name: "Hash", size: 1 },
    ...Object.fromEntries(Array.from({ length: 1999 }, (_, n) => [`f${n}`, ["null", "Hash"]])),
  }),
  record("app.Price", {
    amount: { type: "bytes", logicalType: "decimal", precision: 4, scale: 2 },
  }),
];

const literal = (schema) => JSON.stringify(JSON.stringify(schema));

const BEHAVIOUR = String.raw`
import app.*;
import app.connect.*;
import app.serde.*;
import java.math.BigDecimal;
import java.nio.*;
import java.util.*;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.message.SchemaStore;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.*;
import org.apache.kafka.connect.data.*;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.streams.*;
import org.apache.kafka.streams.kstream.*;

public class Main {
  static final org.apache.avro.Schema OLD = new org.apache.avro.Schema.Parser().parse(${
  literal(OLD)
});
  static final org.apache.avro.Schema LATER = new org.apache.avro.Schema.Parser().parse(${
  literal(LATER)
});

  public static class Store implements SchemaStore {
    public org.apache.avro.Schema findByFingerprint(long fingerprint) {
      return LATER;
    }
  }

  public static void main(String[] args) {
    versions();
    badBytes();
    noWidth();
    badValues();
    huge();
    structs();
    topology();
    System.out.print("done");
  }

  static void versions() {
    // The list comes in a block with a size.
    same(new User(21, Level.OTHER, "anon"), new UserSerde().deserialize("t", message(OLD, "0104026100" + "2a00")));
    byte[] later = message(LATER, "0261" + "04");
    refused("takes a SchemaStore", () -> new UserSerde().deserialize("t", later));
    same(2L, new UserSerde(new Store()).deserialize("t", later).getAge());
    UserConverter converter = new UserConverter();
    converter.configure(Map.of("sofa.schema.store", "Main$Store"), false);
    same(2L, ((Struct) converter.toConnectData("t", later).value()).get("age"));
    refused("No known version", () -> new NodeSerde(new Store()).deserialize("t", message(OLD, "")));
    refused("app.User cannot be read as app.Node", () -> new NodeSerde(new Store()).deserialize("t", later));
  }

  static void badBytes() {
    ListsSerde lists = new ListsSerde();
    String huge = "feffffffffffffff7f";
    Map.of(
        huge, "Lists.text: It takes 4611686018427387903 bytes",
        "01", "It takes -1 bytes",
        "02ff0000", "not UTF-8",
        "00" + huge, "over a million items",
        "0000" + huge, "Lists.ints: It takes 1 bytes, and 0 are left",
        "000002" + huge + "00", "overflow",
        "ff".repeat(11), "over 64 bits",
        "00000000", "left after the value: 1"
    ).forEach((body, cause) -> refused(cause, () -> lists.deserialize("t", message(lists.schema(), body))));
    refused("lack the header", () -> lists.deserialize("t", new byte[0]));
    refused("Schema Registry", () -> lists.deserialize("t", new byte[12]));

    NodeSerde nodes = new NodeSerde();
    byte[] deepest = message(nodes.schema(), "02".repeat(999) + "00");
    assert Arrays.equals(deepest, nodes.serialize("t", nodes.deserialize("t", deepest)));
    refused("over 1000 levels", () -> nodes.deserialize("t", message(nodes.schema(), "02".repeat(1_000_000))));
    refused("index 2", () -> nodes.deserialize("t", message(nodes.schema(), "04")));
    fails(DataException.class, "lack the header", () -> new NodeConverter().toConnectData("t", new byte[3]));
  }

  /** An item counts 100, and four bytes allow 1,000,064. */
  static void noWidth() {
    HollowSerde serde = new HollowSerde();
    byte[] most = message(serde.schema(), "a09c0100");
    Hollow hollow = serde.deserialize("t", most);
    same(10_000, hollow.getItems().size());
    assert Arrays.equals(most, serde.serialize("t", hollow));
    refused("of no width", () -> serde.deserialize("t", message(serde.schema(), "a29c0100")));
    hollow.addItem(hollow.getItems().get(0));
    refused("of no width", () -> serde.serialize("t", hollow));

    // A reader that skips the list counts alike.
    var skipped = new org.apache.avro.Schema.Parser().parse(serde.schema().toString().replace("Hollow", "User"));
    UserSerde users = new UserSerde(fingerprint -> skipped);
    same(new User(), users.deserialize("t", message(skipped, "a09c0100")));
    refused("of no width", () -> users.deserialize("t", message(skipped, "a29c0100")));

    // What is skipped need not be UTF-8: here a map's key and its value.
    var texts = org.apache.avro.SchemaBuilder.record("app.User").fields()
        .name("gone").type().map().values().stringType().noDefault().endRecord();
    same(new User(), new UserSerde(fingerprint -> texts).deserialize("t", message(texts, "0202ff02ff00")));
  }

  static void huge() {
    HugeSerde serde = new HugeSerde();
    byte[] bytes = message(serde.schema(), "07" + "00".repeat(1998) + "0209");
    Huge huge = serde.deserialize("t", bytes);
    same(new Hash(new byte[] {9}), huge.getF1998());
    assert Arrays.equals(bytes, serde.serialize("t", huge));
  }

  static void badValues() {
    Node loop = new Node();
    loop.setNext(loop);
    refused("holds itself", () -> new NodeSerde().serialize("t", loop));
    refused("Lists.text: A required value is null", () -> new ListsSerde().serialize("t", new Lists()));
    refused("surrogate", () -> new UserSerde().serialize("t", new User(1, Level.LOW, "a" + (char) 0xD800)));
    for (String amount : List.of("1.234", "100", "1E+999999999")) {
      refused("is no decimal(4, 2)", () -> new PriceSerde().serialize("t", new Price(new BigDecimal(amount))));
    }
  }

  static void structs() {
    same("LOW", UserConverter.SCHEMA.field("level").schema().defaultValue());
    same(null, UserConverter.toStruct(new User(1, Level.LOW, null)).get("nick"));
    Schema foreign = SchemaBuilder.struct().field("level", Schema.OPTIONAL_STRING_SCHEMA)
        .field("age", Schema.INT16_SCHEMA).field("extra", Schema.OPTIONAL_INT32_SCHEMA).build();
    Struct struct = new Struct(foreign).put("age", (short) 3).put("level", "OTHER");
    same(new User(3, Level.OTHER, "anon"), UserConverter.fromStruct(struct));
    fails(DataException.class, "no symbol TOP", () -> UserConverter.fromStruct(struct.put("level", "TOP")));
    fails(DataException.class, "level: A required", () -> UserConverter.fromStruct(struct.put("level", null)));
    fails(DataException.class, "no field extra", () -> UserConverter.fromStruct(struct.put("extra", 1)));
    fails(DataException.class, "Expected Struct", () -> new UserConverter().fromConnectData("t", null, "text"));
  }

  static void topology() {
    StreamsBuilder builder = new StreamsBuilder();
    builder.<String, User>table("users", Materialized.as("latest")).toStream()
        .mapValues(user -> user == null ? null : new Price(BigDecimal.valueOf(user.getAge())))
        .to("prices", Produced.valueSerde(new PriceSerde()));
    Properties config = new Properties();
    config.put("state.dir", "state");
    config.put("default.key.serde", Serdes.StringSerde.class);
    config.put("default.value.serde", UserSerde.class);
    config.put("deserialization.exception.handler", "org.apache.kafka.streams.errors.LogAndContinueExceptionHandler");
    try (TopologyTestDriver driver = new TopologyTestDriver(builder.build(), config)) {
      var users = driver.createInputTopic("users", new StringSerializer(), new UserSerde());
      var raw = driver.createInputTopic("users", new StringSerializer(), new ByteArraySerializer());
      users.pipeInput("a", new User(30, Level.LOW, null));
      raw.pipeInput("b", new byte[] {1, 2, 3});
      raw.pipeInput("c", message(OLD, "002a02"));
      users.pipeInput("a", (User) null);
      same(Arrays.asList(new Price(new BigDecimal("30.00")), new Price(new BigDecimal("21.00")), null),
          driver.createOutputTopic("prices", new StringDeserializer(), new PriceSerde()).readValuesToList());
      same(new User(21, Level.LOW, "anon"), driver.getKeyValueStore("latest").get("c"));
    }
  }

  static byte[] message(org.apache.avro.Schema schema, String body) {
    return ByteBuffer.allocate(10 + body.length() / 2).order(ByteOrder.LITTLE_ENDIAN).put((byte) 0xC3).put((byte) 1)
        .putLong(SchemaNormalization.parsingFingerprint64(schema)).put(HexFormat.of().parseHex(body)).array();
  }

  static void refused(String cause, Runnable action) {
    fails(SerializationException.class, cause, action);
  }

  static void fails(Class<?> type, String cause, Runnable action) {
    try {
      action.run();
    } catch (RuntimeException e) {
      if (type.isInstance(e) && e.getMessage().contains(cause)) return;
      throw new AssertionError("Expected: " + cause, e);
    }
    throw new AssertionError("Nothing failed with: " + cause);
  }

  static void same(Object expected, Object actual) {
    assert Objects.equals(expected, actual) : "Expected " + expected + ", and found " + actual;
  }
}`;

testWith(
  [jdk, maven],
  "Serdes and converters take other versions, refuse bad data and run in a topology",
  async () => {
    equal(await runAfter([[OLD], [USER, ...OTHERS]], BEHAVIOUR), "done");
  },
);
