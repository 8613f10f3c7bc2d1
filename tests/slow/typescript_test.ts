import { Buffer } from "node:buffer";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { propertyName } from "../../generators/typescript/naming.ts";
import { definitionOf } from "../../lib/model/definition_of.ts";
import { schemaText } from "../../lib/schema/schema_text.ts";
import { code, loadModel } from "../../mod.ts";
import { ODD } from "../generators/typescript/odd_schemas.ts";
import { deepEqual, equal, ok } from "../support/assert.ts";
import { ALL_AWKWARD, AWKWARD } from "../support/awkward.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { AVRO_JAVA, maven, mavenClasspath } from "../support/maven.ts";
import { CORPUS, corpus, program, testWith } from "../support/needs.ts";
import { mustRun, Project, ROOT } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { hasValue, randomValue } from "../support/random_value.ts";
import { record } from "../support/schemas.ts";
import { checkTypeScript, generateTypeScript, load, STRICTEST } from "../support/typescript.ts";

const RANDOM = Array.from(
  { length: 150 },
  (_, seed) => randomSchema(new Random(1000 + seed), { namespace: `r${seed}` }),
);

/** For each line of bytes, prints what Avro's library reads, and how it writes that in two ways. */
const PEER = code`
  import java.io.*;
  import java.nio.*;
  import java.nio.charset.StandardCharsets;
  import java.time.LocalDate;
  import java.util.*;
  import java.util.stream.*;
  import org.apache.avro.*;
  import org.apache.avro.generic.*;
  import org.apache.avro.io.*;

  public class Peer {
    static final HexFormat HEX = HexFormat.of();

    public static void main(String[] args) throws IOException {
      var lines = new BufferedReader(new FileReader("input.txt", StandardCharsets.UTF_8));
      var results = new StringBuilder();
      // The fast reader fails on strings that have the property java-class.
      var data = new GenericData().setFastReaderEnabled(false);
      Schema schema = null;
      for (String line; (line = lines.readLine()) != null;) {
        if (line.startsWith("{")) {
          schema = new Schema.Parser(NameValidator.NO_VALIDATION).parse(line);
          continue;
        }
        var decoder = DecoderFactory.get().binaryDecoder(HEX.parseHex(line), null);
        Object value = new GenericDatumReader<Object>(schema, schema, data).read(null, decoder);
        assert decoder.isEnd();
        results.append(show(schema, value));
        for (boolean blocks : new boolean[] {false, true}) {
          var out = new ByteArrayOutputStream();
          var factory = new EncoderFactory().configureBlockSize(64);
          var encoder = blocks ? factory.blockingBinaryEncoder(out, null) : factory.binaryEncoder(out, null);
          new GenericDatumWriter<Object>(schema).write(value, encoder);
          encoder.flush();
          results.append(' ').append(HEX.formatHex(out.toByteArray()));
        }
        results.append('\\n');
      }
      System.out.print(results);
    }

    static String show(Schema type, Object value) {
      LogicalType logical = type.getLogicalType();
      switch (logical == null ? "" : logical.getName()) {
        case "decimal":
          var decimal = new Conversions.DecimalConversion();
          return (value instanceof GenericFixed fixed ? decimal.fromFixed(fixed, type, logical)
            : decimal.fromBytes(((ByteBuffer) value).duplicate(), type, logical)).toPlainString();
        case "big-decimal":
          return new Conversions.BigDecimalConversion()
            .fromBytes(((ByteBuffer) value).duplicate(), type, logical).toPlainString();
        case "uuid":
          return (value instanceof GenericFixed fixed
            ? new Conversions.UUIDConversion().fromFixed(fixed, type, logical) : value).toString();
        case "date":
          var day = LocalDate.ofEpochDay((Integer) value);
          return day.getYear() + "/" + day.getMonthValue() + "/" + day.getDayOfMonth();
        case "duration":
          var span = new Conversions.DurationConversion().fromFixed((GenericFixed) value, type, logical);
          return span.getMonths() + "/" + span.getDays() + "/" + span.getMillis();
        default:
      }
      return switch (type.getType()) {
        case FLOAT, DOUBLE -> String.format("%016x", Double.doubleToLongBits(((Number) value).doubleValue()));
        case STRING -> text(value);
        case BYTES -> HEX.formatHex(((ByteBuffer) value).array(), 0, ((ByteBuffer) value).limit());
        case FIXED -> HEX.formatHex(((GenericFixed) value).bytes());
        case ARRAY -> list(((List<?>) value).stream().map(item -> show(type.getElementType(), item)));
        case MAP -> list(((Map<?, ?>) value).entrySet().stream()
          .map(entry -> text(entry.getKey()) + ":" + show(type.getValueType(), entry.getValue())).sorted());
        case RECORD -> list(type.getFields().stream()
          .map(field -> show(field.schema(), ((GenericRecord) value).get(field.pos()))));
        case UNION -> {
          int index = GenericData.get().resolveUnion(type, value);
          yield index + "=" + show(type.getTypes().get(index), value);
        }
        default -> String.valueOf(value);
      };
    }

    static String text(Object value) {
      return HEX.formatHex(value.toString().getBytes(StandardCharsets.UTF_8));
    }

    static String list(Stream<String> items) {
      return items.collect(Collectors.joining(",", "[", "]"));
    }
  }
`;

