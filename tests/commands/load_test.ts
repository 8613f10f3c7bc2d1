import { deepEqual, equal, match } from "../support/assert.ts";
import { Project, run, SOFA } from "../support/project.ts";
import { record } from "../support/schemas.ts";

const DATABASE = ["--database", "sqlite:a.db"];

Deno.test("load says that records with no key are added again, and dump keeps their order", () => {
  using project = new Project({ "line.avsc": record("Line", { text: "string" }) });
  const input = '{"text":"b"}\n{"text":"a"}\n';
  const { stdout } = run([...SOFA.deno, "load", "--schema", "line.avsc", ...DATABASE], {
    cwd: project.dir,
    input,
  });
  match(stdout, /^Line: 2 messages\n {2}line {2}2 rows, in a new table\nIt has no key, .* again/);
  equal(project.sofa(["dump", ...DATABASE]).stdout, input);
});

Deno.test("a first load that fails leaves no database file", () => {
  using project = new Project({ "line.avsc": record("Line", { text: "string" }), "a.json": "{}" });
  const { status, stderr } = project.sofa(["load", "a.json", "--schema", "line.avsc", ...DATABASE]);
  equal(status, 1);
  match(stderr, /^error: Cannot read record 1 of a.json \(line 1\): text/);
  deepEqual(project.list(), ["a.json", "line.avsc"]);
});

Deno.test("load and dump refuse flags that contradict each other", () => {
  using project = new Project({ "sofa.yaml": "schemas: []" });
  for (
    const [args, words] of [
      ["load a.avro --key id", /--key is for a load with no config[^]*"primary"/],
      ["load a.avro --key id --no-key", /not both/],
      ["dump Order sqlite:a.db", /URL as --database/],
    ] as const
  ) {
    const { status, stderr } = project.sofa(args.split(" "));
    equal(status, 2);
    match(stderr, words);
  }
});
