// What `serde` and `connect` write and refuse. The tests that run their Java are among the slow ones.

import { connectType, generate, tables } from "@sofa/cli";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { readFileSync } from "node:fs";
import { Project } from "../support/project.ts";
import { array, enumOf, modelOf, record } from "../support/schemas.ts";

const ALL = [{ path: "java" }, { path: "serde" }, { path: "connect" }];
const FORMAT_1 = readFileSync(new URL("fixtures/serde_1.lock", import.meta.url), "utf8");
const decimal = (scale) => ({ type: "bytes", logicalType: "decimal", precision: 9, scale });

/** Generates from one schema, and gives the warnings. */
async function release(project: Project, schema, generators = ALL) {
  const warnings = [];
  project.write({ "a.avsc": schema });
  await generate({ schemas: ["a.avsc"], generators }, {
    basePath: project.dir,
    onWarning: ({ message }) => warnings.push(message),
  });
  return warnings;
}

Deno.test("the lock file has each definition once, in its first format", async () => {
  using project = new Project();
  const order = (item, rest) => record("shop.Order", { items: array(record("Item", item)) }, rest);
  await release(project, order({ n: "int" }));
  await release(project, order({ n: "long" }));
  await release(project, order({ n: "long" }, { doc: "A doc is no new version." }));
  equal(project.read("sofa.lock"), FORMAT_1);
});

Deno.test("a damaged or newer history is refused", async () => {
  const cases = [
    ['"version": 1', '"version": 3', /newer SOFA/],
    ['"since": 2', '"since": 1', /out of order/],
    ['"shop.Item": [', '"shop.Other": [', /has no definition/],
    ['"schema": "{', '"schema": "', /no schema/],
  ];
  for (const [from, to, message] of cases) {
    using project = new Project({ "sofa.lock": FORMAT_1.replace(from, to) });
    await rejects(release(project, record("shop.Order")), message);
  }
});

Deno.test("a change that breaks old messages is a warning", async () => {
  const cases = [
    [{ a: "int" }, { a: ["null", "long"] }, undefined],
    [{ a: "int", b: "int" }, { a: "int" }, undefined],
    [{ a: "int" }, { a: "int", b: "int" }, /new field b has no default/],
    [{ a: array("long") }, { a: array("int") }, /type of a changed/],
    [{ a: ["null", "int"] }, { a: "int" }, /type of a changed/],
    [{ a: enumOf("E", "X", "Y") }, { a: enumOf("E", "X") }, /symbol Y is gone/],
  ];
  for (const [before, after, warning] of cases) {
    using project = new Project();
    await release(project, record("shop.Order", before));
    const warnings = await release(project, record("shop.Order", after));
    if (warning) match(warnings.join(), warning);
    else deepEqual(warnings, []);
  }
});

Deno.test("a change that would misread old messages is refused", async () => {
  const time = (unit) => ({ type: "long", logicalType: `timestamp-${unit}` });
  const packed = (scale) => ({ ...decimal(scale), type: "fixed", name: "Money", size: 8 });
  const cases = [
    [decimal(2), decimal(3), /Order.a changes from decimal with scale 2 to decimal with scale 3/],
    [array(time("millis")), ["null", array(["double", time("micros")])], /to timestamp-micros/],
    [packed(2), packed(3), /shop.Money changes/],
  ];
  for (const [before, after, message] of cases) {
    using project = new Project();
    await release(project, record("shop.Order", { a: before }));
    const lock = project.read("sofa.lock");
    await rejects(release(project, record("shop.Order", { a: after })), message);
    equal(project.read("sofa.lock"), lock);
  }
});

Deno.test("a missing generator is named", async () => {
  const flat = { path: "serde", options: { format: "flatbuffers" } };
  const bare = { path: "java", templates: { namespace: "" } };
  const cases = [
    [[ALL[1]], /"serde" needs a "java" generator/],
    [[ALL[0], ALL[2]], /"connect" needs a "serde" generator/],
    [[ALL[0], { path: "flatbuffers" }, flat], /needs a "flatbuffers" generator .*converters: true/],
    [[ALL[0], { path: "serde", options: { shape: "entities" } }], /with shape: entities/],
    [[bare, ALL[1]], /cannot use the class Order, which has no package/],
  ];
  for (const [generators, message] of cases) {
    using project = new Project();
    await rejects(release(project, record("shop.Order"), generators), message);
  }
});

Deno.test("the struct of a row has the table's columns", async () => {
  using project = new Project();
  const schema = record("shop.Order", {
    shipTo: record("Place", { city: "string" }),
    tags: array("int"),
  });
  schema.fields.push({ name: "odd", type: "int", column: "odd one" });
  await release(project, schema, ALL.map((each) => ({ ...each, options: { shape: "entities" } })));
  const source = project.read("generated/connect/shop/connect/entities/OrderConverter.java");
  deepEqual(
    [...source.matchAll(/struct\.field\("([^"]+)"/g)].map(([, name]) => name),
    tables(modelOf([schema]))[0].columns.map(({ name }) => name),
  );
  equal(
    project.read("generated/connect/META-INF/services/org.apache.kafka.connect.storage.Converter"),
    "# Generated by SOFA. Do not edit.\n\nshop.connect.entities.OrderConverter\n",
  );
});

const SINK = { path: "connect", options: { sink: true } };
const SINKS = "generated/connect/META-INF/services/org.apache.kafka.connect.sink.SinkConnector";

Deno.test("only a root with a key gets a sink, and the run says why", async () => {
  using project = new Project();
  const warnings = await release(project, [
    record("shop.Order", { id: "long", items: array(record("Item", { id: "long" })) }),
    record("shop.Line", { text: "string" }),
  ], [ALL[0], ALL[1], { path: "jdbc" }, SINK]);
  equal(warnings.length, 1);
  match(warnings[0], /shop.Line gets no sink, since it has no key/);
  deepEqual(project.list("generated/connect").filter((path) => /Connector.java$/.test(path)), [
    "generated/connect/shop/connect/OrderSinkConnector.java",
  ]);
  match(project.read(SINKS), /\n\nshop.connect.OrderSinkConnector\n$/);
});

Deno.test("a sink needs whole messages, and the stores of the classes that it converts", async () => {
  const other = { path: "java", id: "other", templates: { namespace: "other" } };
  const serde = { path: "serde", options: { from: "java" } };
  const cases = [
    [[ALL[0], ALL[1], SINK], /"connect" needs a "jdbc" generator, which the config lacks/],
    [
      [ALL[0], other, serde, { path: "jdbc", options: { from: "other" } }, SINK],
      /needs a "jdbc" generator with from: java/,
    ],
    [[{ path: "connect", options: { sink: true, shape: "entities" } }], /shape: messages/],
  ];
  for (const [generators, message] of cases) {
    using project = new Project();
    await rejects(release(project, record("shop.Order", { id: "long" }), generators), message);
  }
});

Deno.test("connectType gives the expression of a schema", () => {
  const { fields } = modelOf([
    record("A", { a: ["null", "long"], b: record("B"), c: ["int", "B"] }),
  ]).get("A");
  const [optional, nested, union] = fields.map(({ type }) => connectType(type));
  equal(optional, "Schema.OPTIONAL_INT64_SCHEMA");
  equal(nested, "BConverter.SCHEMA");
  ok(union.includes('.field("B", BConverter.builder().optional().build())'), union);
});
