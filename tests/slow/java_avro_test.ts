import { join } from "node:path";
import { canonicalForm } from "../../lib/schema/canonical_form.ts";
import { generate, loadModel, rowModel } from "../../mod.ts";
import { deepEqual } from "../support/assert.ts";
import { AWKWARD, withDefaults } from "../support/awkward.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { javaValues } from "../support/java_values.ts";
import { AVRO_JAVA, maven, mavenClasspath } from "../support/maven.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { array, enumOf, map, record } from "../support/schemas.ts";

const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
const fixed = (name, size, rest = {}) => ({ type: "fixed", name, size, ...rest });
const strings = (names) => Object.fromEntries(names.split(" ").map((name) => [name, "string"]));

/** Avro cannot find a class that has the name of a package. */
const FINDABLE = Object.values(AWKWARD).flat()
  .filter(({ name }) => name !== "awkward.nested.address");

const LOGICAL = [
  logical("bytes", "decimal", { precision: 9, scale: 2 }),
  logical("bytes", "big-decimal"),
  logical("string", "uuid"),
  logical("int", "date"),
  logical("int", "time-millis"),
  logical("long", "time-micros"),
  ...["millis", "micros", "nanos"].flatMap((unit) => [
    logical("long", `timestamp-${unit}`),
    logical("long", `local-timestamp-${unit}`),
  ]),
  ...["Money", "PackedId", "Span"].map((name) => `awkward.types.${name}`),
];

const OWN = [
  record(
    "own.Logical",
    Object.fromEntries(LOGICAL.flatMap((type, index) => [
      [`union${index}`, ["null", "boolean", type]],
      [`nested${index}`, map(array(["null", type]))],
    ])),
  ),
  record("own.Members", {
    ...strings("schema specificData classSchema encoder decoder index value org"),
    kind: enumOf("own.Builder.Builder", "Builder", "_", "if", "var", "plain"),
    support: record("AvroSupport", { text: { type: "string", "avro.java.string": "String" } }),
  }),
  {
    ...record("own.Failure", strings("message cause value stackTrace suppressed localizedMessage")),
    type: "error",
  },
  // Each name is one that a builder would give to something of its own.
  record("own.other", { other: ["null", "other"], otherBuilder: "int", optionalOther: "int" }),
  record("own.Clashes", { other: "own.other", record: "int", item: array("own.other") }),
  record("own.Outcome", { result: ["Failure", "int"] }),
  record("own.Ping", { pong: ["null", record("own.far.Pong", { pings: array("own.Ping") })] }),
  record("own.Large", { kind: enumOf("Kind", "A"), id: "long" }, { doc: 'é"\\'.repeat(40_000) }),
  record("own.LargeLeaf", {}, { doc: "中".repeat(70_000) }),
  // Only the class's own model can tell these branches apart.
  record("own.Twins", {
    time: [logical("int", "time-millis"), logical("long", "time-micros")],
    id: [logical("string", "uuid"), "awkward.types.PackedId"],
  }),
  withDefaults("own.Evolved", {
    count: ["long", 0],
    added: [["null", "string", logical("int", "date")], 1],
    price: [logical("bytes", "decimal", { precision: 4, scale: 2 }), "\x04\xd2"],
    names: [map(array("string")), { a: ["b"] }],
    level: [{ ...enumOf("Level", "LOW", "OTHER"), default: "OTHER" }, "LOW"],
    hash: [fixed("Hash", 2), "ab"],
  }),
];

const OLD = record("own.Evolved", {
  gone: array("string"),
  level: enumOf("Level", "HIGH", "LOW"),
  count: "int",
});

