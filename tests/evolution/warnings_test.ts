// What FlatBuffers and the Serdes say of an edit that they cannot follow.

import { deepEqual, match, rejects } from "../support/assert.ts";
import { decimal, field } from "../support/bindings.ts";
import { impactsOf, strings } from "../support/evolution.ts";
import { Project } from "../support/project.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const inShape = (shape) =>
  ["java", "flatbuffers", "serde"].map((path) => ({ path, options: { shape } }));
const [MESSAGES, ROWS] = [inShape("messages"), [...inShape("entities"), { id: "m", path: "java" }]];
const one = (type, rest = {}) => record("t.A", { id: "long", a: type, ...rest });
const bare = record("t.A", { id: "long" });
const given = (type, value) => one(field(type, { default: value }));

/** The warnings of the last version. The earlier ones have none, and neither has a second run. */
async function lastImpacts(versions, generators = MESSAGES) {
  using project = new Project();
  for (const schema of versions.slice(0, -1)) {
    deepEqual(await impactsOf(project, schema, generators), []);
  }
  const found = await impactsOf(project, versions.at(-1), generators);
  const lock = project.read("sofa.lock");
  deepEqual(await impactsOf(project, versions.at(-1), generators), []);
  deepEqual(project.read("sofa.lock"), lock);
  return found;
}

Deno.test("an edit that a store cannot follow names the store, the field and the effect", async () => {
  const cases = [
    [[one("string"), one(decimal(9, 2))], "flatbuffers t.A.a unreadable", "serde t.A.a misread"],
    [[one("bytes"), one(decimal(9, 2))], "flatbuffers t.A.a misread", "serde t.A.a misread"],
    [[one(["int", "string"]), one(["long", "string"])], "flatbuffers t.A.a unreadable"],
    [[bare, given("int", 1), given("int", 2)], "flatbuffers t.A.a differs"],
    [[bare, given(["null", "int"], null), given(["int", "null"], 2)], "flatbuffers t.A.a differs"],
    [
      [bare, ...["X", "Y"].map((it) => given(enumOf("E", "X", "Y"), it))],
      "flatbuffers t.A.a differs",
    ],
    [[given("int", 1), given("int", 2)]],
    [[bare, given("string", "a"), given("string", "b")]],
    [["a", "b:a", "c:b"].map((it) => strings(it)), "flatbuffers t.A.c differs", "serde t.A.c lost"],
    [
      ["a", "b:a a", "a"].map((it) => strings(it)),
      "flatbuffers t.A.a differs",
      "serde t.A.a misread",
    ],
    [["a", "b", "b:a"].map((it) => strings(it))],
    [["a", "b:a", "c:b:a"].map((it) => strings(it))],
    [
      ["a", "b:a a", "b a"].map((it) => strings(it)),
      "flatbuffers t.A.b differs",
      "serde t.A.b misread",
    ],
    [
      [strings("a"), strings("a", "t.B", { aliases: ["A"] }), strings("a", "t.B")],
      "serde t.B unreadable",
    ],
    [
      [one(record("B")), one(record("C"))],
      "flatbuffers t.A.a unreadable",
      "serde t.A.a unreadable",
    ],
    [
      [record("v1.A", { n: "long" }), record("v2.A", { n: "long" }), record("v3.A", { n: "int" })],
      "flatbuffers v3.A.n unreadable",
      "serde v3.A.n unreadable",
    ],
    [[[record("a.X"), record("b.X")], [record("c.X")]], "flatbuffers c.X misread"],
  ];
  for (const [versions, ...expected] of cases) {
    deepEqual(await lastImpacts(versions), expected, JSON.stringify(versions));
  }
});

Deno.test("rows in topics and buffers are said to lack what only a migration does", async () => {
  const part = (fields = {}) => record("B", { x: "int", ...fields });
  const nullable = (type) => field(["null", type], { default: null });
  const renamed = { ...part(), name: "C", aliases: ["B"] };
  const cases = [
    [one(part()), one(part({ y: field("int", { default: 1 }) }))],
    [one(nullable(part())), one(nullable(part({ y: nullable("int") })))],
    [bare, one(nullable(part()))],
    [
      one(nullable(part())),
      one(nullable(part({ y: field("int", { default: 1 }) }))),
      "A.a_y differs",
    ],
    [one(part()), one(nullable(part())), "A.a_present differs"],
    [one(array(part())), one(array(["null", part()])), "B.present differs"],
    [one(["int", part()]), one(["int", renamed])],
    [
      one([record("v1.B"), record("w1.B")]),
      one([record("v2.B"), record("w2.B")]),
      "A.a unreadable",
    ],
    [one(["int", part()]), one(["int", part({ y: "int" })]), "A.a unreadable"],
    [one(nullable(part())), one(field(["null", part(), "int"], { default: null })), "A.a lost"],
    [one(array(part())), record("t.A", { id: "long", b: array(part()) }), "B.a_id misread"],
  ];
  for (const [old, now, impact] of cases) {
    const expected = impact
      ? ["flatbuffers", "serde"].map((it) => `${it} t.entities.${impact}`)
      : [];
    deepEqual(await lastImpacts([old, now], ROWS), expected, JSON.stringify(now));
  }
});

