import { generate, rowModel } from "@sofa/cli";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { ALL_AWKWARD, AWKWARD } from "../support/awkward.ts";
import { compileSchemas, FLATBUFFERS_JAVA, flatc, flatcClasspath } from "../support/flatbuffers.ts";
import { AFTER, AWKWARD_FOR_FLATC, BEFORE, randomVersion } from "../support/flatbuffers_schemas.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { javaValues } from "../support/java_values.ts";
import { AVRO_JAVA, maven, mavenClasspath } from "../support/maven.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { mustRun, Project, ROOT } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const fixture = (name: string) =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");

/** Writes the class that finds each converter, by the rule in the docs. */
const converters = {
  naming: { filename: "Converters.java" },
  templates: {
    schema({ generators }) {
      const full = ({ namespace, name }) => namespace ? `${namespace}.${name}` : name;
      const cases = generators.filter(({ name }) => name === "flatbuffers")
        .flatMap((fb) => {
          const java = generators.find(({ name, options }) =>
            name === "java" && options.shape === fb.options.shape
          );
          return fb.entities.filter(({ kind }) => kind === "record").filter((entity) =>
            fb.options.shape === "messages" || rowModel(fb.model).of(entity)
          ).map((
            entity,
          ) =>
            `if (type == ${full(java.model.get(entity.schema.fullname))}.class) ` +
            `return ${full(entity)}Converter.class;`
          );
        });
      return `class Converters { static Class<?> of(Class<?> type) {
        ${cases.join("\n")}
        throw new AssertionError(type);
      } }`;
    },
  },
};

const inShape = (shape: string) => [
  { path: "java", id: `java-${shape}`, options: { shape } },
  { path: "flatbuffers", id: shape, options: { shape, converters: true } },
];

/** Classes whose values also pass through flatc, with their schema files. */
const THROUGH_FLATC = {
  "shop.Order": "messages/shop/fb/Order.fbs",
  "shop.entities.OrderItem": "entities/shop/fb/entities/OrderItem.fbs",
  "org.apache.avro.Interop": "messages/org/apache/avro/fb/Interop.fbs",
  "awkward.types.Everything": "messages/awkward/types/fb/Everything.fbs",
  "string.table.Table": "messages/string_/table/fb/Table_.fbs",
  "limits.Defaults": "messages/limits/fb/Defaults.fbs",
};

testWith([jdk, maven, flatc, corpus], "converters, in both shapes", async (t) => {
  const random = new Random(7);
  using project = new Project({
    "awkward.avsc": [...ALL_AWKWARD, ...AWKWARD_FOR_FLATC],
    "FlatBuffersCheck.java": fixture("FlatBuffersCheck.java"),
  });
  // Earlier versions leave their slots in the lock file, for the converters to read too.
  for (let version = 0; version < 4; version++) {
    project.write({ "random.avsc": randomVersion(random, 12) });
    const generators = [...inShape("messages"), ...inShape("entities")];
    await generate({ schemas: ["random.avsc"], generators }, {
      basePath: project.dir,
      onWarning() {},
    });
  }
  await generate({
    schemas: [
      "awkward.avsc",
      "random.avsc",
      join(ROOT, "examples/shop/schemas"),
      join(CORPUS, "avro/schemas/interop.avsc"),
      join(CORPUS, "bdg/bdg.avdl"),
    ],
    generators: [
      ...inShape("messages"),
      ...inShape("entities"),
      { use: javaValues },
      { use: converters, id: "converters" },
    ],
  }, { basePath: project.dir });
  const classpath = flatcClasspath();
  const check = (...args: string[]) => runJava(project, "FlatBuffersCheck", { classpath, args });

  await t.step("compile beside flatc's own classes", () => {
    compileSchemas(project, ["--java", "-o", "flatc"]);
    compileJava(project, { classpath, flags: ["-encoding", "UTF-8"] });
  });

  await t.step("bring seeded random values back unchanged", () => {
    match(check("roundTrip"), /^\d{5,} values/);
  });

  await t.step("answer damaged buffers with a value or their own exception", () => {
    match(check("damage"), /^\d{4,} refused/);
  });

  await t.step("write what flatc reads, and read what it writes", () => {
    check("write", ...Object.keys(THROUGH_FLATC));
    for (const [name, schema] of Object.entries(THROUGH_FLATC)) {
      const flatc = (...args: string[]) => mustRun(["flatc", ...args], { cwd: project.dir });
      const [file, json] = [`generated/${schema}`, `json/${name}`];
      flatc("--json", "--raw-binary", "-o", json, file, "--", ...project.list(`ours/${name}`));
      flatc("--binary", "-o", `theirs/${name}`, file, ...project.list(json));
    }
    match(check("compare", ...Object.keys(THROUGH_FLATC)), /^120 alike/);
  });
});

