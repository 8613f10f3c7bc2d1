import typescript from "../../../generators/typescript/mod.ts";
import { defaultValue } from "../../../lib/values/default_value.ts";
import { schemaText } from "../../../lib/schema/schema_text.ts";
import { code, generate, render } from "../../../mod.ts";
import { deepEqual, equal, match, notEqual, ok, rejects } from "../../support/assert.ts";
import { ALL_AWKWARD, AWKWARD, withDefaults } from "../../support/awkward.ts";
import { mustRun, Project, ROOT } from "../../support/project.ts";
import { Random } from "../../support/random.ts";
import { randomValue } from "../../support/random_value.ts";
import { resolveAll } from "../../support/schemas.ts";
import { checkTypeScript, generateTypeScript, load } from "../../support/typescript.ts";
import { logical, ODD } from "./odd_schemas.ts";

const SHOP = `${ROOT}/examples/shop/schemas`;

Deno.test("awkward names, defaults and import cycles work", async () => {
  const schemas = [...ALL_AWKWARD, ...ODD];
  const { named } = resolveAll(schemas);
  using project = new Project({ "all.avsc": schemas });
  await generateTypeScript(project, ["all.avsc"], { ts: { zod: true } });
  // A module of a cycle is loaded first, without mod.ts.
  const { Pong } = await load(project, "generated/ts/odd/Pong.ts");
  equal(Pong.schema, schemaText(named.get("odd.Pong")!));

  const ts = await load(project, "generated/ts/mod.ts");
  const records = [...named.values()].filter(({ kind }) => kind === "record");
  deepEqual(
    ts.classes.map(({ schema }) => schema).sort(),
    records.map((each) => schemaText(each)).sort(),
  );
  notEqual(ts.AwkwardBillingAddress, ts.AwkwardShippingAddress);

  const user = randomValue(new Random(1), named.get("names.User")!, { depth: 4 });
  deepEqual(structuredClone(ts.NamesUser.decode(ts.NamesUser.encode(user))), user);

  const members = ts.Members.decode(Uint8Array.from({ length: 12 }, (_, n) => 2 * n));
  equal(
    Object.keys(members).join(" "),
    "equals__ equals_ getSchema_ encode_ valueOf_ prototype name length static get declare __proto___",
  );
  ok(members.equals(ts.Members.decode(ts.Members.encode(members))));

  const made = new ts.Defaults();
  const expected = named.get("odd.Defaults")!.fields.map((field) => defaultValue(field));
  deepEqual(Object.values(structuredClone(made)), expected);
  deepEqual(ts.Defaults.decode(ts.Defaults.encode({})), made);
  deepEqual(ts.DefaultsSchema.parse({}), made);
  notEqual(made.f10, new ts.Defaults().f10);
  equal(new ts.Defaults({ f9: null }).f9, null);
  equal(new ts.Documented().text, AWKWARD.docs[0].doc);
});

Deno.test("zod schemas take every value of a type, and refuse wrong ones", async () => {
  const schema = resolveAll(AWKWARD.everyType).named.get("awkward.types.Everything")!;
  using project = new Project({ "all.avsc": AWKWARD.everyType });
  await generateTypeScript(project, ["all.avsc"], {
    ts: { zod: true },
    plain: { zod: true, style: "interfaces" },
  });
  const ts = await load(project, "generated/ts/mod.ts");
  const plain = await load(project, "generated/plain/mod.ts");
  const random = new Random(5);
  for (let round = 0; round < 40; round++) {
    const value = randomValue(random, schema, { depth: 3 });
    deepEqual(plain.EverythingSchema.parse(value), value);
    deepEqual(ts.EverythingSchema.parse(value), ts.Everything.decode(ts.Everything.encode(value)));
  }
  const wrong = Object.entries({
    small: 2 ** 31,
    large: 2n ** 63n,
    color: "BLUE",
    md5: new Uint8Array(15),
    price: "0.001",
    money: "1".repeat(15),
    day: "2026-02-30",
    maybe: undefined,
    choice: { type: "int", value: "1" },
  });
  const good = randomValue(random, schema, { depth: 1 });
  for (const [name, value] of wrong) {
    equal(ts.EverythingSchema.safeParse({ ...good, [name]: value }).error?.issues[0].path[0], name);
  }
});

Deno.test("a default that its type cannot hold is left out, with a warning", async () => {
  using project = new Project({
    "a.avsc": withDefaults("A", {
      n: ["long", 2 ** 60],
      at: [logical("long", "timestamp-millis"), 9e15],
    }),
  });
  const warnings = await generateTypeScript(project, ["a.avsc"], { ts: { long: "number" } });
  equal(warnings.length, 2);
  match(warnings.join("\n"), /A\.n is left out: .*safe integer[^]*A\.at is left out: .*Date/);
  equal(new (await load(project, "generated/ts/mod.ts")).A().n, undefined);
});

Deno.test("rows cannot be classes", async () => {
  const generators = [{ use: typescript, options: { shape: "entities", style: "classes" } }];
  await rejects(render({ schemas: [SHOP], generators }), /only the style "interfaces"/);
});

Deno.test("the config's naming, and another generator's modules, are followed", async () => {
  using project = new Project({
    "main.ts": code`
      import { Customer } from "./base/mod.ts";
      import { OrderDto } from "./src/model/mod.ts";

      const order = new OrderDto();
      Object.assign(order, { orderId: "1", customer: new Customer() });
      try {
        OrderDto.encode(order);
      } catch (error) {
        console.log((error as Error).message);
      }
    `,
  });
  const templates = {
    name: "{{schema.name}}Dto",
    folder: "src/model",
    filename: "{{name}}.gen.ts",
  };
  const generators = [
    { use: typescript, id: "base", templates: { folder: "base" } },
    { use: typescript, templates, overrides: "base", filters: { white: ["shop.Order"] } },
  ];
  await generate({ schemas: [SHOP], generators }, { basePath: project.dir });
  checkTypeScript(project);
  match(
    mustRun([Deno.execPath(), "run", "main.ts"], { cwd: project.dir }),
    /^customer\.\w+: .*no value/,
  );
});

Deno.test("output grows in step with a chain of records", async () => {
  const sizes = [];
  for (const length of [200, 400]) {
    const chain = Array.from(
      { length },
      (_, n) => withDefaults(`R${1000 + n}`, n + 1 < length ? { next: [`R${1001 + n}`, {}] } : {}),
    );
    using project = new Project({ "chain.avsc": chain });
    const config = { schemas: ["chain.avsc"], generators: [{ use: typescript }] };
    const files = await render(config, { basePath: project.dir });
    sizes.push(files.reduce((sum, { content }) => sum + content.length, 0));
  }
  ok(sizes[1] <= 2 * sizes[0], String(sizes));
});