const MAIN = String.raw`
import java.io.*;
import java.nio.ByteBuffer;
import java.time.*;
import java.util.*;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.data.RecordBuilder;
import org.apache.avro.file.*;
import org.apache.avro.generic.*;
import org.apache.avro.io.*;
import org.apache.avro.message.*;
import org.apache.avro.specific.*;

public class Main {
  public static void main(String[] args) throws Exception {
    for (Class<?> type : RandomValues.CLASSES) {
      List<SpecificRecord> values = new ArrayList<>();
      for (int seed = 0; seed < 12; seed++) values.add((SpecificRecord) RandomValues.of(type, seed));
      try {
        roundTrips(type, values);
      } catch (Exception | AssertionError e) {
        throw new AssertionError(type.getName(), e);
      }
      Schema schema = values.get(0).getSchema();
      System.out.println(schema.getFullName() + " " + SchemaNormalization.toParsingForm(schema));
    }
    evolution();
    rawValues();
  }

  static void roundTrips(Class<?> type, List<SpecificRecord> values) throws Exception {
    Schema schema = SpecificData.get().getSchema(type);
    boolean isPlain = type != own.Twins.class;
    SpecificData slow = new SpecificData();
    slow.setFastReaderEnabled(false);
    SpecificRecord reused = null;
    for (SpecificRecord value : values) {
      byte[] bytes = write(new SpecificDatumWriter<>(schema), value);
      same(value, read(new SpecificDatumReader<>(schema), null, bytes));
      same(value, read(new SpecificDatumReader<>(schema, schema, slow), null, bytes));
      same(value, reused = read(new SpecificDatumReader<>(schema), reused, bytes));
      if (isPlain) {
        byte[] converted = write(new SpecificDatumWriter<>(schema, SpecificData.get()), value);
        same(value, read(new SpecificDatumReader<>(schema, schema, SpecificData.get()), null, converted));
      }
      // Avro's generic classes know nothing of ours.
      Object generic = read(new GenericDatumReader<>(schema, schema, new GenericData()), null, bytes);
      byte[] again = write(new GenericDatumWriter<>(schema, new GenericData()), generic);
      same(value, read(new SpecificDatumReader<>(schema), null, again));
      same(value, new SpecificData().deepCopy(schema, value));
      Object builder = type.getMethod("newBuilder", type).invoke(null, value);
      builder = type.getMethod("newBuilder", builder.getClass()).invoke(null, builder);
      same(value, ((RecordBuilder<?>) builder).build());

      ByteBuffer message = (ByteBuffer) type.getMethod("toByteBuffer").invoke(value);
      same(value, type.getMethod("fromByteBuffer", ByteBuffer.class).invoke(null, message.duplicate()));
      same(value, new BinaryMessageDecoder<>(new SpecificData(), schema).decode(message));

      ByteArrayOutputStream serialized = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(serialized)) {
        out.writeObject(value);
      }
      same(value, new ObjectInputStream(new ByteArrayInputStream(serialized.toByteArray())).readObject());
    }

    ByteArrayOutputStream file = new ByteArrayOutputStream();
    try (DataFileWriter<SpecificRecord> writer = new DataFileWriter<>(new SpecificDatumWriter<SpecificRecord>())) {
      writer.create(schema, file);
      for (SpecificRecord value : values) writer.append(value);
    }
    DatumReader<Object> reader = isPlain ? new SpecificDatumReader<>() : new SpecificDatumReader<>(schema);
    try (DataFileStream<Object> stream = new DataFileStream<>(new ByteArrayInputStream(file.toByteArray()), reader)) {
      for (SpecificRecord value : values) same(value, stream.next());
    }
  }

  static void evolution() throws Exception {
    Schema old = new Schema.Parser().parse(new File("old.json"));
    GenericRecord value = new GenericRecordBuilder(old).set("gone", List.of("x")).set("count", 7)
        .set("level", new GenericData.EnumSymbol(old.getField("level").schema(), "HIGH")).build();
    SchemaStore.Cache store = new SchemaStore.Cache();
    store.addSchema(old);
    ByteBuffer message = new BinaryMessageEncoder<GenericRecord>(GenericData.get(), old).encode(value);
    same(own.Evolved.newBuilder().setCount(7).setLevel(own.Level.OTHER).build(),
        own.Evolved.createDecoder(store).decode(message));
  }

  /** A round trip would hide a conversion that is wrong both ways. */
  static void rawValues() {
    awkward.types.Everything value = new awkward.types.Everything();
    value.setAtNanos(Instant.parse("1969-12-31T23:59:59.999999999Z"));
    value.setAtMicros(Instant.parse("1970-01-01T00:00:01.000002Z"));
    value.setLocalMillis(LocalDateTime.parse("1969-12-31T23:59:58.5"));
    value.setTimeMillis(LocalTime.parse("00:00:01.002"));
    value.setTimeMicros(LocalTime.parse("00:00:01.000002"));
    value.setDay(LocalDate.parse("1970-01-03"));
    value.setPrice(new java.math.BigDecimal("1"));
    same(List.of(-1L, 1_000_002L, -1_500L, 1_002, 1_000_002L, 2, ByteBuffer.wrap(new byte[] {100})),
        List.of("atNanos", "atMicros", "localMillis", "timeMillis", "timeMicros", "day", "price")
            .stream().map(value::get).toList());
    same("s", own.Members.builder().setSchema_("s").build().get("schema"));
    same(120_000, own.Large.SCHEMA$.getDoc().length());
  }

  static <T> byte[] write(DatumWriter<T> writer, T value) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    writer.write(value, EncoderFactory.get().directBinaryEncoder(bytes, null));
    return bytes.toByteArray();
  }

  static <T> T read(DatumReader<T> reader, T reuse, byte[] bytes) throws IOException {
    return reader.read(reuse, DecoderFactory.get().binaryDecoder(bytes, null));
  }

  static void same(Object expected, Object actual) {
    assert expected.equals(actual) : "\n" + expected + "\n" + actual;
  }
}
`;

testWith([jdk, maven, corpus], "SpecificRecords survive Avro's readers and writers", async () => {
  const random = Array.from({ length: 6 }, (_, seed) => ({
    ...randomSchema(new Random(seed), { namespace: `random${seed}` }),
  }));
  using project = new Project({
    "schemas/all.avsc": [...FINDABLE, ...OWN, ...random],
    "old.json": OLD,
    "Main.java": MAIN,
  });
  const schemas = [
    "schemas",
    join(ROOT, "examples/shop/schemas"),
    join(CORPUS, "avro/schemas/interop.avsc"),
    join(CORPUS, "bdg/bdg.avdl"),
  ];
  await generate({
    schemas,
    generators: [
      { path: "java", options: { avro: true, optionalGetters: true } },
      {
        path: "java",
        id: "rows",
        options: { avro: true, strict: true, optionalGetters: "all", shape: "entities" },
      },
      { use: javaValues },
    ],
  }, { basePath: project.dir, onWarning: () => {} });
  const classpath = mavenClasspath(AVRO_JAVA);
  compileJava(project, { classpath });

  const lines = runJava(project, "Main", { classpath }).trim().split("\n");
  const model = await loadModel(schemas.with(0, project.path("schemas")));
  const records = [...model.entities, ...rowModel(model).entities]
    .filter(({ kind }) => kind === "record");
  deepEqual(
    lines.toSorted(),
    records.map(({ schema }) => `${schema.fullname} ${canonicalForm(schema)}`).toSorted(),
  );
});
