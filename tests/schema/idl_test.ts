import { symlinkSync } from "node:fs";
import { loadModel } from "../../mod.ts";
import { deepEqual, equal, match } from "../support/assert.ts";
import { Project } from "../support/project.ts";
import { load, loadFrom } from "./load.ts";

async function fieldOf(text) {
  const { types, named, problems } = await load({ "a.avdl": `record R { ${text}; }` });
  deepEqual(problems, []);
  return { json: types.R.fields[0], value: named.get("R").fields[0].default };
}

Deno.test("IDL types become the JSON that they stand for", async () => {
  const decimal = (scale) => ({ type: "bytes", logicalType: "decimal", precision: 9, scale });
  for (
    const [text, type] of [
      ["string? a", ["null", "string"]],
      ["string? a = null", ["null", "string"]],
      ['string? a = "x"', ["string", "null"]],
      ["array<int?> a", { type: "array", items: ["null", "int"] }],
      ["map<array<R>> a", { type: "map", values: { type: "array", items: "R" } }],
      ["union { int, `R`, } a", ["int", "R"]],
      ["decimal(9, 2) a", decimal(2)],
      ["decimal(9)? a", ["null", decimal(0)]],
      ["uuid a", { type: "string", logicalType: "uuid" }],
      ["local_timestamp_ms a", { type: "long", logicalType: "local-timestamp-millis" }],
      ["@a-b.`c`([1]) long? record", ["null", { type: "long", "a-b.c": [1] }]],
    ]
  ) deepEqual((await fieldOf(text)).json.type, type, text);
});

Deno.test("IDL defaults may be any literal of Java", async () => {
  for (
    const [text, value] of [
      ["int a = 0x1F", 31],
      ["int a = -017", -15],
      ["long a = 9223372036854775807L", 2n ** 63n - 1n],
      ["long a = -0x8000000000000000", -(2n ** 63n)],
      ["double a = 1e-3", 0.001],
      ["float a = +.5f", 0.5],
      ["double a = 2d", 2],
      ["double a = -0.0", -0],
      ["double a = -0x1.8p+1", -3],
      ["double a = NaN", NaN],
      ["double a = -Infinity", -Infinity],
      [String.raw`string a = "\u00e9\101\0\n\'\"\\n // /* "`, "éA\0\n'\"\\n // /* "],
      ['map<boolean> a = {"__proto__": true,}', new Map([["__proto__", true]])],
    ]
  ) deepEqual((await fieldOf(text)).value, value, text);
});

Deno.test("a doc comment loses its stars or its indent, as in Avro's tools", async () => {
  for (
    const [comment, doc] of [
      ["/** One. */", "One."],
      ["/**\r\n * One.\r\n *\r\n *   Two.\r\n */", "One.\n\n  Two."],
      ["/**\n ** One.\n ** Two.\n */", "One.\nTwo."],
      ["/** One:\n      * a\n    Two. */", "One:\n  * a\nTwo."],
      ["/** Old. */ /** New. */ // note\n /* note */", "New."],
      ["/**/", undefined],
    ]
  ) equal((await fieldOf(`${comment} int a`)).json.doc, doc, comment);
});

Deno.test("a type's namespace comes from its name, its annotation, or its file", async () => {
  const { types } = await load({
    "a.avdl": `@namespace("x") protocol p.P {
      record A { q.B b; } @namespace("q") record B { C c; } enum q.C { X } @namespace("") fixed D(1);
    }`,
    "b.avdl": "namespace s; schema array<E>; error E {}",
  });
  deepEqual(Object.keys(types), ["D", "p.A", "q.B", "q.C", "s.E"]);
});