Deno.test("rows say where a column's past makes them differ from their messages", async () => {
  const int = (value, rest = {}) => field("int", { default: value, ...rest });
  const inner = (own, outer) => given(record("B", { x: int(own) }), { x: outer });
  const flat = (fields) => record("t.A", { id: "long", ...fields });
  const list = (value) => given(array(record("B")), value);
  const both = (impact) => ["flatbuffers", "serde"].map((it) => `${it} t.entities.A.${impact}`);
  const cases = [
    [[bare, inner(1, 1), inner(2, 1)], ...both("a_x differs")],
    [[bare, inner(1, 1), inner(1, 2)], ...both("a_x differs")],
    [[inner(1, 1), inner(2, 1)]],
    [[bare, list([{}])], ...both("a differs")],
    [[bare, list([]), list([{}])], ...both("a differs")],
    [[list([]), list([{}])]],
    [[flat({ aX: int(1) }), inner(1, 1)], ...both("a_x differs")],
    [[flat({ aX: int(1) }), bare, inner(1, 1)], "serde t.entities.A.a_x misread"],
    [[flat({ x: int(1) }), bare, flat({ x: int(1) })]],
    [[flat({ x: int(1, { column: "y" }) }), bare, flat({ x: int(1) })], ...both("x differs")],
  ];
  for (const [versions, ...expected] of cases) {
    deepEqual(await lastImpacts(versions, ROWS), expected, JSON.stringify(versions));
  }
});

