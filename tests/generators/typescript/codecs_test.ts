import { Buffer } from "node:buffer";
import avsc from "avsc";
import { schemaText } from "../../../lib/schema/schema_text.ts";
import { deepEqual, equal, match, notEqual, ok, throws } from "../../support/assert.ts";
import { AWKWARD } from "../../support/awkward.ts";
import { Project } from "../../support/project.ts";
import { Random } from "../../support/random.ts";
import { randomSchema } from "../../support/random_schema.ts";
import { randomValue } from "../../support/random_value.ts";
import { array, enumOf, map, record, resolveAll } from "../../support/schemas.ts";
import { generateTypeScript, load } from "../../support/typescript.ts";
import { fixed, logical } from "./odd_schemas.ts";

const hex = (text: string) => Uint8Array.from(Buffer.from(text.replaceAll(" ", ""), "hex"));

/** Each becomes a record of that name, with the one field `v`. */
const TYPES = {
  Nil: "null",
  Flag: "boolean",
  Int: "int",
  Long: "long",
  Float: "float",
  Double: "double",
  Bytes: "bytes",
  Text: "string",
  Color: enumOf("Colors", "RED", "GREEN"),
  Pair: fixed("Two", 2),
  Ints: array("int"),
  Nulls: array(array(record("Hollow", { a: "null", b: record("Empty") }))),
  Counts: map("int"),
  Maybe: ["null", "int"],
  Number: ["int", "long"],
  Word: ["null", "string", "Colors"],
  Twins: [record("Left", { n: "int" }), record("Right", { n: "int" })],
  Price: logical("bytes", "decimal", { precision: 4, scale: 2 }),
  Cents: fixed("CentBytes", 3, { logicalType: "decimal", precision: 4, scale: 2 }),
  Big: logical("bytes", "big-decimal"),
  Id: fixed("IdBytes", 16, { logicalType: "uuid" }),
  Day: logical("int", "date"),
  At: logical("long", "timestamp-millis"),
  Span: fixed("SpanBytes", 12, { logicalType: "duration" }),
  Chain: ["null", "Chain"],
  Cart: array(record("Line", { quantity: "int", tags: map(array("string")) })),
};

const RANDOM = Array.from(
  { length: 40 },
  (_, seed) => randomSchema(new Random(seed), { namespace: `r${seed}`, name: `Root${seed}` }),
);
const SCHEMAS = [
  ...Object.entries(TYPES).map(([name, type]) => record(name, { v: type })),
  ...AWKWARD.everyType,
  ...RANDOM,
];

const project = new Project({ "all.avsc": SCHEMAS });
await generateTypeScript(project, ["all.avsc"], {
  ts: {},
  raw: { long: "number", logicalTypes: false },
});
const ts = await load(project, "generated/ts/mod.ts");
const raw = await load(project, "generated/raw/mod.ts");
project[Symbol.dispose]();

const { named } = resolveAll(SCHEMAS);
const ROOTS = ["awkward.types.Everything", ...RANDOM.map((_, n) => `r${n}.Root${n}`)]
  .map((fullname) => named.get(fullname)!);

function refusal(work: () => unknown) {
  try {
    work();
  } catch (error) {
    equal(error.name, "AvroError", error.stack);
    ok(error.message.endsWith(error.reason));
    return error;
  }
  throw new Error(`This was not refused: ${work}`);
}

