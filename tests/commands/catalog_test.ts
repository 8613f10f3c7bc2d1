import { execFile } from "node:child_process";
import process from "node:process";
import { render } from "@sofa/cli";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import { deepEqual, doesNotMatch, equal, match } from "../support/assert.ts";
import { denoKv, FORCE } from "../support/bindings.ts";
import { program, testWith } from "../support/needs.ts";
import { Project, run, SOFA } from "../support/project.ts";
import { enumOf, record } from "../support/schemas.ts";
import { refusal, StandInRegistry } from "../support/stand_in_registry.ts";

const member = (fields = {}) => record("Member", { id: "long", home: record("Home"), ...fields });

function expecter(project: Project, runtime = "deno") {
  return (line: string, status: number, pattern: RegExp, input?) => {
    const command = [...SOFA[runtime], "catalog", ...line.split(" ")];
    const result = run(command, { cwd: project.dir, input });
    equal(result.status, status, result.output);
    match(result.output, pattern);
    doesNotMatch(result.output, /^\s+at /m);
    return result.stdout;
  };
}

for (const runtime of ["deno", "bun"]) {
  testWith([program("bun")], `on ${runtime}, a schema is added, evolved and used`, () => {
    using project = new Project({ "s/m.avsc": member(), "s/e.avsc": enumOf("Loose", "A") });
    const sofa = expecter(project, runtime);
    sofa("add s", 0, /^Loose: added as version 1\nMember: added as version 1\n$/);
    const json = '{"id":9007199254740993,"home":{}}';
    const hex = sofa("encode Member --hex", 0, /^c301[\da-f]+\n$/, `\ufeff${json}\r\n`);
    const piped = ["catalog encode Member 1", "catalog decode"]
      .map((line) => `${SOFA[runtime].map((word) => `'${word}'`).join(" ")} ${line}`).join(" | ");
    equal(run(["sh", "-c", piped], { cwd: project.dir, input: json }).output, `${json}\n`);

    project.write({ "s/m.avsc": member({ age: "int" }), "s/a.avsc": record("Added") });
    const before = project.snapshot("catalog");
    sofa("diff s", 1, /Added: new\n[^]*\+ Member.age: "int"\n {2}breaking: Member.age/);
    sofa("add --evolve s", 1, /s\/m.avsc:3:11[^]*Member.age[^]*--force/);
    deepEqual(project.snapshot("catalog"), before);
    sofa("add --evolve --force s", 0, /Member: added as version 2/);
    sofa("disable Member 1", 0, /version 1 is disabled/);
    sofa("decode --hex", 0, /9007199254740993/, hex);
    sofa("encode Member 1", 1, /version 1 is disabled/, json);
  });
}

Deno.test("wrong use and wrong input are told apart, with no stack trace", () => {
  using project = new Project({ "m.avsc": member() });
  const sofa = expecter(project);
  sofa("diff m.avsc", 1, /no catalog at catalog/);
  sofa("add m.avsc", 0, /added/);
  sofa("lsit", 2, /Did you mean "list"/);
  sofa("list --force", 2, /takes no --force/);
  sofa("show", 2, /Too few/);
  sofa("show Membre", 1, /Did you mean "Member"/);
  sofa("encode Member", 1, /Invalid Member at id/, '{"id":"1"}');
  sofa("encode Member", 1, /standard input:2:6/, '{\n"id" 1}');
  sofa("encode Member", 1, /one value at a time/, '{"id":1}\n{"id":2}');
  sofa("encode Member", 1, /the text is empty/, "\n");
  sofa("decode", 1, /no value in standard input/, "");
  sofa("decode", 1, /Add --hex/, "c301cb1ba2599f969b9318\n");
  sofa("decode", 1, /does not start with C3 01/, "text");
});

