// What only older versions of Avro accept, through the built-ins and their real consumers.

import { generate } from "@sofa/cli";
import { parseSchema } from "@sofa/cli/bindings";
import { Buffer } from "node:buffer";
import { deepEqual, equal } from "../support/assert.ts";
import { compileSchemas, FLATBUFFERS_JAVA, flatc } from "../support/flatbuffers.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { openPostgres } from "../support/postgres.ts";
import { Project } from "../support/project.ts";
import { python, runPython } from "../support/python.ts";
import { array, enumOf, record } from "../support/schemas.ts";
import { checkTypeScript, load } from "../support/typescript.ts";

const PLACED = {
  type: "record",
  name: "Placed",
  namespace: "shop.order-service",
  doc: 1,
  fields: [
    { name: "id", type: "int", default: null },
    { name: "rate", type: "double", default: "1.5" },
    { name: "state", type: enumOf("2024.-x.State", "NEW", "PAID"), default: "GONE" },
    { name: "lines", type: array(record("urn:a/b c..$d@e+f.Line", { n: "int" })) },
    { name: "either", type: ["null", "int", record("shop.string", { n: "int" })] },
  ],
};
/** `{ id: 1, rate: 1.5, state: "PAID", lines: [{ n: 2 }], either: shop.string { n: 3 } }` */
const BODY = "02" + "000000000000f83f" + "02" + "020400" + "0406";

const MAIN = String.raw`
import java.nio.*;
import java.nio.file.*;
import java.util.HexFormat;
import org.apache.avro.*;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import shop.order_service.Placed;

public class Main {
  public static void main(String[] args) throws Exception {
    Schema original = new Schema.Parser(NameValidator.NO_VALIDATION).setValidateDefaults(false)
        .parse(Files.readString(Path.of("placed.avsc")));
    long fingerprint = SchemaNormalization.parsingFingerprint64(original);
    byte[] body = HexFormat.of().parseHex(args[0]);
    byte[] message = ByteBuffer.allocate(10 + body.length).order(ByteOrder.LITTLE_ENDIAN)
        .put((byte) 0xc3).put((byte) 1).putLong(fingerprint).put(body).array();
    assert SchemaNormalization.parsingFingerprint64(Placed.getClassSchema()) == fingerprint;
    Placed placed = Placed.fromByteBuffer(ByteBuffer.wrap(message));
    assert placed.toByteBuffer().equals(ByteBuffer.wrap(message));
    assert Placed.newBuilder(placed).build().equals(placed);
    var reader = new SpecificDatumReader<>(Placed.class);
    assert reader.getSchema().equals(Placed.getClassSchema());
    assert reader.read(null, DecoderFactory.get().binaryDecoder(body, null)).equals(placed);
    try (var serde = new shop.order_service.serde.PlacedSerde()) {
      assert java.util.Arrays.equals(serde.serialize("t", serde.deserialize("t", message)), message);
    }
    System.out.print(HexFormat.of().formatHex(message));
  }
}`;

testWith(
  [jdk, maven, flatc, python],
  "lenient schemas compile, and keep fingerprints and bytes",
  async () => {
    using project = new Project({ "placed.avsc": PLACED, "Main.java": MAIN });
    await generate({
      schemas: "placed.avsc",
      lenient: true,
      generators: [
        { path: "java", options: { avro: true } },
        { path: "java", id: "plain", templates: { namespace: "plain.{{schema.namespace}}" } },
        { path: "java", id: "rows", options: { shape: "entities", from: "plain" } },
        { path: "flatbuffers", options: { converters: true, from: "plain" } },
        { path: "serde", options: { from: "plain" } },
        { path: "connect", options: { from: "plain" } },
        { path: "typescript", options: { zod: true } },
        ...["python", "sql", "liquibase", "docs", "plantuml"].map((path) => ({ path })),
      ],
    }, { basePath: project.dir, onWarning() {} });

    compileSchemas(project, ["--cpp", "--python", "-o", "target/flatc"]);
    const classpath = mavenClasspath([...KAFKA_JAVA, ...FLATBUFFERS_JAVA]);
    compileJava(project, { classpath });
    const message = runJava(project, "Main", { classpath, args: [BODY] });

    checkTypeScript(project);
    const file = project.list("generated/typescript").find((path) => path.endsWith("/Placed.ts"));
    const { Placed } = await load(project, file);
    const placed = Placed.decode(Buffer.from(BODY, "hex"));
    equal(Buffer.from(Placed.encode(placed)).toString("hex"), BODY);
    const fingerprint = Buffer.from(message.slice(4, 20), "hex").reverse().toString("hex");
    equal(parseSchema(Placed.schema, { lenient: true }).getFingerprint(), fingerprint);

    const script = `from python.shop.order_service import Placed
print(Placed.from_message(bytes.fromhex("${message}")).to_message().hex())`;
    equal(runPython(script, { cwd: project.path("generated") }).trim(), message);

    await using database = await openPostgres();
    await database.exec(project.read("db/sql/schema.sql"));
    deepEqual(Object.keys(await database.dump()).sort(), ["line", "placed"]);
  },
);
