import { fbType, generate, render } from "@sofa/cli";
import { readFileSync } from "node:fs";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { ALL_AWKWARD } from "../support/awkward.ts";
import { compileSchemas, flatc } from "../support/flatbuffers.ts";
import { AFTER, AWKWARD_FOR_FLATC, BEFORE, randomVersion } from "../support/flatbuffers_schemas.ts";
import { testWith } from "../support/needs.ts";
import { mustRun, Project, run } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { array, enumOf, map, modelOf, record } from "../support/schemas.ts";

const EVENT = "log/fb/Event.fbs";
const LOCK = readFileSync(new URL("fixtures/flatbuffers_v1.lock", import.meta.url), "utf8");

/** Generates one version of the schemas into a folder of its own, and gives the warnings. */
async function version(project: Project, folder: string, schemas, options = {}) {
  project.write({ "schemas.avsc": schemas });
  const warnings = [];
  await generate({
    schemas: ["schemas.avsc"],
    generators: [{ path: "flatbuffers", options }],
  }, {
    basePath: project.dir,
    onWarning: ({ message }) => warnings.push(message),
  });
  for (const [path, text] of Object.entries(project.snapshot("generated/flatbuffers"))) {
    project.write({ [path.replace("generated/flatbuffers", folder)]: text });
  }
  return warnings;
}

const conform = (project: Project, old: string, next: string, file = EVENT) =>
  run(["flatc", "--conform", `${old}/${file}`, `${next}/${file}`], { cwd: project.dir });

function conforms(project: Project, old: string, next: string, file = EVENT) {
  const { status, output } = conform(project, old, next, file);
  equal(status, 0, output);
}

/** Has flatc write a value with one version, and read it with another. */
function across(project: Project, old: string, next: string, value) {
  project.write({ "value.json": value });
  mustRun(["flatc", "--binary", `${old}/${EVENT}`, "value.json"], { cwd: project.dir });
  const flags = ["--json", "--strict-json", "--defaults-json", "--raw-binary"];
  mustRun(["flatc", ...flags, `${next}/${EVENT}`, "--", "value.bin"], { cwd: project.dir });
  return JSON.parse(project.read("value.json"));
}

Deno.test("fbType gives the FlatBuffers type, and a name for what FlatBuffers lacks", () => {
  const cases = [
    ["boolean", "bool"],
    [["null", "long"], "long"],
    [{ type: "int", logicalType: "date" }, "int"],
    ["bytes", "[ubyte]"],
    [{ type: "fixed", name: "Md5", size: 16 }, "[ubyte]"],
    [array(enumOf("Color", "RED")), "[Color]"],
    [array(array("int")), "[IntListValue]"],
    [array(["null", "string"]), "[NullOrStringValue]"],
    [map("string"), "[StringEntry]"],
    [["int", "string"], "IntOrString"],
  ];
  const model = modelOf([record("A", Object.fromEntries(cases.map(([t], i) => [`f${i}`, t])))]);
  deepEqual(model.get("A").fields.map(({ type }) => fbType(type)), cases.map(([, text]) => text));
});

for (const shape of ["messages", "entities"]) {
  testWith([flatc], `flatc compiles awkward schemas as ${shape}, with no warning`, async () => {
    using project = new Project();
    const schemas = [...ALL_AWKWARD, ...AWKWARD_FOR_FLATC];
    deepEqual(await version(project, "v1", schemas, { shape }), []);
    compileSchemas(project, ["--java", "--cpp", "--ts", "--python", "--go", "--rust", "-o", "out"]);
    const lock = project.read("sofa.lock");
    await version(project, "v2", schemas, { shape });
    equal(project.read("sofa.lock"), lock);
    deepEqual(Object.values(project.snapshot("v2")), Object.values(project.snapshot("v1")));
  });
}

