// The registry store against a real registry, and values against Confluent's own client.

import { Buffer } from "node:buffer";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import { deepEqual, equal, rejects } from "../support/assert.ts";
import { startApicurio } from "../support/apicurio.ts";
import { field, FORCE, recordOf, schemaOf, toPlain } from "../support/bindings.ts";
import { jdk } from "../support/java.ts";
import { maven } from "../support/maven.ts";
import { program, testWith } from "../support/needs.ts";
import { mustRun, Project } from "../support/project.ts";
import { CLIENTS, registryClients } from "../support/registry_clients.ts";
import { array, record } from "../support/schemas.ts";
import { framed } from "../support/stand_in_registry.ts";
import { SHARED } from "../support/store_suite.ts";

/** Runs a script that uses Confluent's client. */
function withConfluentClient(script: string, input) {
  const command = ["node", "-e", script, JSON.stringify(input)];
  return JSON.parse(mustRun(command, { cwd: CLIENTS, env: { no_proxy: "127.0.0.1" } }));
}

const EXCHANGE = `
  const sr = require("@confluentinc/schemaregistry");
  const { url, ours, newer, object } = JSON.parse(process.argv[1]);
  (async () => {
    const client = new sr.SchemaRegistryClient({ baseURLs: [url] });
    const config = { subjectNameStrategyType: "TOPIC" };
    const read = await new sr.AvroDeserializer(client, sr.SerdeType.VALUE, config)
      .deserialize("orders", Buffer.from(ours, "hex"));
    const useSchemaId = await client.register("orders-value", { schema: newer });
    const written = await new sr.AvroSerializer(client, sr.SerdeType.VALUE, { ...config, useSchemaId })
      .serialize("orders", object);
    console.log(JSON.stringify({ read, theirs: written.toString("hex") }));
  })();`;

testWith([jdk, maven, registryClients, program("bun")], "a real registry", async (t) => {
  await using registry = await startApicurio();
  const { url, request } = registry;

  for (const [index, [name, behaviour]] of Object.entries(SHARED).entries()) {
    const options = { subject: (name) => `${index}-${name}`, subjects: [`${index}-*`] };
    await t.step(name, () => behaviour(() => openCatalog(url, { ...options, timeout: 60_000 })));
  }

  await t.step("references are followed", async () => {
    const schema = (name, fields) => JSON.stringify(record(name, fields));
    await request("POST", "/subjects/line/versions", { schema: schema("a.Line", { n: "int" }) });
    await request("POST", "/subjects/cart/versions", {
      schema: schema("a.Cart", { lines: array("a.Line") }),
      references: [{ name: "a.Line", subject: "line", version: 1 }],
    });
    const catalog = await openCatalog(url, { subjects: ["cart"] });
    const binding = catalog.getJsonBinding(catalog.getCurrentSchemas().get("a.Cart"));
    equal(binding.toObject(binding.toValue('{"lines":[{"n":1}]}')).json, '{"lines":[{"n":1}]}');
  });

  await t.step("force does not pass the registry's own rules", async () => {
    const catalog = await openCatalog(url, { subjects: ["Strict"] });
    await catalog.addSchema(schemaOf("Strict"));
    await request("PUT", "/config/Strict", { compatibility: "BACKWARD" });
    await rejects(catalog.addSchema(schemaOf("Strict", { a: "int" }), FORCE), {
      name: "IncompatibleSchemaError",
      message: /force cannot override/,
    });
  });

  await t.step("Confluent's client reads our values, and we read its", async () => {
    const fields = { id: "long", tags: array("string"), note: ["null", "string"] };
    const order = schemaOf("shop.Order", fields);
    const newer = schemaOf("shop.Order", { gift: field("boolean", { default: false }), ...fields });
    const catalog = await openCatalog(url, { subject: "orders-value", subjects: ["orders-*"] });
    await catalog.addSchema(order);
    const binding = catalog.getGenericBinding(order);
    const object = { id: 2 ** 40, tags: ["é", "😀"], note: "hello" };
    const { read, theirs } = withConfluentClient(EXCHANGE, {
      url,
      ours: Buffer.from(binding.toValue(recordOf(order, object))).toString("hex"),
      newer: newer.toString(),
      object: { ...object, gift: true },
    });
    deepEqual(read, object);
    deepEqual(toPlain(await binding.read(Buffer.from(theirs, "hex"))), {
      ...object,
      id: 2n ** 40n,
    });
  });

  await t.step("a plain consumer reads keys and values by their ids alone", async () => {
    const register = (subject, schema) =>
      request("POST", `/subjects/${subject}/versions`, { schema: JSON.stringify(schema) });
    const key = await register("rows-key", { type: "string" });
    const row = await register("rows-value", ["null", record("p.Row", { n: "int", m: "int" })]);
    const catalog = await openCatalog(url, { subjects: [] });
    const read = async (schema, value) => (await catalog.getJsonBinding(schema).read(value)).json;
    equal(await read(parseSchema("string"), framed(key, 2, 97)), '"a"');
    equal(await read(schemaOf("p.Row", { m: "long" }), framed(row, 2, 2, 4)), '{"m":2}');
  });

  await t.step("a hard delete is noticed", async () => {
    const catalog = await openCatalog(url, { subjects: ["h.Item"] });
    await catalog.addSchema(schemaOf("h.Item", { n: "int" }));
    // This server needs no soft delete first.
    await request("DELETE", "/subjects/h.Item?permanent=true");
    const next = schemaOf("h.Item", { s: "string" });
    const { version, added } = await catalog.addSchema(next);
    deepEqual([version, added], [1, true]);
    deepEqual(catalog.getVersions().map(({ schema }) => `${schema}`), [`${next}`]);
  });

  await t.step("the command line works with it on Bun", () => {
    using project = new Project({ "a.avsc": record("FromBun") });
    const flags = ["--catalog", url, "--subject", "bun-value"];
    const { output } = project.sofa(["catalog", "add", "a.avsc", ...flags], "bun");
    equal(output, "FromBun: added as version 1\n");
  });
});
