// What every store must do.

import {
  IncompatibleSchemaError,
  InvalidValueError,
  parseSchema,
  SchemaNotAllowedError,
  UndefinedSchemaError,
} from "@sofa/cli/bindings";
import { deepEqual, equal, match, ok, rejects, throws } from "./assert.ts";
import { decimal, field, FORCE, recordOf, schemaOf, toPlain } from "./bindings.ts";

const EVOLVE = { evolve: true };
const v1 = schemaOf("club.Member", { name: "string" });
const v2 = schemaOf("club.Member", { name: "string", age: field("int", { default: -1 }) });
const visit = schemaOf("club.Visit", { at: "long" });

const numbers = (catalog) => catalog.getVersions().map(({ name, version }) => `${name} ${version}`);
const write = (catalog, schema, values) =>
  catalog.getGenericBinding(schema).toValue(recordOf(schema, values));

/** Behaviours by name. Each gets a function that opens the same store once more. */
export const SHARED = {
  async "adding the same schema twice changes nothing"(open) {
    const catalog = await open();
    deepEqual(numbers(catalog), []);
    equal((await catalog.addSchema(v1)).added, true);
    const again = await catalog.addSchema(parseSchema(v1.toString()));
    deepEqual([again.added, again.version], [false, 1]);
    deepEqual(numbers(await open()), ["club.Member 1"]);
  },

  async "a changed schema needs evolve, and then reads old values"(open) {
    const catalog = await open();
    await catalog.addSchema(v1);
    const value = write(catalog, v1, { name: "Ada" });
    await rejects(catalog.addSchema(v2), /evolve/);
    equal((await catalog.addSchema(v2, EVOLVE)).version, 2);
    equal((await catalog.addSchema(v1)).version, 1);

    const later = await open();
    const current = later.getCurrentSchemas().get("club.Member");
    deepEqual(toPlain(later.getGenericBinding(current).toObject(value)), { name: "Ada", age: -1 });
  },

  async "a version must read every earlier one, unless it is forced"(open) {
    const catalog = await open();
    await catalog.addSchema(v1);
    await catalog.addSchema(v2, EVOLVE);
    const v3 = schemaOf("club.Member", { name: "int", age: "int" });
    await rejects(catalog.addSchema(v3, EVOLVE), (error) => {
      ok(error instanceof IncompatibleSchemaError);
      match(error.message, /Member.age: .*no default \(written by version 1\)/);
      match(error.message, /Member.name: string cannot be read as int \(written by versions 1, 2/);
      return error.problems.length === 2;
    });
    equal(numbers(await open()).length, 2);
    match((await catalog.addSchema(v3, FORCE)).warnings[0], /Earlier values will not read/);
  },

  async "a version that older readers cannot read is a warning"(open) {
    const catalog = await open();
    await catalog.addSchema(v1);
    deepEqual((await catalog.addSchema(v2, EVOLVE)).warnings, []);
    const wider = schemaOf("club.Member", { name: ["null", "string"] });
    match((await catalog.addSchema(wider, EVOLVE)).warnings.join(), /Older readers.*Member.name/);
  },

  async "a running client reads a new version, and binds a new name"(open) {
    const writer = await open();
    await writer.addSchema(v1);
    const client = await open();
    const binding = client.getGenericMultiBinding(client.getCurrentSchemas());

    await writer.addSchema(v2, EVOLVE);
    const member = write(writer, v2, { name: "Ada", age: 36 });
    throws(() => binding.toObject(member), SchemaNotAllowedError);
    const all = await Promise.all([binding.read(member), binding.read(member)]);
    deepEqual(all.map(toPlain), [{ name: "Ada" }, { name: "Ada" }]);
    equal(binding.toObject(member).get("name"), "Ada");

    await writer.addSchema(visit);
    const other = write(writer, visit, { at: 1n });
    await rejects(binding.read(other), { name: "SchemaNotAllowedError", schemaName: "club.Visit" });
    equal(client.getGenericMultiBinding(client.getCurrentSchemas()).toObject(other).get("at"), 1n);

    other[2] ^= 0x55;
    await rejects(binding.read(other), InvalidValueError);
  },

  async "a schema of several hundred KiB comes back exactly"(open) {
    const fields = { id: field("long", { default: 2n ** 63n - 1n }) };
    const large = schemaOf("Large", fields, { doc: "é😀".repeat(150_000) });
    await (await open()).addSchema(large);
    equal((await open()).getCurrentSchemas().get("Large").toString(), large.toString());
  },
};

/** What a registry cannot do, or decides by its own rules. */
export const OUTSIDE_REGISTRIES = {
  async "versions of one fingerprint differ in defaults, but never in meaning"(open) {
    const catalog = await open();
    const price = (type, rest) => schemaOf("Price", { amount: field(type, rest) });
    await catalog.addSchema(price(decimal(9, 2)));
    equal((await catalog.addSchema(price(decimal(9, 2), { default: "d" }), EVOLVE)).version, 2);
    for (const type of [decimal(9, 3), "bytes"]) {
      await rejects(catalog.addSchema(price(type), FORCE), /changes what stored bytes mean/);
      throws(() => catalog.getGenericBinding(price(type)), UndefinedSchemaError);
    }
  },

  async "a disabled version is read, but not written, until it is enabled again"(open) {
    const catalog = await open();
    await catalog.addSchema(v1);
    await catalog.addSchema(v2, EVOLVE);
    const client = await open();
    const binding = client.getGenericBinding(v2);
    const member = recordOf(v2, { name: "Ada" });
    const value = binding.toValue(member);

    await catalog.disableSchema("club.Member", 2);
    await client.refresh();
    throws(() => binding.toValue(member), /club.Member version 2 is disabled/);
    throws(() => client.getGenericBinding(v2), UndefinedSchemaError);
    equal(client.getCurrentSchemas().get("club.Member").toString(), v1.toString());
    equal((await open()).getGenericBinding(v1).toObject(value).get("name"), "Ada");
    equal((await catalog.addSchema(v2)).enabled, false);

    await client.enableSchema(v2);
    deepEqual(binding.toValue(member), value);
    await catalog.disableSchema("club.Member");
    equal(catalog.getCurrentSchemas().size, 0);
    await rejects(catalog.disableSchema("club.Member", 3), /versions there are: 1, 2/);
    await rejects(catalog.disableSchema("Member"), /Did you mean "club.Member"/);
  },

  async "of versions added at once that exclude each other, one is taken"(open) {
    const catalogs = [await open(), await open(), await open()];
    const results = await Promise.allSettled(
      ["string", "boolean", "double"].map((type, n) =>
        catalogs[n].addSchema(schemaOf("R", { a: type }), EVOLVE)
      ),
    );
    deepEqual(results.map(({ status }) => status).sort(), ["fulfilled", "rejected", "rejected"]);
    deepEqual(numbers(await open()), ["R 1"]);
  },
};
