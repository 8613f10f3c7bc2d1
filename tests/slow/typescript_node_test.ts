// Generated TypeScript in a plain Node project: compiled by tsc, and used with registry clients.

import { Buffer } from "node:buffer";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import { code } from "../../mod.ts";
import { startApicurio } from "../support/apicurio.ts";
import { deepEqual, equal } from "../support/assert.ts";
import { jdk } from "../support/java.ts";
import { maven } from "../support/maven.ts";
import { program, testWith } from "../support/needs.ts";
import { mustRun, Project } from "../support/project.ts";
import { CLIENTS, registryClients } from "../support/registry_clients.ts";
import { array, enumOf, map, record } from "../support/schemas.ts";
import { generateTypeScript, STRICTEST } from "../support/typescript.ts";

const ORDER = record("shop.Order", {
  id: "long",
  status: enumOf("Status", "NEW", "PAID"),
  at: { type: "long", logicalType: "timestamp-millis" },
  labels: map("string"),
  blob: "bytes",
  items: array({
    ...record("Item"),
    fields: [{ name: "sku", type: "string" }, { name: "quantity", type: "int", default: 1 }],
  }),
  number: ["null", "int", "long"],
  note: ["null", "string", "long"],
  parent: ["null", "Order"],
});

/** Sends one order through both clients, with and without our options, and prints its bytes. */
const MAIN = code`
  import { deepStrictEqual as same } from "node:assert";
  import confluent from "@confluentinc/schemaregistry";
  import kafkajs from "@kafkajs/confluent-schema-registry";
  import avsc from "avsc";
  import { z } from "zod";
  import { avscOptions, type Order, OrderSchema, OrderType } from "./generated/avsc/mod.js";
  import * as classes from "./generated/classes/mod.js";

  const host = process.argv[2]!;
  const small: Order = {
    id: 7,
    status: "PAID",
    at: 1500,
    labels: { k: "v" },
    blob: Buffer.of(1),
    items: [{ sku: "tea", quantity: 2 }],
    number: { long: 1 },
    note: 3,
    parent: null,
  };
  const large: Order = { ...small, id: 2n ** 63n - 1n, number: { long: -(2n ** 60n) }, parent: small };
  // avsc gives instances of classes of its own.
  const plain = (value: Order) => OrderSchema.parse(value);

  const { SchemaRegistry, SchemaType } = kafkajs;
  const client = new confluent.SchemaRegistryClient({ baseURLs: [host] });
  const id = await client.register("orders-value", { schema: OrderType.schemaText });
  const written: string[] = [];
  for (const [order, options] of [[small, {}], [large, avscOptions]] as const) {
    const one = new SchemaRegistry({ host }, { [SchemaType.AVRO]: options });
    const config = { ...options, subjectNameStrategyType: confluent.SubjectNameStrategyType.TOPIC };
    const writer = new confluent.AvroSerializer(client, confluent.SerdeType.VALUE, { ...config, useSchemaId: id });
    const reader = new confluent.AvroDeserializer(client, confluent.SerdeType.VALUE, config);
    const value = await one.encode(id, order);
    same(await writer.serialize("orders", order), value);
    same(OrderType.toBuffer(order), value.subarray(5));
    same(plain(await one.decode(value)), order);
    same(plain(await reader.deserialize("orders", value)), order);
    same(plain(OrderType.fromBuffer(value.subarray(5))), order);
    written.push(value.toString("hex"));
  }
  const own = avsc.Type.forSchema(JSON.parse(OrderType.schemaText));
  same(plain(own.fromBuffer(OrderType.toBuffer(small))), small);

  const instance = classes.Order.decode(OrderType.toBuffer(large));
  const json: classes.OrderJson = classes.OrderJsonSchema.parse(instance.toJSON());
  same(classes.Order.fromJSON(json), instance);
  const picked: { status: "NEW" | "PAID" } = classes.OrderJsonSchema.pick({ status: true }).parse({ status: "NEW" });
  same([picked.status, z.toJSONSchema(classes.OrderJsonSchema).type], ["NEW", "object"]);
  classes.Order.encode({ ...instance, items: [{ sku: "a" }], parent: { ...instance, items: [{ sku: "b" }] } });
  OrderType.toBuffer({ ...small, items: [{ sku: "a" }] });
  console.log(JSON.stringify({ written, json, schema: OrderType.schemaText }));

  export function mistakes(): void {
    // @ts-expect-error: avsc would write it empty
    small.labels = new Map([["k", "v"]]);
    // @ts-expect-error: this union is wrapped
    small.number = 1;
    // @ts-expect-error: a nested field with no default is missing
    classes.Order.encode({ ...instance, items: [{ quantity: 1 }] });
    // @ts-expect-error: an instance holds instances
    new classes.Order({ ...instance, items: [{ sku: "a", quantity: 1 }] });
  }
`;

testWith(
  [jdk, maven, program("node"), registryClients],
  "a NodeNext project compiles, and exchanges values with both registry clients",
  async () => {
    using project = new Project({
      "order.avsc": ORDER,
      "main.ts": MAIN,
      "package.json": { type: "module" },
      "tsconfig.json": {
        compilerOptions: {
          ...STRICTEST,
          module: "nodenext",
          lib: ["es2022"],
          types: ["node"],
          declaration: true,
          skipLibCheck: true,
          outDir: "dist",
        },
      },
    });
    symlinkSync(join(CLIENTS, "node_modules"), project.path("node_modules"), "junction");
    const shared = { importExtension: ".js", zod: true, strict: true };
    await generateTypeScript(project, ["order.avsc"], {
      avsc: { ...shared, values: "avsc" },
      classes: shared,
    });
    const options = { cwd: project.dir, env: { no_proxy: "127.0.0.1" } };
    mustRun(["node", "node_modules/typescript/bin/tsc"], options);

    await using registry = await startApicurio();
    const output = mustRun(["node", "--no-warnings", "dist/main.js", registry.url], options);
    const { written, json, schema } = JSON.parse(output);
    deepEqual([json.id, json.at, json.labels], [
      "9223372036854775807",
      "1970-01-01T00:00:01.500Z",
      { k: "v" },
    ]);

    // What the clients wrote is what a binding reads and writes.
    const catalog = await openCatalog(registry.url, { subject: "orders-value", timeout: 60_000 });
    const binding = catalog.getGenericBinding(parseSchema(schema));
    const record = binding.toObject(Buffer.from(written[1], "hex"));
    deepEqual(record.toJSON(), json);
    equal(Buffer.from(binding.toValue(record)).toString("hex"), written[1]);
  },
);
