import { parseSchema } from "@sofa/cli/bindings";
import { changesBetween } from "../../lib/bindings/changes.ts";
import { deepEqual, match, rejects } from "../support/assert.ts";
import { catalogOf, recordOf, toPlain } from "../support/bindings.ts";
import { strings } from "../support/evolution.ts";
import { record } from "../support/schemas.ts";

const EVOLVE = { evolve: true };
const schemas = (...texts) => texts.map((text) => parseSchema(strings(text)));

Deno.test("a value of each version follows a swap once", async () => {
  const versions = schemas("a b", "b:a a:b", "b:a a:b c");
  using catalog = await catalogOf(...versions);
  const values = [{ a: "first", b: "second" }, { b: "first", a: "second" }].map((texts, n) =>
    catalog.getGenericBinding(versions[n]).toValue(recordOf(versions[n], { id: 1n, ...texts }))
  );
  for (const value of values) {
    const read = toPlain(catalog.getGenericBinding(versions[2]).toObject(value));
    deepEqual(read, { id: 1n, b: "first", a: "second", c: "-" });
  }
});

Deno.test("a swap that keeps the fingerprint is refused, also with force", async () => {
  const [first, swapped] = schemas("a b", "a:b b:a");
  using catalog = await catalogOf(first);
  await rejects(catalog.addSchema(swapped, { ...EVOLVE, force: true }), /takes the data of b/);
});

Deno.test("an alias that goes is a warning, or a break if its values go to another field", async () => {
  const [first, renamed, again] = schemas("a", "b:a", "c:b");
  using catalog = await catalogOf(first, renamed);
  const { warnings } = await catalog.addSchema(again, EVOLVE);
  deepEqual(warnings, [
    "Earlier values lose data: t.A.c: it was once a, and those values now go to no field (written by version 1)",
  ]);

  const [, both, bare] = schemas("a", "b:a a", "b a");
  using other = await catalogOf(first, both);
  await rejects(
    other.addSchema(bare, EVOLVE),
    /t.A.b: it was once a, and those values now go to a/,
  );
});

Deno.test("a renamed record is held against its aliases' versions", async () => {
  const named = (name, n, aliases = []) => parseSchema(record(name, { n }, { aliases }));
  using catalog = await catalogOf(named("v1.A", "long"));
  await rejects(
    catalog.addSchema(named("v2.A", "int", ["v1.A"]), EVOLVE),
    /long cannot be read as int \(written by version 1 of v1.A\)/,
  );
  await catalog.addSchema(named("v2.A", "long", ["v1.A"]));
  const { warnings } = await catalog.addSchema(named("v2.A", "long"), EVOLVE);
  match(warnings.join(), /without the alias v1.A/);
});

Deno.test("a catalog's diff shows a rename as one", () => {
  const [old, now] = [strings("name gone", "v1.A"), strings("login:name name", "v2.A")];
  deepEqual(changesBetween(parseSchema(old).type, parseSchema(now).type), [
    "~ v2.A: was v1.A",
    '- v1.A.gone: "string" = "-"',
    "~ v2.A.login: was name",
    '+ v2.A.name: "string" = "-"',
  ]);
});
