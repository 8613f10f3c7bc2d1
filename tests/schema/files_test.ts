import { Buffer } from "node:buffer";
import { truncateSync } from "node:fs";
import { gzipSync } from "node:zlib";
import avsc from "avsc";
import { deepEqual, equal, match } from "../support/assert.ts";
import { Project } from "../support/project.ts";
import { record } from "../support/schemas.ts";
import { load, loadFrom } from "./load.ts";

const DOC = "Größe in € – “net”";
const SCHEMA = record("A", { id: "long" }, { namespace: "n", doc: DOC });
const JSON_TEXT = JSON.stringify(SCHEMA, null, 2);
const IDL_TEXT = `// note\nnamespace n;\n/** ${DOC} */\nrecord A { long id; }\n`;

const bytesOf = (text) => Buffer.from(text);
const utf16 = (text) => Buffer.from(text, "utf16le");
const windows1252 = (text) =>
  Buffer.from(text.replace(/[€–“”]/g, (c) => "\x80\x96\x93\x94"["€–“”".indexOf(c)]), "latin1");

/** The start of a container file, as avsc encodes its parts. */
function header(meta) {
  const values = Object.entries(meta).map(([key, value]) => [key, bytesOf(value)]);
  const map = avsc.Type.forSchema({ type: "map", values: "bytes" });
  return Buffer.concat([
    bytesOf("Obj\x01"),
    map.toBuffer(Object.fromEntries(values)),
    Buffer.alloc(16),
  ]);
}

Deno.test("every format is told by its content, whatever the file's name is", async () => {
  const { namespace, ...inner } = SCHEMA;
  const reply = { subject: "a-value", version: 1, id: 7, schema: JSON_TEXT };
  for (
    const content of [
      JSON_TEXT,
      `/* note */ ${JSON_TEXT.replace(/\n *\]/, ",]")} // end`,
      IDL_TEXT,
      `@namespace("n") protocol P { /** ${DOC} */ record A { long id; } }\x1a`,
      { protocol: "P", namespace, types: [inner] },
      {
        protocol: "n.P",
        messages: { m: { request: [{ name: "a", type: inner }], response: "A" } },
      },
      reply,
      [reply, { ...reply, schemaType: "AVRO" }],
      { schema: SCHEMA },
      JSON.stringify(JSON_TEXT),
      header({ "avro.codec": "snappy", big: "x".repeat(300_000), "avro.schema": JSON_TEXT }),
    ]
  ) {
    for (const name of ["a.avsc", "A.AVDL", "a.Avpr", "a.avro"]) {
      const { types, problems } = await load({ [name]: content, "README.md": "# Schemas" });
      deepEqual([types, problems], [{ "n.A": SCHEMA }, []]);
    }
  }
});

Deno.test("files read the same in every encoding and with every line break", async () => {
  const savers = [
    (text) => `\ufeff${text}`,
    (text) => `\ufeff\ufeff${text}`,
    (text) => text.replaceAll("\n", "\r\n"),
    (text) => text.replaceAll("\n", "\r"),
    utf16,
    (text) => utf16(text).swap16(),
    (text) => utf16(`\ufeff${text}`),
    (text) => utf16(`\ufeff${text}`).swap16(),
    windows1252,
  ];
  for (const save of savers) {
    for (const text of [JSON_TEXT, IDL_TEXT]) {
      const { types, problems } = await load({ "a.avsc": save(text) });
      deepEqual(types, { "n.A": SCHEMA });
      const marks = problems.map(({ severity, marked }) => `${severity} ${marked}`);
      deepEqual(marks, save === windows1252 ? ["warning ö"] : []);
    }
  }
});

