import { cpSync } from "node:fs";
import { join } from "node:path";
import { render } from "@sofa/cli";
import { deepEqual, equal, rejects } from "../support/assert.ts";
import { compileJava, jdk } from "../support/java.ts";
import { testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";

const SCHEMA = {
  type: "record",
  name: "a.OrderLine",
  fields: [
    { name: "unitPrice", type: "double", doc: "Net.", plural: "prices" },
    { name: "tags", type: { type: "array", items: "string" }, default: [] },
    { name: "state", type: { type: "enum", name: "State", symbols: ["NEW", "PAID"] } },
  ],
};

async function rendered(files, entry = "", top = "") {
  using project = new Project({
    "a.avsc": SCHEMA,
    "sofa.yaml": `schemas: a.avsc\n${top}\ngenerators:\n  - path: gen\n    ${entry}\n`,
    ...files,
  });
  return (await render(project.path("sofa.yaml"))).map(({ content }) => content.trimEnd());
}

for (
  const [template, expected] of [
    ["<namespace> <name.toSnakeCase> <name.plural.upper>", "a order_line ORDERLINES"],
    ["<entity.fields|<type.javaType>|, >", "double, java.util.List<String>, State"],
    ["<entity.fields|<doc.exists|<doc.javadoc>|->>", "/** Net. */--"],
    ["<entity.fields|<default.exists|y|n><props.plural.exists|Y|N>>", "nYyNnN"],
    ["<entity.dependencies.enums|<name>>", "State"],
    ["<values.who.shout>", "me!"],
  ]
) {
  Deno.test(`a .sout file renders ${template}`, async () => {
    const files = { "gen/root.sout": template, "p.ts": "export const shout = (t) => `${t}!`;" };
    deepEqual(await rendered(files, "", "plugins: [p.ts]\nvalues: { who: me }"), [expected]);
  });
}

Deno.test("every kind may be a .sout file, beside .ts files", async () => {
  const files = {
    "gen/enum.sout": "<symbols|<>|/>",
    "gen/schema.sout": "<entities|<name>|,>",
    "gen/root.ts": "export default ({ name }) => name;",
  };
  deepEqual(await rendered({ ...files, "gen/schema.sout": "" }, "conditions: { schema: false }"), [
    "OrderLine",
    "NEW/PAID",
  ]);
  const only = { "gen/schema.sout": files["gen/schema.sout"] };
  deepEqual(await rendered(only, "templates: { filename: all.txt }"), ["OrderLine,State"]);
});

Deno.test("a .sout file reads the same however it was saved", async () => {
  const text = "\ufeffé\r\n«name»\r\n";
  const entry = 'options: { delimiters: { open: "«", close: "»" } }';
  for (const saved of [text, Buffer.from(text, "utf16le")]) {
    deepEqual(await rendered({ "gen/root.sout": saved }, entry), ["é\nOrderLine"]);
  }
});

Deno.test("delimiters work beside a generator's own options, which may give their default", async () => {
  const withOptions = (keys) => ({
    "gen/root.sout": "L<{options.size}>",
    "gen/mod.ts": `import { z } from "@sofa/cli";
      export default { options: z.strictObject({ size: z.number().default(1), ${keys} }) };`,
  });
  const entry = 'options: { size: 2, delimiters: { open: "{", close: "}" } }';
  deepEqual(await rendered(withOptions(""), entry), ["L<2>"]);
  const own = 'delimiters: z.any().default({ open: "{", close: "}" })';
  deepEqual(await rendered(withOptions(own)), ["L<1>"]);
});

for (
  const [files, entry, expected] of [
    [{ "gen/root.sout": "a\r\n b<name" }, "", /root.sout:2:3[^]*delimiters/],
    [{ "gen/root.sout": "\n<entity.nmae>" }, "", /"nmae".*a.OrderLine.*\n.*root.sout:2:1/],
    [{ "gen/root.sout": "<entity.fields|<doc>>" }, "", /root.sout:1:16[^]*\.exists/],
    [{ "gen/root.sout": "", "gen/root.ts": "" }, "", /two templates for "root"/],
    [{ "gen/root.sout": "" }, "options: { delimiters: { opne: a } }", /yaml:5:[^]*"open"\?/],
    [{ "gen/root.sout": "" }, 'options: { delimiters: { open: "{{" } }', /one character.*\n.*:5:/],
  ]
) {
  Deno.test(`a .sout generator is refused with ${expected}`, () =>
    rejects(rendered(files, entry), expected));
}

testWith([jdk], "the example writes Java that compiles", () => {
  using project = new Project();
  const filter = (path) => !/[\\/](generated|\.sofa)$/.test(path);
  cpSync(join(ROOT, "examples/sout"), project.dir, { recursive: true, filter });
  equal(project.sofa().status, 0);
  equal(project.read("generated/library/Book.java").match(/private /g).length, 5);
  compileJava(project);
});
