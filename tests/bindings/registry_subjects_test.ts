// Contexts, the order of versions, and what loading costs.

import { openCatalog } from "@sofa/cli/bindings";
import { deepEqual, equal, match, ok, rejects, throws } from "../support/assert.ts";
import { field, FORCE, schemaOf } from "../support/bindings.ts";
import { record } from "../support/schemas.ts";
import { framed, refusal, StandInRegistry } from "../support/stand_in_registry.ts";

const order = schemaOf("a.Order", { total: "int" });
const user = schemaOf("a.User", { age: "int" });
const to = (name, subject, version = 1) => ({ references: [{ name, subject, version }] });
const places = (catalog) =>
  catalog.getVersions().map(({ subject, version, enabled }) =>
    `${subject} ${version}${enabled ? "" : " deleted"}`
  );
const current = (catalog) => catalog.getJsonMultiBinding(catalog.getCurrentSchemas());

const SERVERS = {
  "by the page": { pageSize: 2 },
  "with no mark of deletion": { pageSize: 3, marksDeleted: false },
  "subject by subject": { pageSize: 0 },
};

for (const [way, settings] of Object.entries(SERVERS)) {
  Deno.test(`${way}: an id belongs to one context`, async () => {
    await using registry = new StandInRegistry(settings);
    const first = registry.register("orders-value", `${order}`);
    registry.register("users-value", `${user}`);
    registry.register(":.test:users-value", `${user}`);
    registry.register(":.test:orders-value", `${order}`);

    const catalog = await openCatalog(registry.url);
    equal(current(catalog).toObject(framed(first, 100)).json, '{"total":50}');
    throws(() => catalog.getJsonBinding(user).toObject(framed(first, 100)), /not a.Order/);
    deepEqual(catalog.getJsonBinding(order).toValue('{"total":50}'), framed(first, 100));
    match(catalog.getPassedOver()[0].reason, /in the context .test/);

    for (
      const [path, options] of [
        ["/contexts/.test", {}],
        ["/contexts/test/", { subjects: ["orders-*"] }],
        ["", { subjects: [":.test:orders-value"] }],
      ]
    ) {
      const other = await openCatalog(registry.url + path, options);
      equal((await other.getJsonBinding(user).read(framed(first, 100))).json, '{"age":50}');
      deepEqual(other.getJsonBinding(order).toValue('{"total":0}'), framed({ id: 301 }, 0));
    }
    await rejects(openCatalog(registry.url, { subjects: ["a", ":.test:b"] }), /one context/);
    await (await openCatalog(`${registry.url}/contexts/.new`)).addSchema(user);
    equal(registry.versions.at(-1).subject, ":.new:a.User");
  });

  Deno.test(`${way}: a reference is in the context of its schema`, async () => {
    await using registry = new StandInRegistry(settings);
    registry.register("part", record("Part", { wrong: "int" }));
    registry.register(":.b:part", record("Part", { right: "int" }));
    registry.register(":.b:kit", record("Kit", { part: "Part" }), to("Part", "part"));
    const box = registry.register("box", record("Box", { kit: "Kit" }), to("Kit", ":.b:kit"));
    registry.register("crate", record("Crate", { kit: "Kit" }), to("Kit", "kit"));
    for (const subjects of [["box", "crate"], []]) {
      const catalog = await openCatalog(registry.url, { subjects });
      match(`${(await catalog.getRawBinding().read(framed(box, 2))).schema}`, /right/);
    }
    const [{ subject, reason }] = (await openCatalog(registry.url, { subjects: ["crate"] }))
      .getPassedOver();
    equal(`${subject}: ${reason}`, 'crate: it refers to "kit" version 1, which the registry lacks');
  });

  Deno.test(`${way}: deletions are noticed, soft and hard`, async () => {
    await using registry = new StandInRegistry(settings);
    for (const n of [1, 2, 3, 4]) registry.register("s", record("R", { [`f${n}`]: "int" }));
    registry.register("a.Order", record("a.Order", { old: "int" }));
    const catalog = await openCatalog(registry.url);
    registry.versions[3].deleted = true;
    registry.hardDelete("a.Order");
    const { version, added, schema } = await catalog.addSchema(order);
    deepEqual([version, added, `${schema}`], [1, true, `${order}`]);
    await catalog.refresh();
    deepEqual(places(catalog), ["s 1", "s 2", "s 3", "s 4 deleted", "a.Order 1"]);
  });
}