Deno.test("values have the bytes that the specification gives them", () => {
  const cases = [
    ["Int", -64, "7f"],
    ["Int", 64, "80 01"],
    ["Int", -(2 ** 31), "ff ff ff ff 0f"],
    ["Long", 2n ** 63n - 1n, "fe ff ff ff ff ff ff ff ff 01"],
    ["Long", -(2n ** 63n), "ff ff ff ff ff ff ff ff ff 01"],
    ["Double", -0, "00 00 00 00 00 00 00 80"],
    ["Text", "\ufeffa", "08 ef bb bf 61"],
    ["Ints", [3, 27], "04 06 36 00"],
    ["Counts", new Map([["__proto__", 1]]), "02 12 5f5f70726f746f5f5f 02 00"],
    ["Number", { type: "int", value: 1 }, "00 02"],
    ["Number", { type: "long", value: 1n }, "02 02"],
    ["Word", null, "00"],
    ["Word", { type: "string", value: "RED" }, "02 06 52 45 44"],
    ["Word", { type: "Colors", value: "RED" }, "04 00"],
    ["Twins", { type: "Right", value: new ts.Right({ n: 1 }) }, "02 02"],
    ["Price", "1.28", "04 00 80"],
    ["Price", "-1.28", "02 80"],
    ["Cents", "-0.01", "ff ff ff"],
    ["Big", "1E+3", "06 02 01 05"],
    ["Big", "1E-2000", "08 02 01 a0 1f"],
    ["Day", "1969-12-31", "01"],
    ["Day", "+5881580-07-11", "fe ff ff ff 0f"],
    ["Day", "-5877641-06-23", "ff ff ff ff 0f"],
    ["At", new Date(-1), "01"],
  ];
  for (const [name, v, bytes] of cases) {
    deepEqual(ts[name].encode({ v }), hex(bytes), `${name} ${bytes}`);
    deepEqual(ts[name].decode(hex(bytes)), new ts[name]({ v }), `${name} ${bytes}`);
  }
  deepEqual(ts.Long.encode({ v: -(2 ** 53) + 1 }), ts.Long.encode({ v: -(2n ** 53n) + 1n }));
  deepEqual(ts.Price.encode({ v: "1.2800" }), hex("04 00 80"));
});

Deno.test("random values come back the same, and the schema's text is the model's", () => {
  const random = new Random(1);
  for (const schema of ROOTS) {
    equal(ts[schema.name].schema, schemaText(schema));
    for (let round = 0; round < 25; round++) {
      const value = randomValue(random, schema);
      const back = ts[schema.name].decode(ts[schema.name].encode(value));
      deepEqual(structuredClone(back), value);
      const twin = new ts[schema.name](value);
      ok(back.equals(twin));
      equal(back.hashCode(), twin.hashCode());
    }
  }
});

