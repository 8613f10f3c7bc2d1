import { readFileSync } from "node:fs";
import { join } from "node:path";
import { render } from "@sofa/cli";
import { configSchema } from "../../scripts/config_schema.ts";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { program, testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const FILES = {
  "a.avsc": record("a.A", { b: "int" }),
  "gen/record.ts": "export default ({ name, values }) => `${name} ${values.version}`;",
};

Deno.test("a JSON config may have comments, and keeps 1.10 as typed", async () => {
  const text = `\ufeff{ // ours\r\n "$schema": "x", "schemas": ["a.avsc",],
    "values": { "version": 1.10 }, "generators": [{ "path": "gen" }] }`;
  using project = new Project({ ...FILES, "sofa.JSON": text });
  equal((await render(project.path("sofa.JSON")))[0].content, "A 1.10\n");
});

testWith([program("bun")], "a TypeScript config imports built-ins on both runtimes", () => {
  for (const runtime of ["deno", "bun"]) {
    using project = new Project({
      ...FILES,
      "sofa.ts": `import { defineConfig } from "@sofa/cli";
        import java from "@sofa/cli/generators/java";
        export default defineConfig({
          schemas: ["a.avsc"],
          generators: [{ use: java, templates: { name: ({ schema }) => schema.name + "Dto" } }],
        });`,
    });
    const { status, output } = project.sofa(["sofa.ts"], runtime);
    equal(status, 0, output);
    deepEqual(project.list("generated"), ["generated/java/a/ADto.java"]);
  }
});

for (
  const [name, text, expected] of [
    ["c.json", '{\n "schemas" 1 }', /expected a colon\n.*c.json:2:12/],
    ["c.json", '{"schemas": "a.avsc",\n "generators": [{}, {"pth": 1}]}', /"pth".*\n.*json:2:22/],
    ["c.json", '{"schemas": ["a.avsc",\n  "b.avsc"]}', /"b.avsc"\n.*c.json:2:3/],
    ["c.json", '{"schemas": 1,\n "schemas": 2}', /twice\n.*c.json:2:/],
    ["c.ts", "export const config = {};", /does not export a config/],
    ["c.ts", "\nthrow new Error('no way');", /no way\n.*c.ts:2:/],
    [
      "c.ts",
      "const other = { roots: 1 };\nexport default {\n  // roots: ],\n  schemas: `a.avsc`, roots: 2 };",
      /"roots" must be a list.*\n.*c.ts:4:29/,
    ],
    [
      "c.ts",
      "const config: object = { schemas: 'a.avsc', generators: [\n" +
      "{ path: 'gen', templates: { folder: (s) => [s, 1].join(), name: '{{nme}}' } }] };\n" +
      "export default config;",
      /"nme"\n.*c.ts:2:68/,
    ],
    [
      "c.ts",
      "export default { schemas: 'a.avsc',\n generators: [...[{ path: 'x/y' }], { path: 'gen' }] };",
      /"x\/y"\n.*c.ts:2:14/,
    ],
    [
      "c.yaml",
      "schemas: a.avsc\ngenerators: [{ path: old }]",
      /Pebble[^]*docs\/guides\/from-limitium-sofa.md/,
    ],
  ]
) {
  Deno.test(`${name} is refused with ${expected}`, async () => {
    using project = new Project({ ...FILES, "old/root.peb": "{{name}}", [name]: text });
    await rejects(render(project.path(name)), expected);
  });
}

testWith([program("bun")], "Bun takes a package's generator from node_modules", () => {
  const generator = (text) => `export default { templates: { record: () => "${text}" } };`;
  using project = new Project({
    ...FILES,
    "sofa.yaml": `schemas: a.avsc
generators: [{ path: "npm:@acme/one@^1/kotlin" }, { path: "jsr:@acme/two@1.2" }]`,
    "node_modules/@acme/one/package.json": { type: "module", exports: { "./kotlin": "./k.js" } },
    "node_modules/@acme/one/k.js": generator("one"),
  });
  match(project.sofa([], "bun").stderr, /not installed\n.*sofa.yaml:2:[^]*jsr add @acme\/two@1.2/);
  project.write({ "node_modules/@jsr/acme__two/index.js": generator("two") });
  equal(project.sofa([], "bun").stderr, "");
  deepEqual(project.snapshot("generated"), {
    "generated/kotlin/A.txt": "one\n",
    "generated/two/A.txt": "two\n",
  });
});

Deno.test("sofa.schema.json is what `deno task schema` writes", async () => {
  const shipped = JSON.parse(readFileSync(join(ROOT, "sofa.schema.json"), "utf8"));
  const current = JSON.parse(JSON.stringify(await configSchema()));
  for (const { properties } of [shipped, current]) {
    const { allOf, properties: keys } = properties.generators.items;
    ok(allOf.some((each) => each.then.properties.options.properties.shape));
    for (const key of [...Object.values(properties), ...Object.values(keys)]) ok(key.description);
  }
  deepEqual(shipped, current);
});