Deno.test("a column takes the data of a dropped namesake only if Avro gives it to its field", async () => {
  const int = (rest = {}) => field("int", { default: 1, ...rest });
  const flat = (fields) => record("t.A", { id: "long", ...fields });
  const holder = (fields, rest = {}) =>
    field(record("B", fields), { default: { x: 1, k: 1 }, ...rest });
  const k = int();
  // Each case ends with whether the second field of the first version is read.
  const cases = [
    [flat({ aX: int() }), flat({ b: holder({ x: int() }, { aliases: ["a"] }) }), false],
    [flat({ aX: int() }), flat({ k }), flat({ k, a: holder({ x: int() }) }), false],
    [flat({ aX: int() }), flat({ k }), flat({ k: int({ column: "a_x" }) }), false],
    [
      flat({ a: holder({ x: int(), k }) }),
      flat({ a: holder({ x: int(), k }, { column: "c" }) }),
      flat({ a: holder({ k }, { column: "c" }), aX: int() }),
      false,
    ],
    [flat({ aX: int() }), flat({ k }), flat({ k, aX: int() }), true],
    [flat({ aX: int() }), flat({ k }), flat({ k: int({ aliases: ["aX"] }) }), true],
  ];
  const generators = ROWS.map((it) =>
    it.path === "flatbuffers" ? { ...it, options: { ...it.options, converters: true } } : it
  );
  for (const versions of cases) {
    const isRead = versions.pop();
    using project = new Project();
    const impacts = [];
    for (const schema of versions) impacts.push(...await impactsOf(project, schema, generators));
    const files = Object.entries(project.snapshot("generated"));
    const textOf = (pattern) =>
      files.filter(([path]) => pattern.test(path)).map(([, text]) => text).join("");
    const columns = textOf(/AvroSchemas/).match(/define\(1, .*sofa.columns\\":\[(.*?)\]/)?.[1];
    deepEqual(
      {
        flatbuffers: /table\.getInt\(1,|table\.has\(1\)/.test(textOf(/^(.*\/)?flatbuffers.*java$/)),
        serde: columns?.split(",")[1] !== '\\"\\"',
      },
      { flatbuffers: isRead, serde: isRead },
      JSON.stringify({ versions, impacts }),
    );
  }
});

Deno.test("a buffer's removed field goes to the alias of a later one, before a namesake", async () => {
  using project = new Project();
  const generators = [{ path: "java" }, { path: "flatbuffers", options: { converters: true } }];
  for (const fields of ["a", "x", "a:x", "b:a:x a"]) {
    deepEqual(await impactsOf(project, strings(fields), generators), []);
  }
  const java = Object.values(project.snapshot("generated/flatbuffers")).join("");
  match(java, /table\.has\(1\) && !table\.has\(2\)\) \{\s+value\.setB\(/);
  match(java, /table\.has\(3\)\) \{\s+value\.setA\(/);
});

Deno.test("tables say where old messages have values that the rows lack", async () => {
  const sql = [{ path: "sql", options: { allow: ["*"] } }];
  const inside = (name, fields, aliases = []) =>
    record("t.A", { id: "long", [name]: field(record("B", { k: "int", ...fields }), { aliases }) });
  const x = field("int", { default: 1 });
  const list = given(array(record("B")), []);
  const listed = (name, ...aliases) =>
    record("t.A", { id: "long", [name]: field(array(record("B")), { default: [], aliases }) });
  const inJson = (fields, value) =>
    given([record("B", { k: "string", ...fields }), "int"], { k: "'\\", ...value });
  const late = (fields, value) => given(record("B", { k: "int", ...fields }), { k: 0, ...value });
  const cases = [
    [["a", "", "a"].map((it) => strings(it)), "t.A.a"],
    [["a", "", "b:a"].map((it) => strings(it)), "t.A.b"],
    [["a", "b:a", "", "a"].map((it) => strings(it)), "t.A.a"],
    [["a", "b:a", "b:a a"].map((it) => strings(it))],
    [["a", "", "b"].map((it) => strings(it))],
    [["a", "b:a a", "b:a", "b:a a"].map((it) => strings(it)), "t.A.a"],
    [["a", "b:a a", "b:a", "c:b:a"].map((it) => strings(it))],
    [["a", "b:a", "a:b"].map((it) => strings(it))],
    [["a", "b", "a:b"].map((it) => strings(it)), "t.A.a"],
    [["a", "b", "b:a"].map((it) => strings(it)), "t.A.b"],
    [["a b", "b", "b:a"].map((it) => strings(it))],
    [[list, bare, list], "t.A.a"],
    [[list, bare, listed("b"), listed("b", "a")], "t.A.b"],
    [[list, listed("b", "a"), bare, list], "t.A.a"],
    [[bare, list, listed("b", "a"), listed("c", "b", "a"), listed("a", "c", "b")]],
    [[bare, list, given(["null", array(record("B"))], null)], "t.A.a"],
    [[bare, list, given([array(record("B")), "null"], [])]],
    [[list, given(["null", array(record("B"))], null)]],
    [[bare, given(["null", array(record("B"))], null)]],
    [[bare, list, given(array(record("B")), [{}])], "t.A.a"],
    [
      [inside("a", { x }), inside("a", {}), inside("b", {}, ["a"]), inside("b", { x }, ["a"])],
      "t.A.b.x",
    ],
    [[one(record("B", { x })), given(["null", record("B", { x }), "int"], null)], "t.A.a"],
    [[bare, late(), late({ x }, { x: 2 })], "t.A.a.x"],
    [[bare, late(), late({ x }, { x: 1 })]],
    [[bare, inJson(), inJson({ x }, { x: 2 })], "t.A.a"],
    [[bare, inJson(), inJson({ x }, { x: 1 })]],
    [[bare, late(), late({ x })]],
    [[bare, late(), given(record("B", { x }), { x: 2 })], "t.A.a.x"],
  ];
  for (const [versions, field] of cases) {
    const expected = field ? [`tables ${field} differs`] : [];
    deepEqual(await lastImpacts(versions, sql), expected, JSON.stringify(versions));
  }
});

Deno.test("a break is not shown again with the next edit", async () => {
  using project = new Project();
  await impactsOf(project, one("long"), MESSAGES);
  await impactsOf(project, one("int"), MESSAGES);
  deepEqual(
    await impactsOf(project, one("int", { b: field("int", { default: 0 }) }), MESSAGES),
    [],
  );
});

Deno.test("a Serde refuses a swap that its fingerprint would not show", async () => {
  for (const generators of [MESSAGES, ROWS]) {
    await rejects(
      lastImpacts([strings("a b"), strings("a:b b:a")], generators),
      /fingerprint stays/,
    );
  }
  const named = (a, b) => one(field("int", { column: a }), { b: field("int", { column: b }) });
  deepEqual(await lastImpacts([named("x", "y"), named("y", "x")], ROWS), []);
});

Deno.test("a renamed column is judged against the column that it was", async () => {
  const items = (type, column) => one(array(record("Item", { n: field(type, { column }) })));
  deepEqual(await lastImpacts([items("int", "x"), items("long", "y")], ROWS), []);
  deepEqual(await lastImpacts([items("long", "x"), items("int", "y")], ROWS), [
    "flatbuffers t.entities.Item.y unreadable",
    "serde t.entities.Item.y unreadable",
  ]);
});

Deno.test("what a FlatBuffers state of version 1 leaves open is said, and nothing moves", async () => {
  const noted = (column) => one(field("string", { column }));
  const cases = [
    [MESSAGES, strings("a b"), strings("b:a a:b"), ["t.A.b", "t.A.a"], "A", /a: string \(id: 1/],
    [ROWS, noted("x"), noted("y"), ["t.entities.A.y"], "entities/A", /y: string \(id: 2/],
  ];
  for (const [[, generator], before, after, fields, file, line] of cases) {
    using project = new Project();
    await impactsOf(project, before, [generator]);
    const lock = JSON.parse(project.read("sofa.lock"));
    Object.assign(lock.generators.flatbuffers, { version: 1, layout: undefined });
    project.write({ "sofa.lock": JSON.stringify(lock) });
    const expected = fields.map((field) => `flatbuffers ${field} differs`);
    deepEqual(await impactsOf(project, after, [generator]), expected);
    deepEqual(await impactsOf(project, after, [generator]), []);
    match(project.read(`generated/flatbuffers/t/fb/${file}.fbs`), line);
  }
});