Deno.test("--plain takes and gives plain JSON, and without it a spelled decimal is warned of", () => {
  const amount = { type: "bytes", logicalType: "decimal", precision: 9, scale: 2 };
  const day = { type: "int", logicalType: "date" };
  using project = new Project({
    "p.avsc": record("Price", { amounts: { type: "map", values: ["null", amount] }, day }),
  });
  const sofa = expecter(project);
  sofa("add p.avsc", 0, /added/);
  const json = '{"day": "2026-01-31", "amounts": {"é": "1.5", "b": null}}';
  const hex = sofa("encode Price --hex --plain", 0, /^c301[\da-f]+\n$/, json);
  sofa(
    "decode --hex --plain",
    0,
    /^\{"amounts":\{"é":"1.50","b":null\},"day":"2026-01-31"\}\n$/,
    hex,
  );
  sofa("decode --hex", 0, /^\{"amounts".*"day":20484\}\n$/, hex);
  sofa("decode --hex --plain", 1, /Invalid Price: the value is followed by 1 byte/, `${hex}00`);
  sofa("encode Price --plain", 1, /at amounts\["é"\][^]*input:1:40/, json.replace("1.5", "1.555"));
  sofa("encode Price --plain", 1, /one value at a time/, json + json);

  const warning = /The decimal "1.5" at amounts\["a"\] means 32230.93[^]*--plain/;
  const slip = sofa("encode Price --hex", 0, warning, '{"amounts":{"a":{"bytes":"1.5"}},"day":1}');
  sofa("decode --hex", 0, warning, /c301[\da-f]+/.exec(slip)[0]);
});

Deno.test("diff passes once a version is disabled and the file is as it was before", async () => {
  using project = new Project({ "m.avsc": member({ age: "int" }) });
  const catalog = await openCatalog(project.path("catalog"));
  for (const age of ["int", "long"]) await catalog.addSchema(parseSchema(member({ age })), FORCE);
  expecter(project)("diff m.avsc", 1, /breaking change from version 2, back to version 1/);
  await catalog.disableSchema("Member", 2);
  expecter(project)("diff m.avsc", 0, /the same as version 1/);
});

Deno.test("a registry's credentials come from the environment, and are not shown", async () => {
  await using registry = new StandInRegistry();
  registry.intercept = ({ headers }) =>
    headers.get("authorization") === "Bearer right" ? undefined : refusal(401, "Unauthorized");
  using project = new Project({
    "m.avsc": member(),
    "sofa.yaml": {
      schemas: [registry.url.replace("//", "//u:s3cret@")],
      generators: [{ path: "java" }],
    },
  });
  const sofa = (token, ...args) =>
    new Promise((resolve) => {
      const [command, ...start] = SOFA.deno;
      const options = { cwd: project.dir, env: { ...process.env, SOFA_REGISTRY_TOKEN: token } };
      execFile(command, [...start, ...args], options, (_, out, error) => resolve(out + error));
    });
  const flags = ["--catalog", registry.url, "--subject", "members-value"];
  match(await sofa("right", "catalog", "add", "m.avsc", ...flags), /added as version 1/);
  equal(registry.versions[0].subject, "members-value");
  match(await sofa("right", "sofa.yaml"), /2 files/);
  const refused = await sofa("", "sofa.yaml");
  match(refused, /401/);
  doesNotMatch(refused, /s3cret/);
});

for (const [prefix, needs] of [["", []], ["kv:", [denoKv]]]) {
  testWith(needs, `code is generated from the newest enabled versions in ${prefix}c`, async () => {
    using project = new Project({ "team.avsc": record("Team", { lead: "Member" }) });
    using catalog = await openCatalog(prefix + project.path("c"));
    for (const fields of [{}, { second: "int" }, { third: "int" }]) {
      await catalog.addSchema(parseSchema(member(fields)), FORCE);
    }
    await catalog.disableSchema("Member", 3);
    const config = { schemas: [`${prefix}c`, "team.avsc"], generators: [{ path: "java" }] };
    const files = await render(config, { basePath: project.dir });
    equal(files.length, 3);
    match(files.find(({ path }) => path.endsWith("Member.java")).content, /getSecond/);
  });
}
