import { Buffer } from "node:buffer";
import { existsSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import process from "node:process";
import generator from "../../generators/python/mod.ts";
import { definitionOf } from "../../lib/model/definition_of.ts";
import { fingerprint } from "../../lib/schema/canonical_form.ts";
import { schemaText } from "../../lib/schema/schema_text.ts";
import { encoder } from "../../lib/values/binary/encoder.ts";
import { conversionOf } from "../../lib/values/logical.ts";
import { PLAIN_RECORDS } from "../../lib/values/values.ts";
import { generate, loadModel } from "../../mod.ts";
import { ODD_FOR_PYTHON } from "../generators/python/odd_schemas.ts";
import { ODD } from "../generators/typescript/odd_schemas.ts";
import { deepEqual, equal, ok } from "../support/assert.ts";
import { ALL_AWKWARD } from "../support/awkward.ts";
import { CORPUS_IMPORT_PATHS, corpusFiles } from "../support/corpus.ts";
import { corpus, testWith } from "../support/needs.ts";
import { parse, print, REFUSALS, SPELLINGS } from "../support/plain_json_cases.ts";
import { mustRun, Project, ROOT } from "../support/project.ts";
import { python, pythonTool } from "../support/python.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { hasValue, randomValue } from "../support/random_value.ts";
import { record } from "../support/schemas.ts";
import { load } from "../support/typescript.ts";

const FIXTURES = join(ROOT, "tests/slow/fixtures/python");
const SHOP = join(ROOT, "examples/shop/schemas");
const AWKWARD = [...ALL_AWKWARD, ...ODD, ...ODD_FOR_PYTHON];

const randomSchemas = (length: number) =>
  Array.from({ length }, (_, seed) => randomSchema(new Random(seed), { namespace: `r${seed}` }));

/** Those that SOFA_PYTHONS lists, or else the oldest and the newest that pyenv has. */
function otherPythons() {
  if (process.env.SOFA_PYTHONS) return process.env.SOFA_PYTHONS.split(delimiter);
  const folder = join(homedir(), ".pyenv/versions");
  const minor = (name: string) => Number(/^3\.(\d+)\.\d+$/.exec(name)?.[1]);
  const names = (existsSync(folder) ? readdirSync(folder) : []).filter((name) => minor(name) >= 10)
    .sort((a, b) => minor(a) - minor(b));
  return [...new Set([...names.slice(0, 1), ...names.slice(-1)])]
    .map((name) => join(folder, name, "bin/python"));
}

const hex = (bytes) => Buffer.from(bytes).toString("hex");

/** Cases for fixtures/python/cases.py, whose answers come from TypeScript. */
class Cases {
  readonly project = new Project();
  readonly #random = new Random(1);
  readonly #lines: string[] = [];
  #packages = 0;

  /** Generates both languages, and gives each record with its TypeScript class. */
  async records(path: string, logicalTypes: boolean) {
    const id = `p${this.#packages++}`;
    const options = { logicalTypes };
    await generate({
      schemas: [path],
      importPaths: corpus ? [] : CORPUS_IMPORT_PATHS,
      generators: [{ use: generator, id, options }, {
        path: "typescript",
        id: `ts_${id}`,
        options,
      }],
    }, { basePath: this.project.dir, onWarning: () => {} });
    const { classes } = await load(this.project, `generated/ts_${id}/mod.ts`);
    const bySchema = new Map(classes.map((each) => [each.schema, each]));
    const model = await loadModel(path, { importPaths: corpus ? [] : CORPUS_IMPORT_PATHS });
    return model.entities.map(definitionOf).filter(({ kind }) => kind === "record").map((
      schema,
    ) => ({
      schema,
      Class: bySchema.get(schemaText(schema)),
      add: (check: string, rest) =>
        this.#lines.push(
          JSON.stringify({ check, package: `generated.${id}`, name: schema.fullname, ...rest }),
        ),
    }));
  }

  /** Without logical types every value of the bytes is one of Python, so damaged ones are tried. */
  async addValues(path: string, rounds: number, logicalTypes = true) {
    const random = this.#random;
    for (const { schema, Class, add } of await this.records(path, logicalTypes)) {
      const print64 = fingerprint(schema).toString(16).padStart(16, "0");
      add("schema", { schema: Class.schema, fingerprint: print64 });
      if (!hasValue(schema)) continue;
      const encode = encoder(schema, { records: PLAIN_RECORDS, conversionOf });
      const json = (bytes) => print(schema, Class.encode(Class.decode(bytes)));
      if (schema.fields.every((field) => field.default !== undefined)) {
        add("text", { text: "{}", json: print(schema, parse(schema, "{}")) });
      }
      for (let round = 0; round < rounds; round++) {
        const years = logicalTypes ? [1, 9999] : undefined;
        const value = randomValue(random, schema, { depth: 4, years });
        const bytes = Class.encode(Class.decode(encode(value)));
        // fastavro finds no type with no namespace from inside one.
        const fastavro = logicalTypes && !Class.schema.includes('"namespace":""');
        const typescript = JSON.stringify(Class.decode(bytes));
        add("value", { bytes: hex(bytes), json: json(bytes), typescript, fastavro });
        if (logicalTypes) continue;
        const damaged = [...bytes];
        const at = random.int(0, bytes.length);
        damaged.splice(at, random.pick([0, 1, 1, Infinity]), ...random.array(0, 2, oddByte));
        add("damaged", { bytes: hex(damaged), outcome: outcomeOf(json, Uint8Array.from(damaged)) });
      }
    }

    function oddByte() {
      return random.pick([0, 1, 2, 3, 4, 0x7e, 0x80, 0x81, 0xff]);
    }
  }

  /** Runs them all with one Python, and gives their number. */
  run(program = pythonTool("python")) {
    this.project.write({ "cases.jsonl": this.#lines.join("\n") });
    const env = { PYTHONPATH: this.project.dir };
    const command = [program, "-W", "error", join(FIXTURES, "cases.py")];
    equal(Number(mustRun(command, { cwd: this.project.dir, env })), this.#lines.length);
    return this.#lines.length;
  }

  [Symbol.dispose]() {
    this.project[Symbol.dispose]();
  }
}

function outcomeOf(json, bytes) {
  try {
    return json(bytes);
  } catch (error) {
    return `error: ${error.message}`;
  }
}

/** The path of TypeScript's error; `null` if JSON.parse refuses the fault first, or hides it. */
function refusedAt(Class, text: string) {
  try {
    Class.fromJSON(JSON.parse(text));
    return null;
  } catch (error) {
    return error.path ?? null;
  }
}

testWith([python], "Python agrees with TypeScript and fastavro on awkward schemas", async () => {
  using cases = new Cases();
  cases.project.write({ "awkward.avsc": AWKWARD, "random.avsc": randomSchemas(60) });
  await cases.addValues(cases.project.path("awkward.avsc"), 3);
  await cases.addValues(cases.project.path("random.avsc"), 8);
  await cases.addValues(cases.project.path("random.avsc"), 12, false);
  for (const program of [undefined, ...otherPythons()]) ok(cases.run(program) > 4000);
});

testWith([python, corpus], "Python agrees with TypeScript and fastavro on the corpus", async () => {
  using cases = new Cases();
  for (const { path } of corpusFiles()) await cases.addValues(path, 8);
  for (const program of [undefined, ...otherPythons().slice(0, 1)]) ok(cases.run(program) > 1000);
  mustRun([pythonTool("ruff"), "check", "--no-cache", "generated"], { cwd: cases.project.dir });
});

testWith([python], "Python reads and refuses the spellings of plain JSON", async () => {
  const all = [
    ...SPELLINGS.flatMap(([type, , ...texts]) => texts.map((text) => [type, text, texts[0]])),
    ...REFUSALS.map(([type, text]) => [type, text]),
  ];
  using cases = new Cases();
  // A type with a namespace of its own can be defined only once.
  const unique = (value, index) => JSON.stringify(value).replaceAll("shop.", `shop${index}.`);
  const schemas = all.map(([v], index) => unique(record(`c${index}.Holder`, { v }), index));
  cases.project.write({ "all.avsc": `[${schemas}]` });
  const records = await cases.records(cases.project.path("all.avsc"), false);
  for (const { schema, Class, add } of records) {
    if (schema.name !== "Holder") continue;
    const index = Number(schema.namespace.slice(1));
    const [, text, json] = JSON.parse(unique(all[index], index));
    const whole = `{"v":${text}}`;
    if (json) add("text", { text: whole, json: `{"v":${json}}` });
    else add("refusal", { text: whole, path: refusedAt(Class, whole) });
  }
  equal(cases.run(), all.length);
});

testWith([python], "the package is used, passes the checkers, and can be moved", async (t) => {
  using project = new Project({
    "all.avsc": [...AWKWARD, ...randomSchemas(15)],
    "use.py": readFileSync(join(FIXTURES, "use.py")),
  });
  const warnings = [];
  await generate({ schemas: ["all.avsc", SHOP], generators: [{ use: generator }] }, {
    basePath: project.dir,
    onWarning: ({ message }) => message.includes("is left out") && warnings.push(message),
  });
  deepEqual(warnings, []);
  const run = (...command: string[]) => mustRun(command, { cwd: project.dir });

  await t.step("as an application does", () => {
    run(pythonTool("python"), "use.py");
    for (const program of otherPythons()) run(program, "use.py", "Classes", "Errors");
  });
  await t.step("ruff", () => {
    for (const version of ["py310", "py314"]) {
      run(pythonTool("ruff"), "check", "--no-cache", "--target-version", version, "generated");
    }
  });
  await t.step("mypy", () => {
    const flags = ["--strict", "--python-version", "3.10", "--explicit-package-bases"];
    run(pythonTool("mypy"), ...flags, "--cache-dir", "/dev/null", "generated", "use.py");
  });
  await t.step("pyright", () => {
    const flags = ["--warnings", "--pythonversion", "3.10", "--pythonpath", pythonTool("python")];
    const env = { PYRIGHT_PYTHON_IGNORE_WARNINGS: "1" };
    mustRun([pythonTool("pyright"), ...flags, "generated", "use.py"], { cwd: project.dir, env });
  });
  await t.step("any module of a circle can be the first to load", () => {
    renameSync(project.path("generated/python"), project.path("moved"));
    for (const first of ["east", "west", "north", "north.far"]) {
      const script = `import moved.py.${first}; from moved.py import east, north, west
print(north.North(east=east.East(west=west.West()), far=east.East().far).to_bytes().hex())`;
      equal(run(pythonTool("python"), "-c", script), "020200000202\n");
    }
  });
});

testWith([python], "names that were read leniently, and a long chain, work too", async () => {
  const chain = Array.from(
    { length: 1500 },
    (_, n) => record(`R${n}`, { x: n ? `R${n - 1}` : "int" }),
  );
  using project = new Project({
    "lenient.avsc": record("my-team.1st.Order", { unitPrice: "int", unit_price: "int" }),
    "chain.avsc": chain,
  });
  const config = { schemas: ["."], lenient: true, generators: [{ use: generator }] };
  await generate(config, { basePath: project.dir, onWarning: () => {} });
  const script = `from generated.python.my_team._1st import Order
from generated.python import R1499, R999
print(Order(unit_price_=1, unit_price=2).to_json(), R1499.avro_schema().count("record"))
print(R999.from_bytes(b"\\x02").to_message()[10:])`;
  equal(
    mustRun([pythonTool("python"), "-c", script], { cwd: project.dir }),
    `{"unitPrice":1,"unit_price":2} 1500\nb'\\x02'\n`,
  );
});
