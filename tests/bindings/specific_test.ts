import { pathToFileURL } from "node:url";
import { generate } from "@sofa/cli";
import {
  InvalidValueError,
  openCatalog,
  parseSchema,
  SchemaNotAllowedError,
  UndefinedSchemaError,
} from "@sofa/cli/bindings";
import typescript from "@sofa/cli/generators/typescript";
import { deepEqual, equal, ok, throws } from "../support/assert.ts";
import { catalogOf, toGeneric } from "../support/bindings.ts";
import { evolveSchema } from "../support/evolve_schema.ts";
import { Project } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { randomValue } from "../support/random_value.ts";
import { array, record } from "../support/schemas.ts";
import { framed, StandInRegistry } from "../support/stand_in_registry.ts";

async function classesOf(project: Project, folder: string, schemas, options = {}) {
  project.write({ [`${folder}.avsc`]: schemas });
  const generators = [{ use: typescript, options, id: folder }];
  await generate({ schemas: [`${folder}.avsc`], generators }, { basePath: project.dir });
  return import(pathToFileURL(project.path("generated", folder, "mod.ts")).href);
}

const badge = record("Badge", { level: "int" });
const v1 = record("club.Member", { visits: "int", badges: array(badge), old: "string" });
const v2 = record("club.Member", { visits: "long", badges: array(badge) });
v2.fields.push({ name: "since", type: { type: "int", logicalType: "date" }, default: 1 });
const visit = record("club.Visit", { day: "int" });

Deno.test("generated classes are written, and read across versions and options", async () => {
  using project = new Project();
  const old = await classesOf(project, "old", [v1, visit]);
  const now = await classesOf(project, "now", [v2, visit], { long: "number" });
  using catalog = await catalogOf(...[v1, v2, visit].map(parseSchema));

  const writer = catalog.getSpecificMultiBinding();
  const badges = [new old.Badge({ level: 2 })];
  const value = writer.toValue(new old.Member({ visits: 3, badges, old: "x" }));
  throws(() => writer.toObject(value), /make the binding with its class/);
  throws(() => writer.toValue(badges[0]), UndefinedSchemaError);

  const single = catalog.getSpecificBinding(now.Member);
  const member = single.toObject(value);
  const expected = { visits: 3, badges: [new now.Badge({ level: 2 })], since: "1970-01-02" };
  deepEqual(member, new now.Member(expected));
  deepEqual(single.toObject(single.toValue(member)), member);

  const other = writer.toValue(new now.Visit({ day: 1 }));
  ok(catalog.getSpecificMultiBinding(now.classes).toObject(other) instanceof now.Visit);
  throws(() => single.toObject(other), SchemaNotAllowedError);
  throws(() => single.toValue(new now.Visit({ day: 1 })), SchemaNotAllowedError);
  throws(() => single.toValue(expected), InvalidValueError);
  throws(() => single.toObject(single.toValue(member).slice(0, -1)), { name: "InvalidValueError" });
  member.badges[0].level = "high";
  throws(() => single.toValue(member), { name: "InvalidValueError", path: "badges[0].level" });
  throws(() => catalog.getSpecificBinding(class {}), /typescript generator/);
});

Deno.test("specific and generic bindings agree on random values", async () => {
  const random = new Random(16);
  const all = random.array(15, 15, (n) => randomSchema(random, { namespace: `n${n}` }));
  using project = new Project();
  const { classes } = await classesOf(project, "all", all);
  const schemas = all.map(parseSchema);
  using catalog = await catalogOf(...schemas);
  const generic = catalog.getGenericMultiBinding(schemas);
  const specific = catalog.getSpecificMultiBinding(classes);
  for (let round = 0; round < 150; round++) {
    const schema = random.pick(schemas);
    const value = generic.toValue(toGeneric(schema, randomValue(random, schema.type)));
    const object = specific.toObject(value);
    equal(object.getSchema(), schema.toString());
    deepEqual(specific.toValue(object), value);
  }
});

Deno.test("older values read as through a generic binding, with every option", async () => {
  const random = new Random(17);
  const pairs = random.array(16, 16, (n) => {
    const json = randomSchema(random, { namespace: `n${n}`, depth: 2 });
    try {
      return [[json, evolveSchema(random, json)].map(parseSchema)];
    } catch {
      return [];
    }
  }).flat();
  using project = new Project();
  using catalog = await catalogOf(...pairs.flat());
  const readers = pairs.map(([, reader]) => JSON.parse(reader.toString()));
  const outcome = (work) => {
    try {
      return work();
    } catch (error) {
      return `${error.name} ${error.path}`;
    }
  };
  let read = 0;
  const variants = [{}, { long: "number", logicalTypes: false, strict: true }];
  for (const [index, options] of variants.entries()) {
    const { classes } = await classesOf(project, `v${index}`, readers, options);
    const specific = catalog.getSpecificMultiBinding(classes);
    for (const [writer, reader] of pairs) {
      const [from, to] = [writer, reader].map((schema) => catalog.getGenericBinding(schema));
      for (let round = 0; round < 5; round++) {
        const plain = randomValue(random, writer.type, { long: options.long });
        const value = from.toValue(toGeneric(writer, plain));
        const expected = outcome(() => specific.toObject(to.toValue(to.toObject(value))));
        deepEqual(outcome(() => specific.toObject(value)), expected);
        if (typeof expected !== "string") read++;
      }
    }
  }
  ok(read > 50, String(read));
});

Deno.test("bindings read older values where compiling code is forbidden", async () => {
  using project = new Project();
  const { Member } = await classesOf(project, "now", [v2]);
  const [old, now] = [v1, v2].map(parseSchema);
  using catalog = await catalogOf(old, now);
  const value = catalog.getJsonBinding(old).toValue('{"visits":3,"badges":[],"old":"x"}');
  const allowed = globalThis.Function;
  let refusals = 0;
  globalThis.Function = function () {
    refusals++;
    throw new EvalError("Code generation from strings disallowed for this context");
  };
  try {
    equal(catalog.getSpecificBinding(Member).toObject(value).visits, 3n);
    equal(catalog.getGenericBinding(now).toObject(value).get("since"), "1970-01-02");
  } finally {
    globalThis.Function = allowed;
  }
  equal(refusals, 2);
});

Deno.test("a class that is not registered reads a registry's values, also in a union", async () => {
  using project = new Project();
  await using registry = new StandInRegistry();
  const { Member } = await classesOf(project, "now", [v2]);
  const binding = (await openCatalog(registry.url, { subjects: [] })).getSpecificBinding(Member);
  const body = [6, 0, 2, 120];
  equal((await binding.read(framed(registry.register("a", v1), ...body))).visits, 3n);
  equal((await binding.read(framed(registry.register("b", [visit, v1]), 2, ...body))).visits, 3n);
});
