// Bindings and verdicts against Apache Avro's Java library.

import { Buffer } from "node:buffer";
import { parseSchema } from "@sofa/cli/bindings";
import { incompatibilities } from "../../lib/evolution/compatibility.ts";
import { deepEqual, equal, ok } from "../support/assert.ts";
import { catalogOf, FORCE, toGeneric, toPlain } from "../support/bindings.ts";
import { evolveSchema } from "../support/evolve_schema.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { AVRO_JAVA, maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { Project } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { hasValue, randomValue } from "../support/random_value.ts";

/** Answers each line of tab-separated words with one line. */
const PEER = `
import java.io.*;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import org.apache.avro.*;
import org.apache.avro.generic.*;
import org.apache.avro.io.*;
import org.apache.avro.message.*;

public class Peer {
  static final GenericData DATA = new GenericData().setFastReaderEnabled(false);

  public static void main(String[] args) throws IOException {
    var input = new BufferedReader(new FileReader("questions.txt", StandardCharsets.UTF_8));
    for (String line; (line = input.readLine()) != null;) {
      String[] words = line.split("\\t");
      Schema reader = new Schema.Parser().parse(words[1]);
      Schema writer = new Schema.Parser().parse(words[2]);
      System.out.println(switch (words[0]) {
        case "verdict" -> SchemaCompatibility.checkReaderWriterCompatibility(reader, writer).getType();
        case "resolve" -> value(reader, object(reader, writer, words[3]));
        case "fromJson" -> value(reader, new GenericDatumReader<Object>(reader, reader, DATA)
            .read(null, DecoderFactory.get().jsonDecoder(reader, words[3])));
        default -> json(reader, object(reader, writer, words[3]));
      });
    }
  }

  static Object object(Schema reader, Schema writer, String hex) throws IOException {
    var decoder = new BinaryMessageDecoder<Object>(DATA, reader);
    decoder.addSchema(writer);
    return decoder.decode(HexFormat.of().parseHex(hex));
  }

  static String value(Schema schema, Object object) throws IOException {
    ByteBuffer bytes = new BinaryMessageEncoder<Object>(DATA, schema).encode(object);
    return HexFormat.of().formatHex(bytes.array(), 0, bytes.limit());
  }

  static String json(Schema schema, Object object) throws IOException {
    var bytes = new ByteArrayOutputStream();
    Encoder encoder = EncoderFactory.get().jsonEncoder(schema, bytes);
    new GenericDatumWriter<Object>(schema, DATA).write(object, encoder);
    encoder.flush();
    return HexFormat.of().formatHex(bytes.toByteArray());
  }
}`;

/** Asks Java each question, and gives its answer to that question's `check`. */
function askJava(questions) {
  const text = questions.map(({ words }) => `${words.join("\t")}\n`).join("");
  // In a file: with this much going through both pipes, each side would wait for the other.
  using project = new Project({ "Peer.java": PEER, "questions.txt": text });
  const classpath = mavenClasspath(AVRO_JAVA);
  compileJava(project, { classpath, flags: ["-Xlint:-path,-classfile"] });
  const answers = runJava(project, "Peer", { classpath }).trim().split("\n");
  equal(answers.length, questions.length);
  questions.forEach(({ check }, index) => check(answers[index]));
}

const hex = (bytes) => Buffer.from(bytes).toString("hex");
const bytesOf = (text) => Buffer.from(text, "hex");

/** Pairs of a schema and a changed one. They have no logical types, which Java does not compare. */
function* pairs(random: Random, count: number) {
  for (let n = 0; n < count;) {
    const json = randomSchema(random, { namespace: `n${n}`, without: ["logical"], fields: 4 });
    let pair;
    try {
      pair = [json, evolveSchema(random, json)].map(parseSchema);
    } catch (error) {
      if (error.name === "SofaError") continue;
      throw error;
    }
    n++;
    yield pair;
  }
}

testWith([jdk, maven], "verdicts equal those of SchemaCompatibility on random pairs", () => {
  const counts = { COMPATIBLE: 0, INCOMPATIBLE: 0 };
  askJava(
    [...pairs(new Random(1), 1500)].flatMap(([a, b]) => [[a, b], [b, a]]).map((
      [reader, writer],
    ) => ({
      words: ["verdict", reader, writer],
      check(answer) {
        const isCompatible = incompatibilities(reader.type, writer.type).length === 0;
        equal(isCompatible ? "COMPATIBLE" : "INCOMPATIBLE", answer, `${reader}\n${writer}`);
        counts[answer]++;
      },
    })),
  );
  ok(counts.COMPATIBLE > 600 && counts.INCOMPATIBLE > 600, JSON.stringify(counts));
});

testWith([jdk, maven], "Java reads our values and JSON, and we read its", async () => {
  const random = new Random(2);
  using catalog = await catalogOf();
  const questions = [];
  for (let n = 0; n < 200; n++) {
    const schema = parseSchema(randomSchema(random, { namespace: `n${n}` }));
    await catalog.addSchema(schema);
    const [generic, json] = [catalog.getGenericBinding(schema), catalog.getJsonBinding(schema)];
    for (let round = 0; round < 3; round++) {
      const plain = randomValue(random, schema.type);
      const value = generic.toValue(toGeneric(schema, plain));
      const same = (other) => deepEqual(toPlain(generic.toObject(other)), plain);
      const ask = (verb, word, check) =>
        questions.push({ words: [verb, schema, schema, word], check });
      ask("resolve", hex(value), (answer) => same(bytesOf(answer)));
      // Java's JSON codec loses its place at a record with no fields.
      if (schema.toString().includes('"fields":[]')) continue;
      const text = json.toObject(value).json;
      // Its JSON writer adds 0 to a float, which takes the sign from a negative zero.
      if (!/-0\.0\b/.test(text)) {
        ask("toJson", hex(value), (answer) => same(json.toValue(bytesOf(answer).toString())));
      }
      // Its JSON reader refuses the strings that its writer gives for these.
      if (!/"(NaN|-?Infinity)"/.test(text)) {
        ask("fromJson", text, (answer) => same(bytesOf(answer)));
      }
    }
  }
  askJava(questions);
});

testWith([jdk, maven], "across versions, Java and we read the same object", async () => {
  const random = new Random(3);
  using catalog = await catalogOf();
  const questions = [];
  for (const [writer, reader] of pairs(random, 700)) {
    const isNew = reader.getFingerprint() !== writer.getFingerprint() && hasValue(writer.type);
    if (!isNew || incompatibilities(reader.type, writer.type).length > 0) continue;
    for (const schema of [writer, reader]) await catalog.addSchema(schema, FORCE);
    const [old, binding] = [writer, reader].map((schema) => catalog.getGenericBinding(schema));
    for (let round = 0; round < 4; round++) {
      const value = old.toValue(toGeneric(writer, randomValue(random, writer.type)));
      let ours;
      try {
        ours = toPlain(binding.toObject(value));
      } catch (error) {
        // Java would read bytes that are no UTF-8 as a string, and lose them.
        if (error.reason === "a string is not valid UTF-8") continue;
        throw error;
      }
      questions.push({
        words: ["resolve", reader, writer, hex(value)],
        check: (answer) => deepEqual(toPlain(binding.toObject(bytesOf(answer))), ours),
      });
    }
  }
  ok(questions.length > 400, `${questions.length}`);
  askJava(questions);
});