testWith([flatc], "flatc reads an old buffer right after every kind of change", async () => {
  using project = new Project();
  await version(project, "v1", BEFORE);
  const warnings = await version(project, "v2", AFTER);
  equal(warnings.length, 1);
  match(warnings[0], /log.Event.price has changed from bytes\(decimal,2\) to bytes\(decimal,4\)/);
  conforms(project, "v1", "v2");

  const labels = [{ key: "a", value: "b" }];
  const read = across(project, "v1", "v2", {
    ...{ id: 9, title: "Hi", level: "HIGH", payload_type: "Blob", payload: { size: 4 }, labels },
    ...{ count: 12, origin: { host: "gone" } },
  });
  deepEqual(
    [read.id, read.headline, read.level, read.body_type, read.body, read.attributes, read.count],
    [9, "Hi", "HIGH", "Blob", { size: 4 }, labels, 12],
  );
  // The writer left out `retries`, as it had the default of that time.
  deepEqual([read.retries, read.weight], [3, 1.5]);

  // The way back takes the old slots up again.
  await version(project, "v3", BEFORE);
  conforms(project, "v2", "v3");
  conforms(project, "v1", "v3");
  equal(across(project, "v1", "v3", { origin: { host: "back" } }).origin.host, "back");
});

testWith([flatc], "a new field may take the name that another has given up", async () => {
  using project = new Project();
  const headline = { name: "headline", type: "string", aliases: ["title"] };
  const event = (...fields) => ({ type: "record", name: "log.Event", fields });
  await version(project, "v1", event({ name: "title", type: "string" }));
  await version(project, "v2", event(headline));
  await version(
    project,
    "v3",
    event({ name: "title", type: "string" }, { ...headline, aliases: [] }),
  );
  conforms(project, "v1", "v3");
  conforms(project, "v2", "v3");
  deepEqual(across(project, "v1", "v3", { title: "Hi" }), { headline: "Hi" });
});

testWith([flatc], "every random version of a schema conforms to all before it", async () => {
  using project = new Project();
  const random = new Random(3);
  for (let next = 0; next < 5; next++) {
    await version(project, `v${next}`, randomVersion(random, 5));
    for (let old = 0; old < next; old++) {
      for (let n = 0; n < 5; n++) {
        conforms(project, `v${old}`, `v${next}`, `sample${n}/fb/Root.fbs`);
      }
    }
  }
});

testWith([flatc], "types that differ only in their first letter stay apart", async () => {
  using project = new Project();
  await version(project, "v1", record("log.Event", { a: record("part"), b: record("Part") }));
  compileSchemas(project, ["--java", "-o", "out"]);
  match(project.read(`v1/${EVENT}`), /a: Part_ .*\n {2}b: Part /);
});

testWith([flatc], "without the lock file, those changes do not conform", async () => {
  using project = new Project();
  using other = new Project();
  await version(project, "v1", BEFORE);
  await version(other, "v2", AFTER);
  project.write(other.snapshot("v2"));
  match(conform(project, "v1", "v2").output, /conform/);
});

testWith([flatc], "the columns of a table keep their ids", async () => {
  using project = new Project();
  await version(project, "v1", BEFORE, { shape: "entities" });
  await version(project, "v2", AFTER, { shape: "entities" });
  conforms(project, "v1", "v2", "log/fb/entities/Event.fbs");
  match(project.read("v2/log/fb/entities/Event.fbs"), /headline: string \(id: 1\)/);
});

Deno.test("a record or an enum that is renamed by alias keeps its ids", async () => {
  using project = new Project();
  const inner = record("Part", { a: "int", b: enumOf("Kind", "X", "Y") });
  await version(project, "v1", record("log.Event", { part: ["int", inner] }));
  const kind = { ...enumOf("Sort", "Y", "X"), aliases: ["Kind"] };
  const renamed = record("Piece", { b: kind, a: "int" }, { aliases: ["Part"] });
  deepEqual(await version(project, "v2", record("log.Event", { part: [renamed, "int"] })), []);
  match(project.read("v2/log/fb/Piece.fbs"), /b: Sort \(id: 1\);\n {2}a: int \(id: 0\);\n}/);
  match(project.read("v2/log/fb/Sort.fbs"), /X = 1,\n {2}Y = 2,/);
  match(project.read(`v2/${EVENT}`), /Part: Piece = 2,/);
});