const hex = (value) => Buffer.from(value).toString("hex");
const keyOf = (field, owner) => propertyName(field, owner, { style: "classes" });

/** A value as `Peer.show` prints it. `key` gives the property of a field. */
function show(type, value, key) {
  const inner = (type, value) => show(type, value, key);
  if (type.logicalType === "timestamp-millis") return String(value.getTime());
  if (["decimal", "big-decimal", "uuid"].includes(type.logicalType)) return value;
  if (type.logicalType === "date") return value.split(/(?<=\d)-/).map(Number).join("/");
  if (type.logicalType === "duration") return `${value.months}/${value.days}/${value.milliseconds}`;
  switch (type.kind) {
    case "float":
    case "double":
      return Number.isNaN(value)
        ? "7ff8000000000000"
        : hex(new Uint8Array(Float64Array.of(value).buffer).reverse());
    case "string":
    case "bytes":
    case "fixed":
      return hex(value);
    case "array":
      return `[${value.map((item) => inner(type.elementType, item))}]`;
    case "map":
      return `[${
        [...value].map(([k, item]) => `${hex(k)}:${inner(type.elementType, item)}`).sort()
      }]`;
    case "record":
      return `[${type.fields.map((field) => inner(field.type, value[key(field, type)]))}]`;
    case "union": {
      const isTagged = value !== null &&
        type.types.filter(({ kind }) => kind !== "null").length > 1;
      const index = type.types.findIndex(({ kind, fullname = kind }) =>
        isTagged ? fullname === value.type : (kind === "null") === (value === null)
      );
      return `${index}=${inner(type.types[index], isTagged ? value.value : value)}`;
    }
    default:
      return String(value);
  }
}

/** Generates the classes of each file, and sends random values of each record through Java. */
async function agreeWithJava(project: Project, paths: string[], rounds: number) {
  const random = new Random(1);
  const cases = [];
  const input = [];
  for (const [index, path] of paths.entries()) {
    await generateTypeScript(project, [path], { [`f${index}`]: {} });
    const { classes } = await load(project, `generated/f${index}/mod.ts`);
    const bySchema = new Map(classes.map((each) => [each.schema, each]));
    for (const schema of (await loadModel(path)).entities.map(definitionOf)) {
      if (schema.kind !== "record" || !hasValue(schema)) continue;
      const Class = bySchema.get(schemaText(schema));
      input.push(Class.schema);
      for (let round = 0; round < rounds; round++) {
        const value = randomValue(random, schema, { depth: 4 });
        cases.push({ Class, schema, expected: show(schema, value, (field) => field.name) });
        input.push(hex(Class.encode(withProperties(schema, value))));
      }
    }
  }

  const classpath = mavenClasspath(AVRO_JAVA);
  project.write({ "java/Peer.java": PEER, "input.txt": input.join("\n") + "\n" });
  compileJava(project, { folder: "java", classpath, flags: ["-Xlint:-classfile"] });
  const lines = runJava(project, "Peer", { classpath }).split("\n");
  equal(lines.length - 1, cases.length);
  for (const [index, { Class, schema, expected }] of cases.entries()) {
    const [read, ...written] = lines[index].split(" ");
    const back = written.map((bytes) =>
      show(schema, Class.decode(Buffer.from(bytes, "hex")), keyOf)
    );
    deepEqual([read, ...back], [expected, expected, expected], schema.fullname);
  }
  return cases.length;
}

/** Gives each record of a value also the properties that its class has for its fields. */
function withProperties(type, value) {
  if (value === null || typeof value !== "object") return value;
  if (type.elementType) value.forEach((item) => withProperties(type.elementType, item));
  for (const field of type.fields ?? []) {
    value[keyOf(field, type)] = withProperties(field.type, value[field.name]);
  }
  const branches = type.types?.filter(({ kind }) => kind !== "null") ?? [];
  if (branches.length === 1) withProperties(branches[0], value);
  else if (branches.length > 1) {
    withProperties(
      branches.find(({ kind, fullname = kind }) => fullname === value.type),
      value.value,
    );
  }
  return value;
}

testWith([jdk, maven], "Avro's Java library agrees on random and awkward schemas", async () => {
  using project = new Project({ "random.avsc": RANDOM, "awkward.avsc": ALL_AWKWARD });
  const paths = [project.path("random.avsc"), project.path("awkward.avsc")];
  ok(await agreeWithJava(project, paths, 20) > 3000);
});

testWith([jdk, maven, corpus], "Avro's Java library agrees on the corpus", async () => {
  const paths = readdirSync(CORPUS, { recursive: true, encoding: "utf8" }).sort()
    .filter((path) => /\.av(sc|pr|dl|ro)$/.test(path))
    // These two cannot be read alone.
    .filter((path) => !/input.(import\.avdl|player\.avsc)$/.test(path))
    .map((path) => join(CORPUS, path));
  ok(paths.length > 80);
  using project = new Project();
  ok(await agreeWithJava(project, paths, 10) > 1000);
  checkTypeScript(project);
});

