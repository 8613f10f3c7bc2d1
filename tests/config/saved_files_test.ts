import { Buffer } from "node:buffer";
import { parseYaml } from "../../lib/config/parse_yaml.ts";
import { render } from "../../mod.ts";
import { deepEqual, equal, match, rejects, throws } from "../support/assert.ts";
import { Project } from "../support/project.ts";

const parse = (text) => parseYaml({ path: "sofa.yaml", text }).data;

const FILES = {
  "mes schémas/a.avdl": 'import idl "b.avdl"; record A { B b; }',
  "shared/avro/b.avdl": "fixed B(1);",
  "tools/filters.ts": "export const twice = (text) => text + text;",
  "tools/notes/root.ts": "export default ({ values }) => values.note;",
};

const CONFIG = String.raw`schemas: .\mes schémas
importPaths: [shared\avro]
plugins: [.\tools\filters.ts]
values:
  version: 1.10
  note: "é {{ version | twice }}"
generators:
  - path: tools\notes
    templates: { folder: out\notes, filename: "{{name}}.txt" }
`;

Deno.test("a config reads the same however Windows saved it", async () => {
  const crlf = CONFIG.replaceAll("\n", "\r\n");
  const saved = [
    `\ufeff${crlf}`,
    Buffer.from(`\ufeff${crlf}`, "utf16le"),
    Buffer.from(crlf, "latin1"),
  ];
  for (const content of saved) {
    using project = new Project({ ...FILES, "SOFA.YAML": content });
    const files = await render(project.path("SOFA.YAML"), { onWarning() {} });
    deepEqual(files.map(({ path, content }) => [path, content]), [[
      "out/notes/A.txt",
      "é 1.101.10\n",
    ]]);
  }
});

Deno.test("a backslash that double quotes turned into an escape is named as the cause", async () => {
  for (const line of ['schemas: "a\\tools"', 'schemas: [a]\nplugins: ["a\\new.ts"]']) {
    using project = new Project({ "sofa.yaml": line });
    await rejects(render(project.path("sofa.yaml")), /a backslash in double quotes escapes/);
  }
});

Deno.test("YAML keeps numbers as typed, merges anchors, and may end with ---", () => {
  deepEqual(parse("a: &x { b: 1.10, c: 007, d: 3 }\ne: { <<: *x, d: 1e3 }\n---\n").e, {
    b: "1.10",
    c: "007",
    d: "1e3",
  });
  equal(JSON.stringify(parse("[".repeat(256) + "]".repeat(256))).length, 512);
});

Deno.test("YAML that would be read otherwise than it is meant is refused", () => {
  for (
    const [text, cause] of [
      ["root: !schema.props.draft", /write "not"/],
      ["name: “com.acme”", /straight double quotes/],
      ["values:\n\u00a0\u00a0a: 1", /U\+00A0/],
      ["a: 1\nb:\u00a02\nc: 3", /U\+00A0/],
      ["name: {{name}}", /in quotes/],
      ["schemas:\n  - *.avsc", /in quotes/],
      ["a: 1\na: 2", /"a" is given twice/],
      ["a: &x [*x]", /contains itself/],
      ["a: 1\n---\nb: 2", /second document/],
      ["[".repeat(1e6), /limit of 256 levels/],
      ["- ".repeat(1e5), /limit of 256 levels/],
    ]
  ) {
    throws(() => parse(text), (error) => {
      match(error.message, cause);
      return error.diagnostics[0].positions.length === 1;
    });
  }
});