Deno.test("a lock file of version 1 gives the same tables, and then rests", async () => {
  using project = new Project();
  await version(project, "v1", BEFORE);
  await version(project, "v2", AFTER);
  using later = new Project({ "sofa.lock": LOCK });
  deepEqual(await version(later, "v2", AFTER), []);
  equal(later.read(`v2/${EVENT}`), project.read(`v2/${EVENT}`));
  const lock = later.read("sofa.lock");
  deepEqual(await version(later, "v3", AFTER), []);
  equal(later.read("sofa.lock"), lock);
  equal(later.read(`v3/${EVENT}`), project.read(`v2/${EVENT}`));
});

Deno.test("a damaged or newer state is refused, and nothing is written", async () => {
  const cases = [
    [LOCK.replace('"version": 1', '"version": 3'), /A newer SOFA/],
    [LOCK.replace('"id": 1,', '"id": 0,'), /damaged at .*log.Event: The ids have a gap/],
    [LOCK.replace('"enums"', '"enum"'), /damaged at flatbuffers/],
  ];
  for (const [lock, message] of cases) {
    using project = new Project({ "sofa.lock": lock });
    await rejects(version(project, "v2", AFTER), message);
    ok(!project.has("generated"));
  }
});

Deno.test("what flatc or javac could not compile is refused with the reason", async () => {
  const converters = { path: "flatbuffers", options: { converters: true } };
  const branches = Array.from({ length: 256 }, (_, index) => record(`B${index}`));
  const cases = [
    [record("a.A"), [converters], /needs a "java" generator with shape: messages/],
    [record("a.A", { u: branches }), [{ path: "flatbuffers" }], /over 255 branches/],
    [
      record("A"),
      [{ path: "java" }, { ...converters, templates: { namespace: "wire" } }],
      /cannot use the class A, which has no package/,
    ],
    [
      record("x.A", { one: enumOf("a.E", "P"), two: enumOf("x.a.E", "Q") }),
      [{ path: "flatbuffers" }],
      /would take a.fb.E to mean x.a.fb.E/,
    ],
  ];
  for (const [schema, generators, message] of cases) {
    using project = new Project({ "a.avsc": schema });
    await rejects(render({ schemas: ["a.avsc"], generators }, { basePath: project.dir }), message);
  }
});

Deno.test("output grows in step with a chain or a ring of records", async () => {
  for (const isRing of [false, true]) {
    const sizes = [];
    for (const count of [200, 2000]) {
      const schemas = Array.from({ length: count }, (_, index) =>
        record(`chain.R${index}`, {
          next: index + 1 < count || isRing ? ["null", `R${(index + 1) % count}`] : "int",
        }));
      using project = new Project({ "a.avsc": schemas });
      const generators = [{ path: "flatbuffers" }];
      const files = await render({ schemas: ["a.avsc"], generators }, { basePath: project.dir });
      sizes.push(files.reduce((sum, { content }) => sum + content.length, 0));
    }
    ok(sizes[1] < 11 * sizes[0], String(sizes));
  }
});

Deno.test("a type that changes back to a narrower one warns, once", async () => {
  using project = new Project();
  const warnings = [];
  for (const type of ["int", "long", "int", "int", "long", "long", "int"]) {
    const found = await version(project, "v", record("log.Event", { count: type }));
    warnings.push(found.map((text) => /from \w+ to \w+/.exec(text)[0]).join());
  }
  deepEqual(warnings, ["", "", "from long to int", "", "", "", "from long to int"]);
});