Deno.test("every style passes deno check and deno lint, and types are exact", async () => {
  using project = new Project({
    "all.avsc": [...ALL_AWKWARD, ...ODD],
    "use.ts": code`
      import { Everything, Order, OrderStatus, Parcel } from "./generated/classes/mod.ts";
      import type * as plain from "./generated/plain/mod.ts";
      import type * as rows from "./generated/rows/mod.ts";

      export function narrow({ either }: Parcel, { choice }: Everything): string {
        if (choice?.type === "awkward.types.Color") return choice.value satisfies "RED" | "GREEN";
        return either.type === "awkward.billing.Address" ? either.value.iban : either.value.city;
      }
      export const symbols: readonly OrderStatus[] = OrderStatus.symbols;
      export const long = (a: Everything, b: plain.Everything): [bigint, number] => [a.large, b.large];
      export const at = (a: Order, b: plain.Order): [Date, number] => [a.placedAt, b.placedAt];
      export const row = (item: rows.OrderItem): [string, number] => [item.order_id, item.position];
      export const body: BodyInit = Order.encode(new Order());
      // @ts-expect-error: a field with no default is missing
      new Order({ orderId: "1" });
      // @ts-expect-error: it is no symbol
      new Order().status = "LOST";
      // @ts-expect-error: an embedded record has no row
      export type NoRow = rows.Product;
    `,
  });
  const warnings = await generateTypeScript(
    project,
    ["all.avsc", `${ROOT}/examples/shop/schemas`],
    {
      classes: { zod: true, strict: true },
      plain: { style: "interfaces", long: "number", logicalTypes: false },
      checked: { style: "interfaces", zod: true },
      avsc: { values: "avsc", zod: true, strict: true },
      rows: { shape: "entities", zod: true },
    },
  );
  deepEqual(
    warnings.filter((text) => !/loses the field .*__proto__|avsc cannot/.test(text)),
    [],
  );
  ok(warnings.length > 0);
  checkTypeScript(project);
  deepEqual(Object.keys(await load(project, "generated/plain/mod.ts")), []);
  ok(project.has("generated/rows/shop/entities/Order.ts"));
});

Deno.test("the output passes tsc with only ES2022 and the DOM", async () => {
  using project = new Project({ "all.avsc": [...ALL_AWKWARD, ...ODD, ...RANDOM.slice(0, 40)] });
  await generateTypeScript(project, ["all.avsc"], { a: {}, b: { style: "interfaces" } });
  const { options, errors } = ts.convertCompilerOptionsFromJson({
    ...STRICTEST,
    target: "es2022",
    module: "esnext",
    moduleResolution: "bundler",
    allowImportingTsExtensions: true,
    noEmit: true,
    skipLibCheck: true,
    types: [],
  }, project.dir);
  const files = project.list("generated").map((path) => project.path(path));
  const found = [...errors, ...ts.getPreEmitDiagnostics(ts.createProgram(files, options))];
  equal(ts.formatDiagnostics(found, ts.createCompilerHost(options)), "");
});

testWith([program("bun")], "Bun generates the same files, and runs their codecs", () => {
  const support = (name: string) => JSON.stringify(import.meta.resolve(`../support/${name}.ts`));
  using project = new Project({
    "all.avsc": AWKWARD.everyType,
    "sofa.json": { schemas: ["all.avsc"], generators: [{ path: "typescript" }] },
    "main.ts": code`
      import { deepStrictEqual as deepEqual } from "node:assert";
      import { Random } from ${support("random")};
      import { randomValue } from ${support("random_value")};
      import { resolveAll } from ${support("schemas")};
      import { Everything } from "./generated/typescript/mod.ts";

      const schema = resolveAll(Everything.schema).named.get("awkward.types.Everything");
      const random = new Random(1);
      for (let round = 0; round < 500; round++) {
        const value = randomValue(random, schema, { depth: 3 });
        deepEqual(structuredClone(Everything.decode(Everything.encode(value))), value);
      }
      console.log("same");
    `,
  });
  equal(project.sofa(["sofa.json"], "deno").status, 0);
  const byDeno = project.snapshot("generated");
  equal(project.sofa(["sofa.json"], "bun").status, 0);
  deepEqual(project.snapshot("generated"), byDeno);
  equal(mustRun(["bun", "main.ts"], { cwd: project.dir }), "same\n");
});

Deno.test("a chain of 10,000 records loads, and gives its whole schema", async () => {
  const length = 10_000;
  const chain = Array.from(
    { length },
    (_, n) => record(`R${n}`, n + 1 < length ? { next: ["null", `R${n + 1}`] } : {}),
  );
  using project = new Project({
    "chain.avsc": chain,
    "main.ts": code`
      import { R0 } from "./generated/ts/mod.ts";

      console.log(R0.schema.split('"record"').length - 1, R0.encode({ next: null }).length);
    `,
  });
  await generateTypeScript(project, ["chain.avsc"], { ts: {} });
  equal(mustRun([Deno.execPath(), "run", "main.ts"], { cwd: project.dir }), "10000 1\n");
});
