import { render } from "../../mod.ts";
import { equal, match, ok, rejects } from "../support/assert.ts";
import { Project, ROOT } from "../support/project.ts";
import { enumOf, record } from "../support/schemas.ts";

const ENTITIES = { path: "java", id: "entities", options: { shape: "entities" } };
const shop = (...generators) =>
  render({ schemas: ["examples/shop/schemas"], generators }, { basePath: ROOT, onWarning() {} });

Deno.test("entities alone have a class for each table, and a warning for mappers", async () => {
  const warnings = [];
  const files = await render({ schemas: ["examples/shop/schemas"], generators: [ENTITIES] }, {
    basePath: ROOT,
    onWarning: ({ message }) => warnings.push(message),
  });
  match(warnings.join(), /"entities" get no mappers/);
  const names = files.map(({ path }) => path.split("/").at(-1));
  ok(names.includes("OrderItem.java") && !names.includes("Product.java"));
  ok(!names.some((name) => name.includes("Mapper")));
});

Deno.test("a mapper finds its messages under any naming", async () => {
  const dto = {
    path: "java",
    id: "dto",
    templates: { namespace: "api", name: "{{schema.name}}Dto" },
  };
  await rejects(shop({ path: "java" }, dto, ENTITIES), /the config has 2/);
  const from = { ...ENTITIES, options: { shape: "entities", from: "dto" } };
  await rejects(shop(from), /"from" names "dto", which the config lacks/);

  const files = await shop({ path: "java" }, dto, { ...from, templates: { folder: "out" } });
  const mapper = files.find(({ path }) => path === "out/OrderMapper.java").content;
  match(mapper, /import api.OrderDto;[^]*split\(OrderDto message\)/);
});

Deno.test("options and names that cannot work are refused", async () => {
  await rejects(shop({ path: "java", options: { jpa: true } }), /needs "shape: entities"/);
  const sameNames = { ...ENTITIES, templates: { namespace: "shop" } };
  await rejects(shop({ path: "java" }, sameNames), /both an entity and a message/);
  equal((await shop(sameNames))[0].path.startsWith("generated/entities/shop/"), true);
});

const AVRO = { path: "java", options: { avro: true } };

async function specific(schemas, templates = {}) {
  using project = new Project({ "all.avsc": schemas });
  const config = { schemas: ["all.avsc"], generators: [{ ...AVRO, templates }] };
  return await render(config, { basePath: project.dir });
}

Deno.test("a class that Avro would not find is refused", async () => {
  const cases = [
    [[record("a.B")], { namespace: "c" }, /gives the class c.B, but Avro looks for a.B/],
    [[enumOf("a.B", "X")], { name: "C" }, /gives the class a.C, but Avro looks for a.B/],
    [[record("a.sealed")], {}, /a.sealed, but Java reserves that name/],
    [[record("class")], {}, /class, but Java reserves that name/],
    [[record("a.b"), record("a.b.C")], {}, /a.b, but a package has that name too/],
    [[record("B"), record("a.A", { b: ".B" })], {}, /cannot refer to B, which is in none/],
  ];
  for (const [schemas, templates, error] of cases) {
    await rejects(specific(schemas, templates), error);
  }
  const files = await specific([record("a.enum.class")], { folder: "src" });
  equal(files[0].path, "src/class$.java");
});

Deno.test("the SpecificRecords of a chain are no larger than one that stands alone", async () => {
  const chain = Array.from(
    { length: 300 },
    (_, n) => record(`a.R${n}`, { next: ["null", `R${(n + 1) % 300}`] }),
  );
  const sizes = (await specific(chain)).filter(({ path }) => /R\d/.test(path))
    .map(({ content }) => content.length);
  const [alone] = await specific([record("a.R000", { next: ["null", "R000"] })]);
  ok(Math.max(...sizes) < 1.2 * alone.content.length);
});

Deno.test("options for Avro's classes need avro", async () => {
  for (const options of [{ strict: true }, { optionalGetters: "all" }]) {
    await rejects(shop({ path: "java", options }), /needs "avro: true"/);
  }
});

Deno.test("a javaAnnotation is one annotation, or is left out with a warning", async () => {
  const good = ["a.B", 'B("x); //")', "B(c = {C.class, @D(-1.5f)}, e = '\\'')", " B () "];
  const bad = ["@B", "B class C {} @D", "B(1) @C(2)", 'B("\\u0022")', "B(/*)", "B({)}", "B(;)", 7];
  using project = new Project({
    "b.avsc": record("a.R", {}, { javaAnnotation: [...good, ...bad] }),
  });
  const warnings = [];
  const files = await render({ schemas: ["b.avsc"], generators: [AVRO] }, {
    basePath: project.dir,
    onWarning: ({ message }) => warnings.push(message),
  });
  const { content } = files.find(({ path }) => path.endsWith("R.java"));
  ok(content.includes(`\n\n${good.map((text) => `@${text.trim()}\n`).join("")}public class R `));
  equal(warnings.filter((text) => /of a.R is no annotation/.test(text)).length, bad.length);
});

Deno.test("a record that this run does not write gets no nested builder", async () => {
  using project = new Project({ "a.avsc": record("a.A", { b: record("B"), c: record("C") }) });
  const generators = [{ ...AVRO, conditions: { record: "name != 'C'" } }];
  const [{ content }] = await render({ schemas: ["a.avsc"], generators }, {
    basePath: project.dir,
  });
  match(content, /this.b.deepCopy\(\)[^]*copyRecord\(this.c\)[^]*getBBuilder/);
  ok(!content.includes("getCBuilder"));
});
