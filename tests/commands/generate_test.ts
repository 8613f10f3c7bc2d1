import { join } from "node:path";
import { deepEqual, doesNotMatch, equal, match } from "../support/assert.ts";
import { program, testWith } from "../support/needs.ts";
import { Project, ROOT, run, SOFA } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const PROJECT = {
  "config.yaml": `schemas: [schemas, "more/*.json"]
values:
  version: 1.10
generators:
  - path: gen
`,
  "schemas/deep/a.avsc": record("a.A", { b: "B" }),
  "more/b.json": record("a.B", { count: ["null", "int"] }),
  "gen/record.ts": `import { code, javaType, type Template } from "@sofa/cli";

const record: Template<"record"> = ({ entity, name, values }) => code\`
  class \${name} { // \${String(values.version)}
    \${entity.fields.map((field) => \`\${javaType(field.type)} \${field.name};\`)}
  }
\`;
export default record;
`,
};

testWith([program("bun")], "a local generator gives the same bytes however SOFA starts", () => {
  for (const command of [SOFA.deno, SOFA.bun, SOFA.deno.with(-1, join(ROOT, "mod.ts"))]) {
    using project = new Project(PROJECT);
    const { status, output } = run([...command, "config.yaml"], {
      cwd: project.dir,
      env: { NO_COLOR: "" },
    });
    equal(status, 0, output);
    match(output, /^gen \(gen\): 2 files in generated\/gen/);
    deepEqual(project.snapshot("generated"), {
      "generated/gen/A.txt": "class A { // 1.10\n  B b;\n}\n",
      "generated/gen/B.txt": "class B { // 1.10\n  Integer count;\n}\n",
    });
  }
});

const config = (rest) => ({ "config.yaml": `schemas: [schemas, more/b.json]\n${rest}\n` });
const SLIPS = [
  [{ "more/b.json": '{\n  "type" "record"}' }, /expected a colon\n {2}more\/b.json:2:10/],
  [config("generators: [\n"), /Invalid YAML.*\n {2}config.yaml:\d/],
  [config("generator: []"), /Unknown key "generator"\n {2}config.yaml:2:1[^]*"generators"\?/],
  [config("values:\n  a: {{b}}"), /config.yaml:3:[^]*in quotes/],
  [config("roots: [A]"), /no record "A"[^]*"a.A"\?/],
  [config("generators: [{ path: nowhere }]"), /Cannot find the generator "nowhere"/],
  [config("generators: [{ path: gen }, { path: gen }]"), /Two generators have the id/],
  [
    {
      ...config("generators:\n  - path: gen\n    templates: { name: '{{shema.name}}' }"),
      "more/b.json": record("a.B", { c: "Strng" }),
    },
    /Cannot find type "Strng"[^]*Unknown name "shema"\n {2}config.yaml:4:27/,
  ],
  [
    { "gen/child.ts": "type A = 1;\nexport default () => {\n  throw new Error('no way');\n};" },
    /"child" of "gen" failed for a.B: no way\n {2}gen\/child.ts:3:/,
  ],
  [{ "gen/child.ts": "\nexport default () => {;;)" }, /Cannot load gen\/child.ts.*\n.*child.ts:2:/],
  [{ "gen/child.ts": "export const child = () => '';" }, /does not export a template/],
];

for (const runtime of ["deno", "bun"]) {
  testWith([program(runtime)], `on ${runtime}, bad input is a placed error and no file`, () => {
    for (const [files, expected] of runtime === "deno" ? SLIPS : SLIPS.slice(-3)) {
      using project = new Project({ ...PROJECT, ...files });
      const before = project.list();
      const { status, stderr } = project.sofa(["config.yaml"], runtime);
      match(stderr, expected);
      doesNotMatch(stderr, /^\s+at /m);
      equal(status, 1);
      deepEqual(project.list(), before);
    }
  });
}

Deno.test("help and version succeed, and wrong usage exits with 2", () => {
  using project = new Project();
  match(project.sofa(["--help"]).stdout, /Usage:/);
  match(project.sofa(["--version"]).stdout, /^sofa \d+\.\d+\.\d+\n$/);
  const { status, stderr } = project.sofa(["--versoin"]);
  equal(status, 2);
  match(stderr, /Did you mean --version\?/);
});
