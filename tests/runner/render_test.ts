import { render } from "@sofa/cli";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { Project } from "../support/project.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const SCHEMAS = [
  record("shop.Order", { box: "Box", buyer: "Buyer", state: enumOf("State", "NEW") }),
  record("shop.Box", { items: array("Item") }),
  record("shop.Item", { hash: { type: "fixed", name: "Hash", size: 4 } }, { persist: true }),
  record("shop.Buyer", {}, { dir: "../up" }),
];

async function run(generators, rest = {}) {
  using project = new Project({ "schemas/all.avsc": SCHEMAS, ...rest.files });
  const warnings = [];
  const files = await render({ schemas: ["schemas"], generators, ...rest.config }, {
    basePath: project.dir,
    onWarning: ({ message }) => warnings.push(message),
  });
  const texts = Object.fromEntries(files.map(({ path, content }) => [path, content.trimEnd()]));
  return { texts, warnings };
}

const saying = (...kinds) => ({ templates: Object.fromEntries(kinds.map((k) => [k, () => k])) });
const flat = { folder: ".", filename: "{{name}}" };

Deno.test("a record takes the first template that exists and fits", async () => {
  const cases = [
    [["root", "owner", "dependent", "child", "enum", "fixed"], {
      Order: "root",
      Box: "owner",
      Item: "dependent",
      Buyer: "child",
      State: "enum",
      Hash: "fixed",
    }],
    [["owner", "record"], { Order: "record", Box: "owner", Item: "record", Buyer: "record" }],
    [["child"], { Box: "child", Item: "child", Buyer: "child" }],
  ];
  for (const [kinds, expected] of cases) {
    deepEqual((await run([{ use: saying(...kinds), templates: flat }])).texts, expected);
  }
});

Deno.test("each generator sees its own names, and the others' through from", async () => {
  const root = ({ entity, fullname, from, values }) =>
    [fullname, entity.fields[0].type.name, entity.schema.name, from("b", entity).fullname, values.q]
      .join(" ");
  const { texts } = await run([
    {
      id: "a",
      use: { templates: { root } },
      templates: {
        namespace: "{{q}}",
        name: "{{schema.name}}Dto",
        folder: "src/{{namespace | replace('.', '/')}}",
      },
    },
    {
      id: "b",
      use: {},
      templates: { namespace: "", name: ({ schema, role }) => role + schema.name },
    },
  ], { config: { values: { p: "com", q: "{{p}}.acme" } } });
  deepEqual(texts, {
    "src/com/acme/OrderDto.txt": "com.acme.OrderDto BoxDto Order rootOrder com.acme",
  });
});

Deno.test("the schema template's folder ends before the first part that needs an entity", async () => {
  const schema = (
    { entities, namespace },
  ) => [{ path: "all", content: namespace + entities.length }];
  const cases = [
    [{ folder: "out/x{{schema.name}}/y" }, { "out/all": "6" }],
    [{ namespace: "a.b", folder: "{{namespace | replace('.', '/')}}" }, { "a/b/all": "a.b6" }],
    [{ folder: "{{namespace}}" }, { all: "6" }],
    [{ folder: ({ namespace }) => `out/${namespace}` }, { "out/all": "6" }],
  ];
  for (const [templates, expected] of cases) {
    deepEqual((await run([{ use: { templates: { schema } }, templates }])).texts, expected);
  }
});

Deno.test("filters choose by full name, and warn of what they miss", async () => {
  const use = saying("record");
  const cases = [
    [{ white: ["shop.B*", "*Item"], black: ["*.Buyer"] }, ["Box", "Item"], /leave out shop.Hash/],
    [{ white: ["shop.Box"], dependencies: true }, ["Box", "Item"], /^$/],
    [{ white: ["Buyer"] }, [], /"Buyer" matches nothing/],
  ];
  for (const [filters, expected, warning] of cases) {
    const { texts, warnings } = await run([{ use, templates: flat, filters }]);
    deepEqual(Object.keys(texts), expected);
    match(warnings.join("\n"), warning);
  }
});

Deno.test("conditions and when skip entities, whose naming then need not work", async () => {
  const templates = { folder: ".", filename: "{{name}}-{{schema.props.persist}}" };
  const conditions = { record: "schema.props.persist" };
  const expected = { "Item-true": "record" };
  deepEqual((await run([{ use: saying("record"), templates, conditions }])).texts, expected);
  const files = {
    "g/record.ts": `export default () => "record";
      export const when = ({ name }) => name == "Item";`,
  };
  deepEqual((await run([{ path: "g", templates }], { files })).texts, expected);
});

Deno.test("with overrides, what has no template keeps the base's names", async () => {
  const root = ({ entity }) => entity.fields.map(({ type }) => type.fullname).join(" ");
  const { texts } = await run([
    { id: "base", use: {}, templates: { namespace: "common" } },
    {
      use: { templates: { root, owner: () => [] } },
      overrides: "base",
      templates: { ...flat, namespace: "own" },
    },
  ]);
  equal(texts.Order, "own.Box common.Buyer common.State");
});

Deno.test("a plugin's functions are filters", async () => {
  const { texts } = await run(
    [{ use: saying("root"), templates: { folder: ".", filename: "{{name | wrap('_')}}" } }],
    {
      config: { plugins: ["filters.ts"] },
      files: { "filters.ts": "export const wrap = (text, mark) => mark + text + mark;" },
    },
  );
  deepEqual(texts, { _Order_: "root" });
});

Deno.test("outputs that cannot be written as they are meant are refused", async () => {
  const returning = (result) => ({ use: { templates: { root: () => result } } });
  const file = (path) => ({ path, content: "" });
  const cases = [
    [returning([file("a"), file("A")]), /differs only in case/],
    [returning([file("a"), file("a/b")]), /both a file and a folder/],
    [returning([file("../a")]), /not inside/],
    [returning(undefined), /must return a text/],
    [returning(Promise.resolve("")), /cannot be async/],
    [{ use: saying("record"), templates: { filename: "same" } }, /Two outputs/],
    [{ use: saying("root"), templates: { filename: "..\\{{name}}" } }, /not inside its folder/],
    [
      { use: saying("child"), templates: { folder: "out/{{schema.props.dir | default('')}}" } },
      /Cannot name shop.Buyer: The folder "up" is not inside "out"/,
    ],
    [{ use: saying("schema") }, /no file name/],
    [{ use: { templates: { root: ({ from, entity }) => from("x", entity) } } }, /needs the gen/],
  ];
  for (const [generator, cause] of cases) await rejects(run([generator]), cause);
});

Deno.test("types whose own names meet are to be renamed, not moved", async () => {
  const empty = (name) => ({ type: "record", name, fields: [] });
  using project = new Project({ "a.avsc": [empty("a.Item"), empty("a.item")] });
  const run = (templates) =>
    render({ schemas: ["a.avsc"], generators: [{ path: "docs", templates }] }, {
      basePath: project.dir,
    });
  await rejects(run({}), /set "name" or "namespace" so that they differ/);
  const files = await run({ name: "{{ schema.name | replace('item', 'item_') }}" });
  ok(files.some(({ path }) => path.endsWith("a.item_.md")));
});
