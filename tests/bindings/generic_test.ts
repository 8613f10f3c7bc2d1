import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import {
  GenericRecord,
  InvalidValueError,
  parseSchema,
  parseSchemas,
  SchemaNotAllowedError,
  UndefinedSchemaError,
} from "@sofa/cli/bindings";
import { deepEqual, equal, notDeepEqual, ok, throws } from "../support/assert.ts";
import { catalogOf, field, recordOf, schemaOf, toGeneric, toPlain } from "../support/bindings.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { randomValue } from "../support/random_value.ts";
import { array, enumOf, map, record } from "../support/schemas.ts";

const address = record("Address", { city: "string" });
const member = schemaOf("club.Member", {
  age: "int",
  home: field(["null", address], { default: null }),
  tags: field(array("string"), { default: [] }),
});

testWith([corpus], "Avro's messageV1 is written and read byte for byte", async () => {
  const file = (name) => readFileSync(`${CORPUS}/avro/data/messageV1/${name}`);
  const schema = parseSchema(file("test_schema.avsc").toString());
  using catalog = await catalogOf(schema);
  const binding = catalog.getGenericBinding(schema);
  const values = { id: 42n, name: "Bill", tags: ["dog_lover", "cat_hater"] };
  deepEqual(binding.toValue(recordOf(schema, values)), new Uint8Array(file("test_message.bin")));
  deepEqual(toPlain(binding.toObject(file("test_message.bin"))), values);
});

Deno.test("a record has defaults, embedded records and no unknown fields", async () => {
  using catalog = await catalogOf(member);
  const { toValue, toObject } = catalog.getGenericBinding(member);
  const ada = new GenericRecord(member).put("age", 36);
  ada.put("home", recordOf(member.getField("home").schema, { city: "London" }));
  ada.get("tags").push("founder");
  deepEqual(new GenericRecord(member).get("tags"), []);
  deepEqual(toObject(toValue(ada)), ada);
  notDeepEqual(toObject(toValue(ada)), recordOf(member, { age: 1 }));
  equal(`${ada}`, '{"age":36,"home":{"club.Address":{"city":"London"}},"tags":["founder"]}');
  throws(() => ada.get("aeg"), { name: "InvalidValueError", message: /Did you mean "age"/ });
  throws(() => ada.put("constructor", 1), InvalidValueError);
  throws(() => new GenericRecord(member.getField("tags").schema), /getElementType/);
});

Deno.test("an embedded record of another version is taken only if nothing is lost", async () => {
  using catalog = await catalogOf(member);
  const { toValue, toObject } = catalog.getGenericBinding(member);
  const newer = schemaOf("club.Address", { zip: "int", city: "string" });
  const living = (home) => toValue(recordOf(member, { age: 1, home }));
  equal(toObject(living(recordOf(newer, { city: "Oslo" }))).get("home").get("city"), "Oslo");
  throws(() => living(recordOf(newer, { city: "Oslo", zip: 1 })), { path: "home.zip" });
  throws(() => living(recordOf(member)), /expected a GenericRecord of club.Address/);
});

Deno.test("an object that breaks its schema is refused with its path", async () => {
  using catalog = await catalogOf(member);
  const { toValue } = catalog.getGenericBinding(member);
  const cases = [
    [{}, "age"],
    [{ age: 1.5 }, "age"],
    [{ age: null }, "age"],
    [{ age: 1, tags: ["a", undefined] }, "tags[1]"],
    [{ age: 1, home: { city: "Oslo" } }, "home"],
    [{ age: 1, home: recordOf(member.getField("home").schema, { city: "\ud83d" }) }, "home.city"],
  ];
  for (const [values, path] of cases) {
    throws(() => toValue(recordOf(member, values)), { name: "InvalidValueError", path });
  }
  throws(() => toValue({ age: 1 }), InvalidValueError);
  equal(toValue(recordOf(member, { age: 1 })).length, 13);
});

Deno.test("a binding takes only the names it covers, in versions of the catalog", async () => {
  const other = schemaOf("Other");
  const unknown = schemaOf("club.Member", { age: "long" });
  using catalog = await catalogOf(member, other);
  const binding = catalog.getGenericBinding(member);
  const value = catalog.getGenericBinding(other).toValue(recordOf(other));
  throws(() => binding.toObject(value), SchemaNotAllowedError);
  throws(() => binding.toValue(recordOf(other)), SchemaNotAllowedError);
  throws(() => binding.toValue(recordOf(unknown, { age: 1n })), UndefinedSchemaError);
  throws(() => catalog.getGenericBinding(unknown), UndefinedSchemaError);
  throws(() => catalog.getGenericMultiBinding([member, schemaOf("New")]), UndefinedSchemaError);
});

Deno.test("a multi binding takes all of parseSchemas, whose parts need not be added", async () => {
  const schemas = parseSchemas([record("A", { home: address, level: enumOf("Level", "X") })]);
  using catalog = await catalogOf(schemas.get("A"));
  const binding = catalog.getGenericMultiBinding(schemas);
  const home = recordOf(schemas.get("Address"), { city: "Oslo" });
  const a = recordOf(schemas.get("A"), { home, level: "X" });
  deepEqual(binding.toObject(binding.toValue(a)), a);
  throws(() => binding.toValue(home), UndefinedSchemaError);
});

