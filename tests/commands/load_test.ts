import { DatabaseSync } from "node:sqlite";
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
  match(project.sofa(["dump", ...DATABASE, "--out", "a.db"]).stderr, /replace the SQLite database/);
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
      ["dump --config sofa.yaml --no-config", /not both/],
      ["dump sofa.yaml", /as --config sofa.yaml/],
      ["migrate --config sofa.yaml", /a config needs no flag/],
      ["dump Order sqlite:a.db", /URL as --database/],
    ] as const
  ) {
    const { status, stderr } = project.sofa(args.split(" "));
    equal(status, 2);
    match(stderr, words);
  }
});

Deno.test("beside a config that makes no tables, load points to --no-config, which works", () => {
  const line = '{"code":"a"}\n';
  using project = new Project({
    "sofa.yaml": "schemas: [part.avsc]\ngenerators: [{ path: python }]",
    "part.avsc": record("Part", { code: "string" }),
    "a.json": line,
    "empty.db": "",
  });
  const sofa = (words: string) => project.sofa(words.split(" "));
  equal(sofa("cat a.json --schema part.avsc --out a.avro").status, 0);
  for (const rest of ["a.db", "empty.db", "a.db --key code"]) {
    match(sofa(`load a.avro --database sqlite:${rest}`).stderr, /add --no-config/);
  }
  equal(sofa("load a.avro --database sqlite:a.db --key code --no-config").status, 0);
  equal(sofa("dump --database sqlite:a.db --no-config").stdout, line);
});

/** A project whose database was loaded with no config and then adopted, and a swap that it lacks. */
function beforeSwap(tool = "") {
  const pair = (b: object, a: object) => ({
    type: "record",
    name: "Pair",
    fields: [{ name: "id", type: "int" }, { type: "string", ...b }, { type: "string", ...a }],
  });
  const project = new Project({
    "old.avsc": pair({ name: "a" }, { name: "b" }),
    "pair.avsc": pair({ name: "a" }, { name: "b" }),
    "one.json": '{"id":1,"a":"first","b":"second"}',
    "c.yaml":
      `schemas: [pair.avsc]\ngenerators: [{ path: sql, options: { dialect: sqlite${tool} } }]`,
  });
  const sofa = (line: string) => project.sofa([...line.split(" "), ...DATABASE]);
  equal(sofa("load one.json --schema old.avsc").status, 0);
  equal(project.sofa(["c.yaml"]).status, 0);
  equal(sofa("migrate c.yaml --baseline").status, 0);
  project.write({
    "pair.avsc": pair({ name: "b", aliases: ["a"] }, { name: "a", aliases: ["b"] }),
  });
  return { project, sofa };
}

Deno.test("load and dump refuse tables that fit, but are on the other side of a migration", () => {
  const { project: made, sofa } = beforeSwap();
  using project = made;
  match(sofa("load one.json --no-key --rebuild").stderr, /since migrations manage them/);
  match(sofa("dump --config c.yaml").stderr, /lacks the migration 0002_[^]*Run "sofa", and apply/);
  equal(project.sofa(["c.yaml"]).status, 0);
  match(sofa("load one.json --config c.yaml").stderr, /lacks the migration 0002_.* of "pair"/);

  equal(sofa("migrate c.yaml").status, 0);
  equal(sofa("dump --config c.yaml").stdout, '{"id":1,"b":"first","a":"second"}\n');
  for (const line of ["dump", "load one.json --schema old.avsc"]) {
    match(sofa(line).stderr, /keeps is older than the migration 0002_/);
  }
});

Deno.test("dump also reads Flyway's names and its history, and warns of a database that is ahead", () => {
  const { project: made, sofa } = beforeSwap(", tool: flyway");
  using project = made;
  match(sofa("dump --config c.yaml").stderr, /lacks the migration 0002_/);
  const db = new DatabaseSync(`${project.dir}/a.db`);
  db.exec(`CREATE TABLE flyway_schema_history AS
    SELECT name || '.sql' AS script, 1 AS success FROM sofa__migrations;
    INSERT INTO flyway_schema_history VALUES ('V0002__alter_pair_abcdef.sql', 1);
    DROP TABLE sofa__migrations`);
  db.close();
  match(sofa("dump --config c.yaml").stderr, /has the migration V0002__alter_pair_abcdef[^]*lacks/);
  project.write({ "c.yaml": `${project.read("c.yaml")}\nprops: { Pair.a: { sql.unique: true } }` });
  match(sofa("dump --config c.yaml").stderr, /need a migration that cannot be written yet/);
});

Deno.test("for a time in another unit, load advises what works, and not --allow-loss", () => {
  const event = (unit: string) =>
    record("Event", { at: { type: "long", logicalType: `timestamp-${unit}` } });
  using project = new Project({
    "ms.avsc": event("millis"),
    "us.avsc": event("micros"),
    "a.json": '{"at":"2026-01-31T09:30:00Z"}',
  });
  equal(project.sofa(["load", "a.json", "--schema", "ms.avsc", ...DATABASE]).status, 0);
  const { stderr } = project.sofa(["load", "a.json", "--schema", "us.avsc", ...DATABASE]);
  match(stderr, /cannot be read as timestamp-millis\n {2}To convert such values, load the JSON/);
});
