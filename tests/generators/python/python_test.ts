import python from "../../../generators/python/mod.ts";
import { render } from "../../../mod.ts";
import { deepEqual, equal, match, ok, rejects } from "../../support/assert.ts";
import { withDefaults } from "../../support/awkward.ts";
import { Project } from "../../support/project.ts";
import { array, record } from "../../support/schemas.ts";
import { logical } from "../typescript/odd_schemas.ts";

async function rendered(schemas, entry = {}) {
  using project = new Project({ "all.avsc": schemas });
  const warnings = [];
  const files = await render({ schemas: ["all.avsc"], generators: [{ use: python, ...entry }] }, {
    basePath: project.dir,
    onWarning: ({ message }) => warnings.push(message),
  });
  const own = files.filter(({ path }) => !path.includes("/_avro/"));
  return { warnings, files: Object.fromEntries(own.map(({ path, content }) => [path, content])) };
}

Deno.test("the folder is the package, and the config's naming is followed", async () => {
  const { files } = await rendered([record("com.shop.Order", { by: record("Buyer") })], {
    templates: {
      folder: "app/models",
      namespace: "{{schema.namespace}}.v1",
      name: "A{{schema.name}}",
    },
  });
  deepEqual(Object.keys(files).sort(), [
    "app/models/__init__.py",
    "app/models/com/__init__.py",
    "app/models/com/shop/__init__.py",
    "app/models/com/shop/v1/__init__.py",
    "app/models/py.typed",
  ]);
  match(files["app/models/com/shop/v1/__init__.py"], /class AOrder\(.*\n {4}by: ABuyer\n/);
});

Deno.test("a default that its Python type cannot hold is left out, with a warning", async () => {
  const inner = withDefaults("Inner", { id: [logical("string", "uuid"), ""] });
  const schemas = [withDefaults("a.Outer", {
    inner: [inner, {}],
    day: [logical("int", "date"), -800_000],
    time: [logical("int", "time-millis"), -1],
  })];
  const { warnings, files } = await rendered(schemas);
  deepEqual(warnings, [
    'The default of a.Inner.id is left out: expected a UUID, found ""',
    'The default of a.Outer.inner is left out: expected a UUID, found ""',
    "The default of a.Outer.day is left out: it is not in the years 1 to 9999",
    "The default of a.Outer.time is left out: -1 is no time of day",
  ]);
  ok(files["generated/python/a/__init__.py"].includes("inner: Inner\n    day: date\n"));
  equal((await rendered(schemas, { options: { logicalTypes: false } })).warnings.length, 0);
});

Deno.test("what could not be imported is refused", async () => {
  const filters = { white: ["a.Order"] };
  await rejects(
    rendered([record("a.Order", { item: record("Item") })], { filters }),
    /a\.Order needs a\.Item, which is left out/,
  );
  const deep = Array.from({ length: 91 }).reduce(array, "int");
  await rejects(rendered([record("a.Deep", { deep })]), /a\.Deep\.deep is beyond Python's limit/);
});

Deno.test("output grows in step with a chain of records", async () => {
  const size = async (length: number) => {
    const chain = Array.from(
      { length },
      (_, n) => record(`a.R${n}`, { x: n ? `R${n - 1}` : "int" }),
    );
    return (await rendered(chain)).files["generated/python/a/__init__.py"].length;
  };
  ok(await size(400) < 4.4 * await size(100));
});