Deno.test("avsc reads what is written, and writes what is read", () => {
  /** avsc's form of a value that has no logical types. */
  function wrapped(type, value) {
    const entries = (pairs) => Object.fromEntries(pairs);
    if (value === null) return null;
    if (type.kind === "bytes" || type.kind === "fixed") return Buffer.from(value);
    if (type.kind === "array") return value.map((item) => wrapped(type.elementType, item));
    if (type.kind === "map") {
      value.delete("__proto__"); // avsc drops it
      return entries([...value].map(([key, item]) => [key, wrapped(type.elementType, item)]));
    }
    if (type.kind === "record") {
      return entries(type.fields.map(({ name, type }) => [name, wrapped(type, value[name])]));
    }
    if (type.kind !== "union") return value;
    const branches = type.types.filter(({ kind }) => kind !== "null");
    const nameOf = (branch) => branch.fullname ?? branch.kind;
    if (branches.length === 1) return { [nameOf(branches[0])]: wrapped(branches[0], value) };
    const branch = branches.find((branch) => nameOf(branch) === value.type);
    return { [value.type]: wrapped(branch, value.value) };
  }
  const exactLong = avsc.types.LongType.__with({
    fromBuffer: (buffer) => Number(buffer.readBigInt64LE()),
    toBuffer: (value) => Buffer.from(BigInt64Array.of(BigInt(value)).buffer),
    fromJSON: Number,
    toJSON: Number,
    isValid: Number.isSafeInteger,
    compare: (a, b) => Math.sign(a - b),
  });

  const random = new Random(2);
  for (const schema of ROOTS) {
    const ours = raw[schema.name];
    // avsc applies its registry only to the short form of a type.
    const text = ours.schema.replace(/\{"type":"long","logicalType":"[^"]*"\}/g, '"long"');
    const theirs = avsc.Type.forSchema(JSON.parse(text), {
      wrapUnions: true,
      registry: { long: exactLong },
    });
    for (let round = 0; round < 15; round++) {
      const value = randomValue(random, schema, { long: "number", logicalTypes: false });
      const expected = wrapped(schema, value);
      const read = theirs.fromBuffer(Buffer.from(ours.encode(value)));
      deepEqual(structuredClone(read), structuredClone(expected));
      deepEqual(structuredClone(ours.decode(theirs.toBuffer(expected))), value);
    }
  }
});

Deno.test("strings of every length and width match TextEncoder", () => {
  const lengths = [...Array(140).keys(), 1364, 1365, 1366, 2048, 4096, 4097, 9000, 70_000];
  for (const piece of ["a", "é", "中", "😀", "aé", "\ufffd", "\ufeff", "\0"]) {
    for (const length of lengths) {
      for (const v of [piece.repeat(length), "x".repeat(length) + piece]) {
        const bytes = ts.Text.encode({ v });
        ok(Buffer.from(ts.Bytes.encode({ v: new TextEncoder().encode(v) })).equals(bytes));
        equal(ts.Text.decode(bytes).v, v);
      }
    }
  }
});

Deno.test("many strings in one value come back the same, wherever they start", () => {
  const random = new Random(6);
  const pieces = [[..."abc"], [..."abcdefghé"], undefined];
  for (let round = 0; round < 200; round++) {
    const texts = random.array(
      0,
      60,
      () => random.text(random.pick([5, 30, 150]), random.pick(pieces)),
    );
    const line = new ts.Line({ quantity: 1, tags: new Map([["k", texts]]) });
    deepEqual(ts.Line.decode(ts.Line.encode(line)), line);
  }
  const v = "é".repeat(1_500_000);
  equal(ts.Text.decode(ts.Text.encode({ v })).v, v);
  equal(ts.Text.decode(ts.Text.encode({ v: "after" })).v, "after");
});

Deno.test("bytes are a string exactly if a strict TextDecoder says so", () => {
  const random = new Random(3);
  const strict = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  const edges = [
    0x41,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc1,
    0xc2,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
  ];
  for (let round = 0; round < 6000; round++) {
    const padding = Array(random.pick([0, 0, 3, 14, 30, 70])).fill(0x61);
    const v = Uint8Array.from([...padding, ...random.array(1, 4, () => random.pick(edges))]);
    const attempt = (work) => {
      try {
        return work();
      } catch (error) {
        return /not valid|invalid/i.test(error.message) ? undefined : error;
      }
    };
    equal(attempt(() => ts.Text.decode(ts.Bytes.encode({ v })).v), attempt(() => strict.decode(v)));
  }
});

Deno.test("encode refuses a wrong value, with its path", () => {
  const line = (tags = new Map(), quantity = 1) => ({ quantity, tags });
  const cases = [
    ["Nil", 0, /expected null/],
    ["Flag", 1, /a boolean, found 1/],
    ["Int", undefined, /found no value/],
    ["Int", 1.5, /an int/],
    ["Int", 2 ** 31, /an int/],
    ["Int", 1n, /found 1n/],
    ["Long", 2n ** 63n, /64 bits/],
    ["Long", 2 ** 53, /safe integer/],
    ["Float", 1e39, /a float can hold/],
    ["Double", "1", /a number, found "1"/],
    ["Bytes", [1], /Uint8Array, found an array/],
    ["Text", null, /a string, found null/],
    ["Text", "a\ud800", /lone surrogate/],
    ["Text", "\udc00\udc00", /lone surrogate/],
    ["Text", "a".repeat(100) + "\udc00", /lone surrogate/],
    ["Text", "a".repeat(9000) + "\udc00", /lone surrogate/],
    ["Color", "BLUE", /one of \["RED", "GREEN"\], found "BLUE"/],
    ["Pair", new Uint8Array(3), /of 2 bytes, found 3 bytes/],
    ["Ints", new Set(), /an array/],
    ["Ints", Array(1), /no value/, "v[0]"],
    ["Counts", {}, /a Map, found an object/],
    ["Counts", new Map([[1, 1]]), /keys/],
    ["Counts", new Map([["a.b", "1"]]), /an int/, 'v["a.b"]'],
    ["Maybe", undefined, /no value/],
    ["Number", 1, /\{ type, value \}/],
    ["Number", null, /\{ type, value \}/],
    ["Number", { type: "float", value: 1 }, /found "float"/],
    ["Twins", { type: "Left", value: [] }, /a record/],
    ["Price", 1.5, /as a string/],
    ["Price", "1.005", /at most 4 digits, 2 of them/],
    ["Price", "100", /at most 4 digits/],
    ["Id", "1234", /UUID/],
    ["Day", "2026-02-30", /a date/],
    ["Day", "soon", /a date/],
    ["Day", "+5881580-07-12", /a date/],
    ["At", 1, /a Date/],
    ["At", new Date(NaN), /an invalid Date/],
    ["Span", { months: 1, days: -1, milliseconds: 0 }, /months, days/],
    ["Cart", [line(), line(), line(new Map(), "2")], /an int/, "v[2].quantity"],
    ["Cart", [line(new Map([["k", ["a", 1]]]))], /a string/, 'v[0].tags["k"][1]'],
    ["Cart", [null], /a record/, "v[0]"],
  ];
  for (const [name, v, reason, path = "v"] of cases) {
    const error = refusal(() => ts[name].encode({ v }));
    match(error.reason, reason);
    equal(error.path, path);
    ok(error instanceof ts.AvroError && error.stack.includes(`${path}: `));
  }
  equal(refusal(() => ts.Int.encode(undefined)).path, "");
  match(refusal(() => raw.Long.encode({ v: 2 ** 53 })).reason, /safe integer/);
});

Deno.test("decode refuses truncated, overlong and impossible input", () => {
  const cases = [
    ["Flag", "02", /0 or 1/],
    ["Int", "", /bytes end/],
    ["Int", "ff ff ff ff 1f", /more than 32 bits/],
    ["Int", "80 80 80 80 80 00", /more than 32 bits/],
    ["Long", "ff ff ff ff ff ff ff ff ff 02", /more than 64 bits/],
    ["Long", "80 80 80 80 80 80 80 80 80 80 00", /more than 64 bits/],
    ["Text", "01", /negative/],
    ["Text", "fe ff ff ff ff ff 01", /bytes end/],
    ["Text", "02 ff", /UTF-8/],
    ["Color", "04", /2 symbols, found 2/],
    ["Color", "01", /found -1/],
    ["Maybe", "04", /2 branches/],
    ["Word", "06", /3 branches/],
    ["Ints", "80 80 80 40 00", /bytes end/],
    ["Ints", "01 7e 02 00", /bytes end/],
    ["Nulls", "02 80 80 80 40 00 00", /1,000,000 items/, "v[0]"],
    ["Nulls", "04 c0 9a 4b 00 c0 9a 4b 00 00", /1,000,000 items/, "v[0][333386].b"],
    ["At", "fe ff ff ff ff ff ff ff ff 01", /a Date can hold, found 9223372036854775807n/],
    ["Big", "08 02 01 00 00", /big-decimal/],
    ["Cart", "02 02 02 02 6b 02 02 ff 00 00 00", /UTF-8/, 'v[0].tags["k"][0]'],
    ["Int", "02 00", /followed by 1 byte/, ""],
  ];
  for (const [name, bytes, reason, path = "v"] of cases) {
    const error = refusal(() => ts[name].decode(hex(bytes)));
    match(error.reason, reason);
    equal(error.path, path);
  }
  match(refusal(() => ts.Int.decode("02")).reason, /a Uint8Array/);
  match(refusal(() => ts.Int.decodeFrom(hex("02"), 2)).reason, /offset/);
  for (const v of [2n ** 53n, -(2n ** 53n)]) {
    match(refusal(() => raw.Long.decode(ts.Long.encode({ v }))).reason, /safe integer/);
  }
});

Deno.test("cut bytes are always refused, and changed ones are refused or read", () => {
  const random = new Random(4);
  for (const schema of ROOTS) {
    const { encode, decode } = ts[schema.name];
    const bytes = encode(randomValue(random, schema, { depth: 3 }));
    for (let round = 0; round < Math.min(bytes.length, 40); round++) {
      const position = random.int(0, bytes.length - 1);
      refusal(() => decode(bytes.subarray(0, position)));
      try {
        decode(bytes.with(position, random.int(0, 255)));
      } catch (error) {
        equal(error.name, "AvroError", error.stack);
      }
    }
  }
});

Deno.test("several blocks, negative counts and padded numbers are read", () => {
  deepEqual(ts.Ints.decode(hex("03 04 02 04  02 06  01 02 08  00")).v, [1, 2, 3, 4]);
  deepEqual(
    ts.Counts.decode(hex("01 06 0261 02  02 0262 04  00")).v,
    new Map([["a", 1], ["b", 2]]),
  );
  equal(ts.Maybe.decode(hex("82 00 82 80 00")).v, 1);
  const many = [...Array(70_000).keys()];
  deepEqual(ts.Ints.decode(ts.Ints.encode({ v: many })).v, many);
});

Deno.test("a value has at most 1,000 levels", () => {
  let value = null;
  for (let level = 0; level < 1000; level++) value = { v: value };
  const bytes = ts.Chain.encode(value);
  equal(ts.Chain.encode(ts.Chain.decode(bytes)).length, 1000);
  match(refusal(() => ts.Chain.encode({ v: value })).reason, /1,000 levels/);
  const error = refusal(() => ts.Chain.decode(new Uint8Array(100_000).fill(2)));
  match(error.reason, /1,000 levels/);
  ok(error.message.length < 300);
  value.v = value;
  refusal(() => ts.Chain.encode(value));
});

Deno.test("no later call changes a result", () => {
  const texts = Array.from({ length: 300 }, (_, n) => String(n).repeat(n % 50 ? n : 9000));
  const encoded = texts.map((v) => {
    refusal(() => ts.Cart.encode({ v: [{ quantity: 1 }] }));
    return ts.Text.encode({ v });
  });
  deepEqual(encoded.map(ts.Text.decode).map(({ v }) => v), texts);

  const source = Buffer.from([4, 1, 2]);
  const { v } = ts.Bytes.decode(source);
  source.fill(0);
  deepEqual(v, hex("01 02"));
});

Deno.test("encode goes on after a transfer, and inside a getter", () => {
  const { buffer } = ts.Int.encode({ v: 1 });
  structuredClone(buffer, { transfer: [buffer] });
  deepEqual(ts.Nil.encode({ v: null }), hex(""));
  deepEqual(ts.Int.encode({ v: 2 }), hex("04"));

  const nested = {
    quantity: 1,
    get tags() {
      notEqual(ts.Text.encode({ v: "inner" }).length, 0);
      return new Map();
    },
  };
  deepEqual(ts.Line.encode(nested), hex("02 00"));
  const failing = Object.defineProperty({}, "v", { get: () => JSON.parse("{") });
  throws(() => ts.Int.encode(failing), SyntaxError);
});

Deno.test("a class has what bindings need", () => {
  const { format, schema, encode, encodeAfter, decodeFrom } = ts.Int;
  equal(format, 1);
  equal(new ts.Int().getSchema(), schema);
  deepEqual(encodeAfter(hex("c3 01"), { v: 1 }), hex("c3 01 02"));
  equal(decodeFrom(hex("c3 01 02"), 2).v, 1);
  deepEqual([{ v: 1 }, { v: 2 }].map(encode), [hex("02"), hex("04")]);
  ok(ts.classes.includes(ts.Int) && !ts.classes.includes(ts.Colors));
});

Deno.test("equals, hashCode and toString go by content", () => {
  const counts = (...entries) => new ts.Counts({ v: new Map(entries) });
  const same = [
    [counts(["a", 1], ["b", 2]), counts(["b", 2], ["a", 1])],
    [new ts.Long({ v: 1 }), new ts.Long({ v: 1n })],
    [new ts.Double({ v: NaN }), new ts.Double({ v: NaN })],
    [new ts.Bytes({ v: Buffer.from([1]) }), new ts.Bytes({ v: hex("01") })],
    [new ts.Int(), new ts.Int()],
  ];
  for (const [a, b] of same) ok(a.equals(b) && b.equals(a) && a.hashCode() === b.hashCode());
  const different = [
    [counts(["a", 1], ["b", 2]), counts(["a", 2], ["b", 1])],
    [new ts.At({ v: new Date(1) }), new ts.At({ v: new Date(2) })],
    [new ts.Ints({ v: [1, 2] }), new ts.Ints({ v: [2, 1] })],
    [new ts.Ints({ v: [0] }), new ts.Ints({ v: [] })],
    [
      new ts.Number({ v: { type: "int", value: 1 } }),
      new ts.Number({ v: { type: "long", value: 1 } }),
    ],
  ];
  for (const [a, b] of different) ok(!a.equals(b) && !b.equals(a) && a.hashCode() !== b.hashCode());
  ok(!new ts.Left({ n: 1 }).equals(new ts.Right({ n: 1 })) && !new ts.Int().equals(null));
  equal(
    `${new ts.Cart({ v: [new ts.Line({ quantity: 1, tags: new Map([["k", ['"']]]) })] })}`,
    'Cart { v: [Line { quantity: 1, tags: { "k" => ["\\""] } }] }',
  );
});
