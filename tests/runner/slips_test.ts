import { javaType, render } from "@sofa/cli";
import { deepEqual, equal, match, rejects } from "../support/assert.ts";
import { Project } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const SCHEMAS = [
  { ...record("a.Kept", { part: record("Part") }), persist: true },
  record("a.Skipped"),
];

async function rendered(config) {
  using project = new Project({ "a.avsc": SCHEMAS });
  return await render({ schemas: "a.avsc", ...config }, { basePath: project.dir });
}

/** Expects an error whose message and hint fit `expected`. */
function refused(config, expected) {
  return rejects(rendered(config), ({ diagnostics }) => {
    match(diagnostics.map(({ message, hint }) => `${message}: ${hint}`).join("\n"), expected);
    return true;
  });
}

Deno.test("a condition for a role holds also where the record template renders it", async () => {
  const cases = [
    [{ root: "schema.props.persist" }, ["Kept", "Part"]],
    [{ child: false }, ["Kept", "Skipped"]],
    [{ root: true, record: "schema.name != 'Kept'" }, ["Part", "Skipped"]],
  ];
  for (const [conditions, names] of cases) {
    const files = await rendered({ generators: [{ path: "java", conditions }] });
    deepEqual(files.map(({ path }) => /(\w+)\.java/.exec(path)[1]), names);
  }
});

Deno.test("a slip in the shape of a config says what to write", async () => {
  await refused({ schema: [] }, /Did you mean "schemas"/);
  await refused({ postCall: "x" }, /belongs under "generators"/);
  await refused({ generators: ["java"] }, /Write { path: "java" }/);
  await refused({ generators: { path: "java" } }, /start each with "- "/);
  await refused({ generators: [{ path: "java", namespace: "x" }] }, /under "templates"/);
  await refused({ roots: "a.Part" }, /Write \["a.Part"\]/);
});

Deno.test("a template that returns the wrong thing is named", async () => {
  const cases = [
    [() => ["a", "b"], /"record" of "mine" must return.*join/],
    [() => ({ path: "a", content: "" }), /"record" of "mine" must return.*one file in/],
    [() => null, /"record" of "mine" must return/],
    [({ entity }) => `${javaType(entity.fields[0])}`, /javaType takes a type/],
  ];
  for (const [record, expected] of cases) {
    await refused({ generators: [{ id: "mine", use: { templates: { record } } }] }, expected);
  }
});

Deno.test("a word or a schema in place of a config is told from one", () => {
  using project = new Project({ "a.avsc": SCHEMAS });
  const cases = [["generate", 2, /run "sofa" alone/], ["a.avsc", 1, /is a schema, not a config/]];
  for (const [word, code, expected] of cases) {
    const { status, stderr } = project.sofa([word]);
    match(stderr, expected);
    equal(status, code);
  }
});
