// Compiled decoders, held to the plain one. They are called bare, since a binding hides their
// failures: it asks the plain decoder then.

import { parseSchema, parseSchemas } from "@sofa/cli/bindings";
import { compiledReader } from "../../lib/evolution/compiled/reader.ts";
import { compiledRewriter } from "../../lib/evolution/compiled/rewriter.ts";
import { decoder } from "../../lib/evolution/decoder.ts";
import { encoder } from "../../lib/values/binary/encoder.ts";
import { conversionOf } from "../../lib/values/logical.ts";
import { PLAIN_RECORDS } from "../../lib/values/values.ts";
import { deepEqual, equal, ok, throws } from "../support/assert.ts";
import { evolveSchema } from "../support/evolve_schema.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { randomValue } from "../support/random_value.ts";
import { array, enumOf, map, record } from "../support/schemas.ts";

const SEEDS = Number(process.env.SOFA_SEEDS ?? 200);
const PLAIN = { records: PLAIN_RECORDS, conversionOf };
const REFUSED = Symbol("refused");

function attempt(work) {
  try {
    return work();
  } catch {
    return REFUSED;
  }
}

/** What checks that both compiled ways give what the plain one gives, or refuse as it does. */
function judge(reader, writer) {
  const plain = decoder(reader, writer, PLAIN);
  const read = compiledReader(reader, writer, PLAIN)!;
  const [rewrite, current] = [compiledRewriter(reader, writer)!, decoder(reader, reader, PLAIN)];
  return (bytes, story?) => {
    const expected = attempt(() => plain(bytes, 0));
    const framed = Uint8Array.from([9, 9, ...bytes]);
    deepEqual(attempt(() => read(framed, 2)), expected, story);
    deepEqual(attempt(() => current(rewrite(framed, 2), 0)), expected, story);
    deepEqual(framed.subarray(2), bytes);
    return expected;
  };
}

const judgeOf = (reader, writer) => judge(parseSchema(reader).type, parseSchema(writer).type);

function damaged(random: Random, bytes) {
  const copy = [...bytes];
  const byte = random.pick([0, 1, 2, 3, 127, 128, 255, random.int(0, 255)]);
  copy.splice(random.int(0, copy.length), random.int(0, 1), ...random.array(0, 1, () => byte));
  return Uint8Array.from(random.bool(0.1) ? copy.slice(0, random.int(0, copy.length)) : copy);
}

Deno.test("compiled decoders read and refuse what the plain one does, after random edits", () => {
  let [read, refused] = [0, 0];
  for (let seed = 0; seed < SEEDS; seed++) {
    const random = new Random(seed);
    const json = randomSchema(random);
    const edited = evolveSchema(random, json, random.pick([0, 0.1, 0.2, 0.4]));
    const [writer, reader] = [json, edited].map((each) => attempt(() => parseSchema(each).type));
    if (reader === REFUSED) continue;
    const [check, encode] = [judge(reader, writer), encoder(writer, PLAIN)];
    for (let round = 0; round < 4; round++) {
      const bytes = encode(randomValue(random, writer));
      for (const each of [bytes, damaged(random, bytes), damaged(random, bytes)]) {
        if (check(each, `seed ${seed}`) === REFUSED) refused++;
        else read++;
      }
    }
  }
  ok(read > 2 * SEEDS && refused > 2 * SEEDS, `${read} read, ${refused} refused`);
});

Deno.test("fields are moved, widened, dropped and added in any order, in values of any size", () => {
  const random = new Random(1);
  const types = ["int", "string", array("long"), ["null", "string"], map("float"), "null"];
  const wider = ["float", "bytes", array("double"), ["string", "null"], map("double"), [
    "int",
    "null",
  ]];
  const fields = types.map((type, n) => ({ name: `f${n}`, type }));
  const added = [["string", "x".repeat(40)], ["double", -0], [array("int"), [1]]]
    .map(([type, value], n) => ({ name: `new${n}`, type, default: value }));
  const writer = parseSchema(record("R", {}, { fields })).type;
  for (let round = 0; round < 100; round++) {
    const widened = fields.map((field, n) => ({
      ...field,
      type: random.pick([field.type, wider[n]]),
    }));
    const kept = random.shuffle([...widened, ...added]).slice(random.int(0, 5));
    const check = judge(parseSchema(record("R", {}, { fields: kept })).type, writer);
    const f1 = "é".repeat(random.pick([0, 63, 64, 200, 5000]));
    ok(check(encoder(writer, PLAIN)({ ...randomValue(random, writer), f1 })) !== REFUSED);
  }
});

