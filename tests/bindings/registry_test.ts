import { inspect } from "node:util";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import { deepEqual, doesNotMatch, equal, match, ok, rejects, throws } from "../support/assert.ts";
import { FORCE, recordOf, schemaOf } from "../support/bindings.ts";
import { enumOf, record } from "../support/schemas.ts";
import { refusal, StandInRegistry } from "../support/stand_in_registry.ts";

const order = schemaOf("shop.Order", { id: "int" });
const names = (catalog) => [...catalog.getCurrentSchemas().keys()];

Deno.test("a value is 00, the id and the body, under the subject of the options", async () => {
  await using registry = new StandInRegistry();
  registry.register("other-value", order.toString());
  const catalog = await openCatalog(`${registry.url}/`, { subject: "orders/eu value" });
  const { subject, id, added } = await catalog.addSchema(order);
  deepEqual([subject, id, added], ["orders/eu value", 300, true]);
  const value = catalog.getGenericBinding(order).toValue(recordOf(order, { id: 1 }));
  deepEqual([...value], [0, 0, 0, 1, 44, 2]);
});

Deno.test("only the subjects of the filter are loaded, with what they refer to", async () => {
  await using registry = new StandInRegistry();
  const to = (subject) => ({ references: [{ name: subject, subject, version: 1 }] });
  registry.register("Level", enumOf("Level", "LOW"));
  registry.register("Line", record("Line", { level: "Level" }), to("Level"));
  registry.register("a.b-value", record("Order", { line: "Line" }), to("Line"));
  registry.register("axb-value", record("Unwanted"));
  const catalog = await openCatalog(registry.url, { subjects: ["a.b-*"] });
  deepEqual(names(catalog), ["Order"]);
  match(catalog.getCurrentSchemas().get("Order").toString(), /"symbols":\["LOW"\]/);
  ok(registry.requests.every((request) => !request.includes("axb")));
  await rejects(catalog.addSchema(order), /this subject is not loaded/);
});

Deno.test("schemas of other formats, or with no name, do not keep it from opening", async () => {
  await using registry = new StandInRegistry();
  registry.register("proto", "message A {}", { schemaType: "PROTOBUF" });
  registry.register("orders-key", '"string"');
  registry.register("broken", record("A", { b: "Missing" }));
  registry.register("orders-value", order.toString());
  const catalog = await openCatalog(registry.url);
  deepEqual(names(catalog), ["shop.Order"]);
  deepEqual(catalog.getPassedOver().map(({ subject, reason }) => `${subject}: ${reason}`), [
    'broken: it is no valid Avro schema (Cannot find type "Missing")',
    "proto: it is a PROTOBUF schema, not Avro",
  ]);
});

Deno.test("a soft-deleted version is a disabled one, until it is added again", async () => {
  await using registry = new StandInRegistry();
  registry.register("shop.Order", order.toString(), { deleted: true });
  const catalog = await openCatalog(registry.url);
  throws(() => catalog.getGenericBinding(order).toValue(recordOf(order, { id: 1 })), /disabled/);
  deepEqual([...catalog.getRawBinding().toObject(Uint8Array.of(0, 0, 0, 1, 44, 2)).bytes], [2]);
  equal((await catalog.addSchema(order)).version, 2);
  deepEqual(names(catalog), ["shop.Order"]);
});

Deno.test("read asks for an unknown id once, also outside the loaded subjects", async () => {
  await using registry = new StandInRegistry();
  registry.register("elsewhere", record("shop.Order", { id: "int", more: "null" }));
  registry.register("shop.Order", order.toString());
  const catalog = await openCatalog(registry.url, { subjects: ["shop.*"] });
  const binding = catalog.getGenericBinding(order);
  equal((await binding.read(Uint8Array.of(0, 0, 0, 1, 44, 6))).get("id"), 3);

  registry.requests = [];
  const unknown = () => rejects(binding.read(Uint8Array.of(0, 0, 0, 0, 9, 6)), /with the id 9/);
  await Promise.all([unknown(), unknown()]);
  deepEqual(registry.requests, ["GET /schemas/ids/9"]);
});