Deno.test("an id that is given out again is read under its new schema", async () => {
  await using registry = new StandInRegistry();
  const entry = registry.register("s", `${order}`);
  const catalog = await openCatalog(registry.url);
  const raw = catalog.getRawBinding();
  equal(raw.toObject(framed(entry, 2)).schema.getFullName(), "a.Order");
  entry.schema = `${user}`;
  await catalog.refresh();
  equal(raw.toObject(framed(entry, 2)).schema.getFullName(), "a.User");
});

Deno.test("the version's number gives the order, not the id", async () => {
  await using registry = new StandInRegistry();
  const newer = schemaOf("a.Order", { total: "int", note: field("string", { default: "" }) });
  registry.register("trial-value", `${newer}`);
  registry.register("orders-value", `${order}`);
  registry.register("orders-value", `${newer}`);
  registry.register("stale-value", `${order}`);
  for (const subjects of [["orders-value"], ["*"]]) {
    const catalog = await openCatalog(registry.url, { subjects });
    equal(`${catalog.getCurrentSchemas().get("a.Order")}`, `${newer}`);
    equal(current(catalog).toObject(framed({ id: 301 }, 2)).json, '{"total":1,"note":""}');
  }
});

Deno.test("subjects that share a record's name are not versions of each other", async () => {
  await using registry = new StandInRegistry();
  const row = (name) => schemaOf("tool.Row", { [name]: field(["null", "int"], { default: null }) });
  const click = registry.register("clicks-value", `${row("page")}`);
  registry.register("stock-value", `${row("count")}`);
  const catalog = await openCatalog(registry.url);
  equal(current(catalog).toObject(framed(click, 2, 2)).json, '{"page":{"int":1}}');
  const stock = catalog.getGenericBinding(catalog.getCurrentSchemas().get("tool.Row"));
  throws(() => stock.toObject(framed(click, 2, 2)), /of another subject/);
  const later = registry.register("visits-value", `${row("site")}`);
  equal((await current(catalog).read(framed(later, 2, 2))).json, '{"site":{"int":1}}');

  const other = await openCatalog(registry.url, { subject: "new-value" });
  equal((await other.addSchema(schemaOf("tool.Row", { page: "string" }))).version, 1);
});

Deno.test("a new id is a version of the namesake that it is most like", async () => {
  await using registry = new StandInRegistry();
  const row = (...names) =>
    `${schemaOf("Row", Object.fromEntries(names.map((n) => [n, field("int", { default: 0 })])))}`;
  registry.register("clicks", row("id", "page"));
  registry.register("stock", row("id", "count"));
  const binding = current(await openCatalog(registry.url));
  const read = async (subject, ...names) =>
    (await binding.read(framed(registry.register(subject, row(...names)), 2, 4, 6))).json;
  equal(await read("clicks", "id", "page", "x"), '{"id":1,"page":2,"x":3}');
  equal(await read("stock", "id", "count", "x"), '{"id":1,"count":2}');
});

Deno.test("in a registry, force allows a logical type, since an id tells the values apart", async () => {
  await using registry = new StandInRegistry();
  const catalog = await openCatalog(registry.url);
  await catalog.addSchema(schemaOf("R", { at: "long" }));
  const typed = schemaOf("R", { at: { type: "long", logicalType: "timestamp-millis" } });
  await rejects(catalog.addSchema(typed, { evolve: true }), /R.at/);
  equal((await catalog.addSchema(typed, FORCE)).version, 2);
});