/** Generates converters for classes under another naming. */
async function build(project: Project, schemas) {
  project.write({ "schemas.avsc": schemas });
  await generate({
    schemas: ["schemas.avsc"],
    generators: [
      { path: "java", id: "pojo", templates: { namespace: "app", name: "{{schema.name}}Dto" } },
      { path: "flatbuffers", options: { converters: true } },
    ],
  }, { basePath: project.dir, onWarning() {} });
}

testWith([jdk, maven, flatc], "converters read old buffers, and refuse hostile ones", async (t) => {
  using project = new Project({ "FlatBuffersEdges.java": fixture("FlatBuffersEdges.java") });
  const tree = record("log.Tree", { children: array("Tree") });
  await build(project, [BEFORE, tree]);
  const event = { id: 9, title: "Hi", level: "HIGH", count: 12, ratio: 0.5, code: "A7" };
  const old = {
    full: {
      ...event,
      ...{ payload_type: "Blob", payload: { size: 4 }, labels: [{ key: "a", value: "b" }] },
      ...{ origin: { host: "gone" }, moods: ["CALM"] },
    },
    lostBranch: { ...event, payload_type: "Int", payload: { value: 1 } },
    lostSymbol: { ...event, level: "LOW" },
    lostType: { ...event, price: [1] },
  };
  for (const [name, value] of Object.entries(old)) project.write({ [`${name}.json`]: value });
  const files = Object.keys(old).map((name) => `${name}.json`);
  mustRun(["flatc", "--binary", "generated/flatbuffers/log/fb/Event.fbs", ...files], {
    cwd: project.dir,
  });

  await build(project, [AFTER, tree]);
  const classpath = mavenClasspath(FLATBUFFERS_JAVA);
  compileJava(project, { classpath });
  const lines = runJava(project, "FlatBuffersEdges", { classpath }).trim().split("\n");
  const results = Object.fromEntries(lines.map((line) => line.split(" => ")));

  await t.step("an old buffer has its values, and the defaults of later fields", () => {
    equal(
      results.full,
      "EventDto[weight=1.5, region=eu, quota=7, tags=[new], attributes={a=b}, " +
        "body=OfBlob[value=BlobDto[size=4]], headline=Hi, id=9, level=HIGH, retries=3, count=12, " +
        "ratio=0.5, code=OfString[value=A7], price=null]",
    );
  });

  await t.step("values that are easily lost come back", () => {
    deepEqual(
      [results.nullOverDefault, results.optionalZero, results.shortDecimal, results.deep],
      ["null", "0.0", "1.5000", "true"],
    );
  });

  await t.step("what cannot be converted is an exception that says why", () => {
    const reasons = {
      lostBranch: "Event.body has no branch with the tag 1",
      lostSymbol: "log.Level has no value 1",
      lostType: "Event.price is of its earlier type, bytes(decimal,2)",
      missing: "Event.headline has a null",
      rounded: "0.00001 does not fit decimal(9, 4)",
      tooLarge: "1E+999999999 does not fit decimal(9, 4)",
      cyclic: "holds itself",
      tooDeep: "over 1000 levels",
      shared: "over 16 times its size",
      longVector: "needs 8589934588",
      empty: "it has 0 bytes",
      zeros: "does not lead forward",
    };
    for (const [name, reason] of Object.entries(reasons)) {
      ok(results[name].startsWith("refused") && results[name].includes(reason), results[name]);
    }
  });
});

testWith([jdk, maven], "converters take SpecificRecords, and classes with no package", async () => {
  const { everyType, noNamespace } = AWKWARD;
  const members = record("names.Members", {
    schema: "int",
    kind: enumOf("Kind", "Builder", "int"),
  });
  using project = new Project({
    "schemas.avsc": [...everyType, ...noNamespace, members],
    "FlatBuffersCheck.java": fixture("FlatBuffersCheck.java"),
  });
  await generate({
    schemas: ["schemas.avsc"],
    generators: [
      { path: "java", options: { avro: true } },
      { path: "flatbuffers", options: { converters: true } },
      { use: javaValues },
      { use: converters, id: "converters" },
    ],
  }, { basePath: project.dir });
  const classpath = [...mavenClasspath(AVRO_JAVA), ...mavenClasspath(FLATBUFFERS_JAVA)];
  compileJava(project, { classpath });
  match(runJava(project, "FlatBuffersCheck", { classpath, args: ["roundTrip"] }), /^500 values/);
});