Deno.test("what a registry cannot do is refused by name", async () => {
  await using registry = new StandInRegistry();
  const catalog = await openCatalog(registry.url);
  await catalog.addSchema(order);
  await rejects(catalog.disableSchema(order), /registry has no disable operation/);
  await rejects(catalog.enableSchema(order), /registry has no enable operation/);
  for (
    const [code, name, message] of [
      [409, "IncompatibleSchemaError", /Its reason\n.*force cannot override/],
      [42201, "SofaError", /422 \(42201\): Its reason/],
      [42205, "SofaError", /read-only/],
    ]
  ) {
    registry.intercept = ({ method }) =>
      method === "POST" ? refusal(code, "Its reason") : undefined;
    await rejects(catalog.addSchema(schemaOf("shop.Order"), FORCE), { name, message });
  }
  equal(registry.versions.length, 1);
});

Deno.test("credentials are sent, and appear in no error", async () => {
  await using registry = new StandInRegistry();
  const withUser = (text) => registry.url.replace("//", `//${text}@`);
  const basic = `Basic ${btoa("ada:s3cret/@")}`;
  const cases = [
    [withUser("ada:s3cret%2F%40"), {}, basic],
    [registry.url, { auth: { username: "ada", password: "s3cret/@" } }, basic],
    [registry.url, { auth: { token: "s3cret" } }, "Bearer s3cret"],
    [registry.url, { auth: { token: () => Promise.resolve("s3cret") } }, "Bearer s3cret"],
    [registry.url, { headers: { authorization: "s3cret" } }, "s3cret"],
  ];
  const isDiscreet = (message) => (error) => {
    match(error.message, message);
    doesNotMatch(inspect(error), new RegExp(`s3cret|${basic.slice(6)}`));
    return true;
  };
  for (const [url, options, expected] of cases) {
    let sent;
    registry.intercept = ({ headers }) =>
      refusal(401, `Bad ${sent = headers.get("authorization")}`);
    await rejects(openCatalog(url, options), isDiscreet(/401: Bad.*\n.*Check the user name/));
    equal(sent, expected);
  }
  await rejects(openCatalog(registry.url, { auth: { token: "s3cret\nx" } }), isDiscreet(/forbids/));
  await rejects(openCatalog(withUser("ada:s3cret/x")), isDiscreet(/URL is invalid/));
  equal(registry.requests.length, cases.length);
});

Deno.test("passing failures are tried again, and others are not", async () => {
  await using registry = new StandInRegistry();
  const answers = [refusal(50003, "No leader"), refusal(429, "Slow", { "retry-after": "0.01" })];
  registry.intercept = () => answers.shift();
  await openCatalog(registry.url);
  equal(registry.requests.length, 3);

  const cases = [
    [() => refusal(50001, "Store down"), /500 \(50001\): Store down/, 2],
    [() => refusal(429, "Slow", { "retry-after": "0.01" }), /lets nothing through/, 2],
    // Where schemas cannot be listed, the subjects are tried.
    [() => refusal(40301, "No"), /lack the permission/, 2],
    [() => new Response("<html>"), /no JSON\n.*Check the URL/, 1],
    [() => Response.json({}), /does not answer as a schema registry/, 2],
    [() => Response.redirect(`${registry.url}/moved`), /a redirect/, 1],
  ];
  for (const [intercept, message, requests] of cases) {
    Object.assign(registry, { intercept, requests: [] });
    await rejects(openCatalog(registry.url, { retries: 1 }), message);
    equal(registry.requests.length, requests);
  }
});

Deno.test("a registry that does not answer is a time-out", async () => {
  await using registry = new StandInRegistry();
  const { promise, resolve } = Promise.withResolvers();
  registry.intercept = () => promise;
  await rejects(openCatalog(registry.url, { timeout: 30, retries: 0 }), /no answer in 30 ms/);
  resolve();
});

Deno.test("a refresh that fails leaves the catalog as it was", async () => {
  await using registry = new StandInRegistry();
  registry.register("a", order.toString());
  const catalog = await openCatalog(registry.url, { retries: 0 });
  registry.intercept = () => refusal(500, "Down");
  await rejects(catalog.refresh(), /Down/);
  deepEqual(names(catalog), ["shop.Order"]);
  registry.intercept = () => undefined;
  await catalog.addSchema(parseSchema(record("B")));
  deepEqual(names(catalog), ["B", "shop.Order"]);
});
