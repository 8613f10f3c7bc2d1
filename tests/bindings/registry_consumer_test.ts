// A program that only reads: it loads no subject, and its schemas are not registered.

import { Buffer } from "node:buffer";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import { deepEqual, equal, rejects, throws } from "../support/assert.ts";
import { recordOf, schemaOf, toPlain } from "../support/bindings.ts";
import { record } from "../support/schemas.ts";
import { framed, StandInRegistry } from "../support/stand_in_registry.ts";

const consumer = (registry) => openCatalog(registry.url, { subjects: [] });

Deno.test("a reader needs no version, and a writer does", async () => {
  await using registry = new StandInRegistry();
  const value = framed(registry.register("s", record("x.Order", { id: "int", n: "int" })), 2, 4);
  const catalog = await consumer(registry);
  const reader = schemaOf("y.Order", { n: "long" });
  const binding = catalog.getGenericBinding(reader);
  deepEqual(toPlain(await binding.read(value)), { n: 2n });
  deepEqual(registry.requests, ["GET /schemas/ids/300"]);
  throws(() => binding.toValue(recordOf(reader, { n: 1 })), { name: "UndefinedSchemaError" });
  // Among several schemas, another namespace is another record.
  throws(() => catalog.getGenericMultiBinding([reader]).toObject(value), /not x.Order/);

  const raw = catalog.getRawBinding().toObject(value);
  equal(catalog.getJsonBinding(raw.schema).toObject(value).json, '{"id":1,"n":2}');
  deepEqual(catalog.getRawBinding().toValue(raw), value);
});

Deno.test("a writer's invalid default or namespace does not matter", async () => {
  await using registry = new StandInRegistry();
  const fields = [{ name: "mail", type: "string", default: null }];
  const entry = registry.register("s", { type: "record", name: "my-app.User", fields });
  const binding = (await consumer(registry)).getJsonBinding(schemaOf("User", { mail: "string" }));
  equal((await binding.read(framed(entry, 2, 97))).json, '{"mail":"a"}');
});

Deno.test("primitives and unions are read, and written if they are registered", async () => {
  await using registry = new StandInRegistry();
  const [a, b] = [record("A", { n: "int" }), record("B", { s: "string" })];
  const key = registry.register("s-key", '"int"');
  const union = registry.register("s-value", ["null", a, b]);
  const catalog = await openCatalog(registry.url);
  const json = (schema, value) => catalog.getJsonBinding(parseSchema(schema)).toObject(value).json;
  equal(json("long", framed(key, 6)), "3");
  equal(json(["null", b], framed(union, 4, 2, 97)), '{"B":{"s":"a"}}');
  equal(json(a, framed(union, 2, 6)), '{"n":3}');
  throws(() => json("string", framed(key, 6)), { name: "IncompatibleSchemaError" });
  deepEqual(catalog.getJsonBinding(parseSchema("int")).toValue("3"), framed(key, 6));

  const events = catalog.getGenericMultiBinding([a, b].map((each) => parseSchema(each)));
  deepEqual([[2, 6], [4, 0]].map((body) => toPlain(events.toObject(framed(union, ...body)))), [
    { n: 3 },
    { s: "" },
  ]);
  throws(() => events.toObject(framed(union, 0)), /covers A, B, not null/);
  for (const body of [[6], [1], []]) {
    throws(() => events.toObject(framed(union, ...body)), { name: "InvalidValueError" });
  }
  equal(catalog.getJsonMultiBinding([]).toObject(framed(key, 6)).json, "3");
});

Deno.test("a schema that cannot be read is named, and asked for once", async () => {
  await using registry = new StandInRegistry();
  const entry = registry.register("s", "message A {}", { schemaType: "PROTOBUF" });
  const raw = (await consumer(registry)).getRawBinding();
  for (const _ of [1, 2]) await rejects(raw.read(framed(entry)), /id 300.*PROTOBUF schema/);
  equal(registry.requests.length, 1);
});

Deno.test("a framing that cannot be read is named", async () => {
  await using registry = new StandInRegistry();
  const raw = (await consumer(registry)).getRawBinding();
  for (
    const [hex, name] of [
      ["01" + "ab".repeat(17), /Confluent's framing with a schema's GUID/],
      ["0300" + "ab".repeat(17), /AWS Glue/],
      ["00000000000000000702", /Apicurio's id of 8 bytes/],
      ["c301" + "ab".repeat(9), /single-object/],
      ["4f626a0104", /container file/],
      ["0a68656c6c6f", /Kafka header/],
    ]
  ) await rejects(raw.read(Buffer.from(hex, "hex")), name);
});