Deno.test("wrong IDL is marked where it is wrong, with what to do", async () => {
  for (
    const [text, marked, cause] of [
      ["record A { int a  int b; }", " ", /expected ";"/],
      ["\n", "", /file is empty/],
      ["record A { Strng a; }", "Strng", /Did you mean "string"/],
      ['record A { int a = "1"; }', '"1"', /no value of int/],
      ["record A { E a = X; }", "X", /double quotes: "X"/],
      ["record A { int a = 09; }", "09", /no number/],
      [String.raw`record A { string a = "a\q"; }`, "\\q", /unknown escape/],
      ['record A { string a = "a; }', '"', /string never ends/],
      ["record A { string a = “a”; }", "“", /straight double quotes/],
      ["record A {\u00a0int a; }", "\u00a0", /U\+00A0/],
      ["record A { } /* a", "/*", /comment never ends/],
      ["record A { array<int>? a; }", "?", /union \{ null/],
      ["record A { map<string, int> a; }", ",", /keys are strings/],
      ["record A { @primary(true) A a; }", "primary", /stand before its name/],
      ['record A { @aliases(["b"]) int a; }', "aliases", /stand before its name/],
      ['@doc("a") record A {}', "doc", /doc comment/],
      ['record A { long @logicalType("date") a; }', '"date"', /Move @logicalType/],
      ["record A { @x(1) union { int } a; }", "x", /union has no properties/],
      ["record A { int my-id; }", "my-id", /not a valid field name/],
      ["record A { record B {} }", "record", /inside a record/],
      ["record uuid {}", "uuid", /logical type/],
      ["recrod A {}", "recrod", /Did you mean "record"/],
      ["protocol P { recrod A {} }", "recrod", /Did you mean "record"/],
      ["protocol P { void a(Gone b); }", "Gone", /Cannot find type/],
      ["protocol P {} record A {}", "record", /one protocol/],
      ['@namespace("a-b") protocol P { record R {} }', '"a-b"', /not a valid namespace/],
      ["enum E { A } = B;", "B", /no symbol/],
      ['import idl "b.avdl"; record A { B b; }', '"b.avdl"', /add it to "importPaths"/],
      [`record A { ${"array<".repeat(1e5)}`, "array", /limit of 256 levels/],
      [`record A { int a = ${"[".repeat(1e5)}`, "[", /limit of 256 levels/],
    ]
  ) {
    const { problems } = await load({ "a.avdl": text });
    equal(problems.length, 1, text.slice(0, 60));
    match(problems[0].text, cause);
    equal(problems[0].marked, marked, text.slice(0, 60));
  }
});

Deno.test("an import is found beside its file first, then on the search path", async () => {
  using project = new Project({
    "own/a.avdl": String
      .raw`import idl "b.avdl"; import schema "sub\\c.avsc"; record A { B b; C c; }`,
    "own/b.avdl": 'import idl "a.avdl"; record B { int near; }',
    "lib/b.avdl": "record B { int far; }",
    "lib/sub/c.avsc": { type: "fixed", name: "C", size: 1 },
  });
  const { types, files, problems } = await loadFrom(project.dir, ["own/a.avdl"], ["lib"]);
  deepEqual(problems, []);
  equal(types.B.fields[0].name, "near");
  deepEqual(files, ["lib/sub/c.avsc", "own/a.avdl", "own/b.avdl"]);

  const options = { importPaths: [project.path("lib")], roots: ["B"] };
  equal((await loadModel(project.path("own"), options)).get("B").role, "root");
  const missing = await loadFrom(project.dir, ["own"], ["lib", "gone"]);
  match(missing.problems[0].text, /folder "gone" of "importPaths"/);
});

Deno.test("a file that is listed, and imported through a link, is read once", async () => {
  using project = new Project({
    "s/a.avdl": 'import idl "../link/b.avdl";',
    "s/b.avdl": "record B { @x(1) union { int } a; }",
  });
  symlinkSync(project.path("s"), project.path("link"));
  const { files, problems } = await loadFrom(project.dir, ["s"]);
  deepEqual(files, ["s/a.avdl", "s/b.avdl"]);
  equal(problems.length, 1);
});