Deno.test("JSON and raw bindings give the values that a generic one does", async () => {
  const schema = schemaOf("R", { id: "long", note: field(["null", "string"], { default: null }) });
  using catalog = await catalogOf(schema, member);
  const value = catalog.getGenericBinding(schema).toValue(recordOf(schema, { id: 2n ** 62n + 1n }));
  const json = '{"id":4611686018427387905,"note":null}';
  deepEqual(catalog.getJsonBinding(schema).toValue('{"id":4611686018427387905}'), value);
  const multi = catalog.getJsonMultiBinding([member, schema]);
  deepEqual(multi.toObject(value), { schema, json });
  deepEqual(multi.toValue({ schema, json }), value);
  throws(() => multi.toValue(json), InvalidValueError);
  throws(() => multi.toValue({ schema, json: '{"id":"1"}' }), { path: "id" });

  const raw = catalog.getRawBinding();
  deepEqual(raw.toObject(Buffer.from(value)).bytes, value.slice(10));
  deepEqual(raw.toValue(raw.toObject(value)), value);
  throws(() => raw.toValue({ schema, bytes: Uint8Array.of(2) }), { path: "note" });
});

Deno.test("bytes that are no value are refused at once, with the cause", async () => {
  const million = [0x80, 0x89, 0x7a];
  const cases = [
    ["int", [], /end too early/],
    ["int", [2, 2], /1 of the bytes left over/],
    ["int", [255, 255, 255, 255, 31], /32 bits/],
    ["long", [...Array(9).fill(255), 2], /64 bits/],
    ["boolean", [2], /no boolean/],
    ["string", [4, 0xc3, 0x28], /UTF-8/],
    ["string", [6, 0xed, 0xa0, 0x80], /UTF-8/],
    ["bytes", [1], /length of -1/],
    ["bytes", [130, ...Array(7).fill(128), 32], /length of 2\^53 or more does not fit/],
    ["bytes", [131, ...Array(7).fill(128), 32], /length of -2\^53 or less is negative/],
    [array("int"), [130, ...Array(7).fill(128), 32], /2\^53 or more items/],
    [enumOf("E", "A"), [2], /no symbol number 1/],
    [["null", "int"], [4], /no branch 2/],
    [array("null"), [0x80, 0x80, 0x80, 0x40, 0], /67108864 items cannot be/],
    [array(array("null")), [4, ...million, 0, ...million, 0, 0], /a million items/],
    [["null", "R"], Array(2000).fill(2), /1000 levels/],
    [{ type: "long", logicalType: "timestamp-millis" }, [...Array(9).fill(255), 1], /a Date/],
  ];
  for (const [type, body, message] of cases) {
    const schema = schemaOf("R", { a: type });
    using catalog = await catalogOf(schema);
    const header = [0xc3, 1, ...Buffer.from(schema.getFingerprint(), "hex").reverse()];
    const { toObject } = catalog.getGenericBinding(schema);
    throws(() => toObject(Uint8Array.of(...header, ...body)), {
      name: "InvalidValueError",
      message,
    });
    for (const value of [null, "text", new Uint8Array(), new Uint8Array(12)]) {
      throws(() => toObject(value), InvalidValueError);
    }
  }
});

Deno.test("blocks with sizes are read, and bytes are not shared with the value", async () => {
  const schema = schemaOf("R", { a: map("bytes") });
  using catalog = await catalogOf(schema);
  const bytes = Uint8Array.of(1, 8, 2, 97, 2, 7, 2, 0, 0, 0);
  const value = Buffer.from(catalog.getRawBinding().toValue({ schema, bytes }));
  const read = catalog.getGenericBinding(schema).toObject(value).get("a");
  value.fill(0);
  deepEqual(read, new Map([["a", Uint8Array.of(7)], ["", new Uint8Array()]]));
});

Deno.test("random values come back equal, and damaged ones give only our errors", async () => {
  const random = new Random(6);
  const own = ["InvalidValueError", "SchemaNotAllowedError"];
  using catalog = await catalogOf();
  let refused = 0;
  for (let n = 0; n < 40; n++) {
    const schema = parseSchema(randomSchema(random, { namespace: `n${n}` }));
    await catalog.addSchema(schema);
    const [generic, json] = [catalog.getGenericBinding(schema), catalog.getJsonBinding(schema)];
    for (let round = 0; round < 8; round++) {
      const plain = randomValue(random, schema.type);
      const value = generic.toValue(toGeneric(schema, plain));
      deepEqual(toPlain(generic.toObject(value)), plain);
      deepEqual(toPlain(generic.toObject(json.toValue(json.toObject(value)))), plain);

      const cut = value.subarray(0, random.int(0, value.length - 1));
      throws(() => generic.toObject(cut), InvalidValueError);
      for (let damage = 0; damage < 10; damage++) {
        const damaged = value.with(random.int(0, value.length - 1), random.int(0, 255));
        try {
          random.pick([generic, json]).toObject(damaged);
        } catch (error) {
          ok(own.includes(error.name), error.stack);
          refused++;
        }
      }
    }
  }
  ok(refused > 1000);
});