Deno.test("5,000 subjects open in a few requests, and a new id costs one", async () => {
  await using registry = new StandInRegistry({ marksDeleted: false });
  for (let id = 1000; id < 6000; id++) {
    const schema = JSON.stringify(record(`T${id}`, { n: "int" }));
    registry.versions.push({ subject: `t${id}`, version: 1, id, schema });
  }
  const catalog = await openCatalog(registry.url);
  deepEqual([catalog.getVersions().length, registry.requests.length], [5000, 12]);
  const entry = registry.register(
    "t1000",
    record("T1000", { n: "int", m: "T1001" }),
    to("T1001", "t1001"),
  );
  registry.requests = [];
  equal((await current(catalog).read(framed(entry, 2, 4))).json, '{"n":1}');
  deepEqual(registry.requests, ["GET /schemas/ids/300", "GET /subjects/t1001/versions/1"]);
});

Deno.test("a change between two pages hides no other subject", async () => {
  await using registry = new StandInRegistry({ pageSize: 3 });
  for (const [deleted, added] of [["a", ""], ["ab", ""], ["abcd", ""], ["", "d2"], ["", "a2"]]) {
    registry.versions = [];
    for (const name of "abcdefghij") registry.register(name, record(name));
    registry.intercept = ({ url }) => {
      if (!url.includes("offset=4")) return;
      for (const name of deleted) registry.hardDelete(name);
      if (added) registry.register(added, record(added));
    };
    const names = [...(await openCatalog(registry.url)).getCurrentSchemas().keys()];
    match(names.join(""), /efghij$/);
  }
});

Deno.test("a server that always gives its first page is asked subject by subject", async () => {
  await using registry = new StandInRegistry();
  for (const name of "abc") registry.register(name, record(name));
  registry.intercept = ({ url }) =>
    url.includes("/schemas?") ? Response.json(registry.versions.slice(0, 2)) : undefined;
  equal((await openCatalog(registry.url)).getVersions().length, 3);
});

Deno.test("a forbidden subject is named, and a failure ends the requests", async () => {
  await using registry = new StandInRegistry({ pageSize: 0 });
  for (let n = 0; n < 40; n++) registry.register(`t${n}`, record(`T${n}`));
  const refuse = (code) => ({ url }) => url.includes("/t0/") ? refusal(code, "No") : undefined;
  registry.intercept = refuse(40301);
  const catalog = await openCatalog(registry.url);
  equal(catalog.getVersions().length, 39);
  deepEqual(catalog.getPassedOver(), [{
    subject: "t0",
    reason: "these credentials may not read it",
  }]);
  await rejects(openCatalog(registry.url, { subjects: ["t0"] }), /lack the permission/);

  Object.assign(registry, { intercept: refuse(401), requests: [] });
  await rejects(openCatalog(registry.url), /401/);
  ok(!registry.requests.some((request) => request.includes("/t39/")));
});

Deno.test("a rate limit slows loading down, and does not fail it", async () => {
  await using registry = new StandInRegistry({ pageSize: 0 });
  for (let n = 0; n < 10; n++) registry.register(`t${n}`, record(`T${n}`));
  // More refusals of one request than it has retries, and then some with no Retry-After.
  registry.intercept = () => {
    const count = registry.requests.length;
    if (count <= 6) return refusal(429, "Slow", { "retry-after": "0.01" });
    if (count > 12 && count < 18) return refusal(429, "Slow");
  };
  equal((await openCatalog(registry.url)).getVersions().length, 10);
});

Deno.test("a binding reads another subject's record of its name, if nothing of that is lost", async () => {
  await using registry = new StandInRegistry();
  const order = record("Order", { id: "int" });
  const note = { name: "note", type: "string", default: "" };
  const narrow = registry.register("orders-eu", order);
  const other = registry.register("orders-uk", record("Order", { id: "int", vat: "int" }));
  registry.register("orders-us", { ...order, fields: [...order.fields, note] });
  const catalog = await openCatalog(registry.url);
  const binding = catalog.getJsonBinding(catalog.getCurrentSchemas().get("Order"));
  equal(binding.toObject(framed(narrow, 2)).json, '{"id":1,"note":""}');
  throws(() => binding.toObject(framed(other, 2, 4)), /of another subject/);
});