Deno.test("what cannot be read is refused with its cause", async () => {
  const cyrillic = Buffer.from('{"doc": "\xcf\xf0\xe8\xe2\xe5\xf2"}', "latin1");
  for (
    const [content, cause, marked] of [
      ["", /file is empty/],
      [cyrillic, /another code page/],
      [Buffer.concat([bytesOf('["é", '), windows1252('"é"]')]), /mixes two encodings/, "\ufffd"],
      [utf16("\ufeff{}").subarray(0, 5), /UTF-16.*cut short/],
      [Buffer.from([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0]), /UTF-32/],
      [gzipSync(JSON_TEXT), /no text file/],
      [header({ "avro.schema": JSON_TEXT }).subarray(0, 40), /container file .* is cut short/],
      [header({ "avro.codec": "null" }), /container file .* is damaged/],
      [header({ "avro.schema": JSON_TEXT.replace("long", "lung") }), /Cannot find/, '"lung"'],
      ["version https://git-lfs.example/spec/v1\noid sha256:0", /Git LFS/],
      ["<!DOCTYPE html>", /HTML/],
      ['{\n<<<<<<< HEAD\n"type": "int"}', /merge conflict/],
      ["{'type': 'int'}", /straight double quotes/, "'"],
      ['{"type": "int" "a": 1}', /expected a comma/, '"'],
      ['{"a": [1}', /expected "\]"/, "}"],
      ['{"a": 01}', /no number/, "01"],
      [String.raw`{"a": "C:\x"}`, /unknown escape/, "\\x"],
      ["{} {}", /text follows the end/, "{"],
      [{ error_code: 40401, message: "Not found" }, /Registry's error/, '"Not found"'],
      [{ schemaType: "PROTOBUF", schema: "message A {}" }, /Avro schemas only/, '"PROTOBUF"'],
      [{ schema: JSON_TEXT.replace("long", "lung") }, /Did you mean "long"/, '\\"lung\\"'],
      [{ schema: '{"doc": "\u0001\n' }, /control character/, "\\u0001"],
      [{ schema: '{\n"type": nope}' }, /unexpected text/, "nope"],
      [{ protocol: "P", types: {} }, /"types" must be a list/],
      [{ type: "enum", name: "E", symbols: null }, /list of strings/, "null"],
      [record(".a.B"), /not a valid name/],
      ["[".repeat(1e6), /limit of 256 levels/],
    ]
  ) {
    const { problems } = await load({ "a.avsc": content });
    equal(problems.length, 1, `${cause}`);
    match(problems[0].text, cause);
    if (marked) equal(problems[0].marked, marked);
  }
});

Deno.test("a file beyond 32 MB is refused, unless it is a container", async () => {
  using project = new Project({
    "a.avsc": JSON_TEXT,
    "b.avro": header({ "avro.schema": JSON_TEXT }),
  });
  for (const name of ["a.avsc", "b.avro"]) truncateSync(project.path(name), 2 ** 25 + 1);
  const { types, problems } = await loadFrom(project.dir, ["."]);
  deepEqual(types, { "n.A": SCHEMA });
  equal(problems.length, 1);
  match(problems[0].text, /a\.avsc is beyond the limit of 32 MB/);
});

Deno.test("paths may have backslashes, spaces, accents and brackets", async () => {
  const file = "mes schémas (1) [x]/v1/avro/A.AVSC";
  const files = { [file]: SCHEMA, "node_modules/b.avsc": "?", ".hidden/c.avsc": "?" };
  for (
    const path of [
      ".",
      ".\\mes schémas (1) [x]\\v1\\",
      file.replaceAll("/", "\\"),
      "mes schémas (1) [x]\\**\\*.avsc",
      "mes schémas (1) [x]/*/avro",
      "**/*.avsc",
    ]
  ) {
    const loaded = await load(files, [path, file]);
    deepEqual([loaded.files, loaded.problems], [[file], []], path);
  }
});

Deno.test("defaults that lean on each other meet the limits in any order", async () => {
  const chain = (length, names) =>
    Array.from({ length }, (_, index) => ({
      ...record(`R${index}`),
      fields: index ? names.map((name) => ({ name, type: `R${index - 1}`, default: {} })) : [],
    }));
  for (const order of [(list) => list, (list) => list.toReversed()]) {
    const problemsOf = async (list) => (await load({ "a.avsc": order(list) })).problems;
    deepEqual(await problemsOf(chain(1001, ["a"])), []);
    match((await problemsOf(chain(1002, ["a"])))[0].text, /limit of 1000 levels in a value/);
    match((await problemsOf(chain(60, ["a", "b"])))[0].text, /limit of a million values/);
  }
});

Deno.test("two different definitions name the field at which they differ", async () => {
  const { problems } = await load({
    "a.avsc": record("A", { id: "long", next: ["null", "A"], size: "int" }),
    "b.avdl": "record A { long id; A? next; long size; }",
  });
  match(problems[0].text, /defined twice.*first differ at the field "size"/);
});