Deno.test("unusual bytes are read or refused as by the plain decoder", () => {
  const symbols = Array.from({ length: 70 }, (_, n) => `S${n}`);
  const [many, reversed] = [symbols, symbols.toReversed()].map((list) => enumOf("E", ...list));
  const more = (count) => Array(count).fill(255);
  const cases = [
    ["blocks with sizes", array("double"), array("int"), [3, 4, 2, 4, 2, 6, 0], [1, 2, 3]],
    ["an index that grows", reversed, many, [0], "S0"],
    ["an index that shrinks", reversed, many, [0x8a, 1], "S69"],
    ["a padded index", ["int", "null"], ["null", "int"], [0x82, 0, 2], 1],
    ["a symbol that only the reader has", many, enumOf("E", "S0"), [2], REFUSED],
    ["a branch that only the reader has", ["int", "null"], ["int"], [2], REFUSED],
    ["an int that only a long could hold", "long", "int", [...more(4), 16], REFUSED],
    ["the least long", "long", "long", [...more(9), 1], -(2n ** 63n)],
    [
      "a long that is rounded",
      "float",
      "long",
      [130, 128, 128, 128, 128, 132, 128, 128, 32],
      2 ** 60 + 2 ** 37,
    ],
    ["a long of 65 bits", "long", "long", [...more(9), 2], REFUSED],
    ["a long of 11 bytes", "long", "long", [...more(10), 0], REFUSED],
    ["a boolean of 2", "boolean", "boolean", [2], REFUSED],
    ["billions of nulls", array("null"), array("null"), [254, ...more(3), 15, 0], REFUSED],
  ];
  for (const [story, reader, writer, body, expected] of cases) {
    const [bytes, old] = [Uint8Array.from(body), record("R", { a: writer })];
    const value = judgeOf(record("R", { a: reader }), old)(bytes, story);
    deepEqual(value === REFUSED ? value : value.a, expected, story);
    equal(judgeOf(record("R"), old)(bytes, story) === REFUSED, expected === REFUSED, story);
  }
});

Deno.test("the limits of depth and of values of no width hold in dropped fields too", () => {
  const list = record("R", { a: ["null", "R"] });
  const nested = (levels) => Uint8Array.from([...Array(levels - 1).fill(2), 0]);
  const nulls = record("R", { a: array(array("null")) });
  const twice = Uint8Array.of(4, 0x80, 0x89, 0x7a, 0, 0x80, 0x89, 0x7a, 0, 0);
  for (const check of [judgeOf(list, list), judgeOf(record("R"), list)]) {
    ok(check(nested(1000)) !== REFUSED);
    equal(check(nested(1001)), REFUSED);
  }
  equal(judgeOf(record("R"), nulls)(twice), REFUSED);
});

Deno.test("rewriting gives up where moved fields would be passed again at every level", () => {
  const [reader, writer] = [{ n: "int", a: ["null", "R"] }, { a: ["null", "R"], n: "int" }]
    .map((fields) => parseSchema(record("R", fields)).type);
  const nested = (levels) =>
    Uint8Array.from([...Array(levels).fill(2), ...Array(levels + 2).fill(0)]);
  ok(judge(reader, writer)(nested(5)) !== REFUSED);
  throws(() => compiledRewriter(reader, writer)!(nested(500), 0), /plain decoder/);
});

Deno.test("records share no default that can be changed", () => {
  const fields = [{ name: "tags", type: array("string"), default: [] }];
  const [reader, writer] = [{ fields }, {}].map((rest) => parseSchema(record("R", {}, rest)).type);
  const read = compiledReader(reader, writer, PLAIN)!;
  read(new Uint8Array(), 0).tags.push("x");
  deepEqual(read(new Uint8Array(), 0), { tags: [] });
});

Deno.test("a chain of 3,000 records is compiled", () => {
  const chain = (last) =>
    parseSchemas([
      Array.from({ length: 3000 }, (_, n) => record(`R${n}`, { a: n ? array(`R${n - 1}`) : last })),
    ]).get("R2999").type;
  deepEqual(judge(chain("long"), chain("int"))(Uint8Array.of(2, 0, 0)), { a: [{ a: [] }] });
});
