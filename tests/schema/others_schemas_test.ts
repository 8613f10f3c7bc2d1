// Schemas that the user cannot edit.

import { loadModel, render, schemaJson, tables } from "@sofa/cli";
import { parseSchema } from "@sofa/cli/bindings";
import { join } from "node:path";
import { parseSources } from "../../lib/bindings/schema.ts";
import { misspeltDecimalIn } from "../../lib/schema/doubtful_defaults.ts";
import { deepEqual, equal, match, ok, throws } from "../support/assert.ts";
import { Project } from "../support/project.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const textOf = ({ message, hint }) => `${message}\n${hint}`;
const withField = (field) => ({ type: "record", name: "R", fields: [{ name: "f", ...field }] });
const decimal = { type: "bytes", logicalType: "decimal", precision: 9, scale: 2 };

/** Runs a config on some files, and gives the model that its generator saw, or the errors. */
async function run(files, config = {}) {
  using project = new Project(files);
  const warnings = [];
  let model;
  const use = { name: "probe", templates: { schema: (context) => (model = context.model, []) } };
  const errors = await render({ schemas: ["."], generators: [{ use }], ...config }, {
    basePath: project.dir,
    onWarning: (warning) => warnings.push(textOf(warning)),
  }).then(() => [], (error) => error.diagnostics.filter(({ severity }) => severity === "error"));
  return { model, warnings, errors: errors.map(textOf), diagnostics: errors };
}

const SHOP = {
  "a.avsc": record("shop.Order", { n: "long", email: "string", state: enumOf("State", "A", "B") }, {
    table: "own",
  }),
};

Deno.test("props reach the model, and of them only aliases reach the schema's text", async () => {
  const { model, warnings } = await run(SHOP, {
    props: {
      "shop.Order": { table: "orders", aliases: ["Sale", "old.Sale"] },
      "shop.Order.n": { primary: true, aliases: ["number"] },
      "shop.Order.email": null,
      "shop.State": { symbol_aliases: ["a", "b"] },
    },
  });
  deepEqual(warnings, []);
  deepEqual(tables(model).map(({ name, key }) => [name, key[0].name]), [["orders", "n"]]);
  deepEqual(model.get("shop.State").displayNames, ["a", "b"]);
  const json = JSON.parse(schemaJson(model.get("shop.Order")));
  deepEqual([json.table, json.aliases], ["own", ["shop.Sale", "old.Sale"]]);
  deepEqual(json.fields[0], { name: "n", type: "long", aliases: ["number"] });
  equal(parseSchema(json).getFingerprint(), parseSchema(SHOP["a.avsc"]).getFingerprint());
});

Deno.test("wrong props are reported together, each with a way on", async () => {
  const cases = {
    "shop.Ordr": [{}, /Did you mean "shop.Order"/],
    "Order": [{}, /Did you mean "shop.Order"/],
    "Order.email": [{}, /Did you mean "shop.Order.email"/],
    "shop.Order.emial": [{}, /Did you mean "shop.Order.email"/],
    "shop.Order.other": [{}, /Use one of: n, email, state/],
    "shop.State.A": [{}, /has no fields/],
    "nothing": [{}, /full name/],
    "shop.Order": [{ aliases: "Sale" }, /aliases: \[Sale\]/],
    "shop.Order.n": [{ default: 1 }, /cannot set "default"/],
    "shop.State": [{ symbol_aliases: ["a"] }, /list of 2 texts/],
  };
  const props = Object.fromEntries(Object.entries(cases).map(([key, [entry]]) => [key, entry]));
  const { errors } = await run(SHOP, { props });
  Object.values(cases).forEach(([, expected], index) => match(errors[index], expected));
  const { warnings } = await run(SHOP, { props: { "shop.Order": { tabel: "x", mine: 1 } } });
  deepEqual(warnings, ['No built-in reads the property "tabel"\nDid you mean "table"?']);
});

Deno.test("an entry with ! leaves files out, wherever it stands", async () => {
  const files = {
    "s/a.avsc": record("A"),
    "s/drafts/b.avsc": "broken",
    "s/drafts/deep/c.avsc": "broken",
  };
  for (
    const out of [
      "s/drafts",
      "./s/drafts/",
      "s/drafts/**",
      "**/drafts",
      "**/{b,c}.avsc",
      "s\\drafts",
    ]
  ) {
    for (const schemas of [["s", `!${out}`], [`!${out}`, "s/**/*.avsc"]]) {
      const { model, errors, warnings } = await run(files, { schemas });
      deepEqual([errors, warnings, model.entities.length], [[], [], 1], out);
    }
  }
  const slip = await run(files, { schemas: ["s/a.avsc", "!s/draft"] });
  match(slip.warnings[0], /leaves no schema file out\nDid you mean "!s\/drafts"/);
  for (const schemas of [["s", "!s"], ["!s/drafts"]]) {
    equal((await run(files, { schemas })).errors.length, 1);
  }
});

Deno.test("definitions that differ in nothing that matters are one, in any order", async () => {
  const key = (rest) => record("Key", { code: "string" }, rest);
  const all = [key({ owner: "sales" }), key({ owner: "billing" }), key({})];
  for (const [a, b, c] of [all, all.toReversed()]) {
    const { model, warnings } = await run({
      "a.avsc": [a, enumOf("E", "X")],
      "b.avsc": record("Event", { key: b, e: { ...enumOf("E", "X"), doc: "Doc" } }),
      "c.avsc": c,
    });
    equal(model.get("Key").schema.props.owner, "billing");
    equal(warnings.length, 1);
    match(
      warnings[0],
      /E: only their docs differ[^]*Key: they first differ at the property "owner"/,
    );
  }
});

Deno.test("definitions that conflict name their files, their difference, and ways on", async () => {
  const rows = Array.from("abcdefgh", (name) => [`${name}.avsc`, record("Row", { [name]: "int" })]);
  const files = {
    ...Object.fromEntries(rows),
    "x.avsc": record("T", {}, { table: "x", owner: "a" }),
    "y.avsc": record("T", {}, { table: "y", owner: "b" }),
  };
  const { errors: [row, table], diagnostics } = await run(files);
  const named = row + diagnostics[0].positions.map(({ file }) => file);
  for (const [file] of rows) ok(named.includes(`/${file}`), file);
  match(row, /defined 8 times[^]*the field "a", in its name: "a" and "b"[^]*two configs/);
  match(table, /the property "table": "x" and "y"[^]*add "!y.avsc" to "schemas"/);
  deepEqual((await run(files, { schemas: [".", "!y.avsc", "![b-h].avsc"] })).errors, []);
});

Deno.test("what older versions accept is refused with a mention of lenient, or read", async () => {
  const cases = [
    record("shop.order-service.R"),
    record("R", {}, { namespace: "1st..x y" }),
    '@namespace("a-b") protocol P { record R {} record S {} }',
    record("shop.string"),
    record("R", {}, { doc: ["a", "b"] }),
    withField({ type: "string", default: null }),
    withField({ type: array("int"), default: "[]" }),
    withField({ type: "double", default: "1.5" }),
    { ...enumOf("E", "A"), default: "B" },
    { ...enumOf("E", "A"), symbol_aliases: ["a", "b"] },
  ];
  for (const schema of cases) {
    const strict = await run({ "a.avsc": schema });
    equal(strict.errors.length, 1);
    match(strict.errors[0], /lenient: true/);
    const { errors, warnings } = await run({ "a.avsc": schema }, { lenient: true });
    deepEqual([errors, warnings.length], [[], 1]);
  }
  match((await run({ "a.avsc": cases[5] })).errors[0], /\nRemove the default/);
  const unsafe = await run({ "a.avsc": record("a*/b.R") }, { lenient: true });
  match(unsafe.errors[0], /not a valid namespace/);
});

Deno.test("loadModel is lenient on request: an invalid default is none", async () => {
  const inner = { ...withField({ type: "int", default: null }), name: "Inner" };
  const fields = [
    { name: "leans", type: inner, default: {} },
    { name: "rate", type: "float", default: "1.5" },
  ];
  using project = new Project({ "a.avsc": { type: "record", name: "R", fields } });
  const warnings = [];
  const model = await loadModel(join(project.dir, "a.avsc"), {
    lenient: true,
    props: { "R.rate": { column: "r" } },
    onWarning: (warning) => warnings.push(warning),
  });
  const [leans, rate] = model.get("R").fields;
  deepEqual([leans.default, rate.default, rate.props.column], [undefined, 1.5, "r"]);
  equal(warnings.length, 3);
  equal(parseSchema(schemaJson(model.get("R"))).getFullName(), "R");
});

Deno.test("only a writer's schema may have any names", () => {
  const text = JSON.stringify(record("my-topic", { "a b": enumOf("E", "1-x") }));
  const { schemas } = parseSources([{ path: "writer", text }], { lenient: "writer" });
  equal(schemas[0].getFields()[0].name, "a b");
  throws(() => parseSchema(text, { lenient: true }), /not a valid name/);
});

Deno.test("defaults that are surely not meant show their right spelling", async () => {
  const fixed = { ...decimal, type: "fixed", name: "F", size: 4 };
  const cases = [
    [decimal, "0.00", /means 8083333\.60[^]*For 0\.00, write "\\u0000"/],
    [decimal, "-1.29", /For -1\.29, write "\\u00ff\\u007f"/],
    [decimal, "1.28", /For 1\.28, write "\\u0000\\u0080"/],
    [decimal, "0E-8", /For 0E-8, write "\\u0000"/],
    [decimal, "1e1", /For 1e1, write "\\u0003\\u00e8"/],
    [decimal, "120e-3", /For 120e-3, write "\\u000c"/],
    [decimal, "1e-3", /cannot hold 1e-3/],
    [decimal, "1,28", /For 1,28, write "\\u0000\\u0080"/],
    [decimal, "1,000", /Write the number's bytes/],
    [decimal, "0.001", /cannot hold 0\.001/],
    [decimal, "\\u0000", /single backslashes/],
    [fixed, "1.50", /write "\\u0000\\u0000\\u0000\\u0096"/],
    [record("Money", { all: array([decimal, "null"]) }), { all: ["0"] }, /means 0\.48/],
  ];
  for (const [type, value, expected] of cases) {
    const { model, warnings } = await run({ "a.avsc": withField({ type, default: value }) });
    match(warnings.join(), expected);
    ok(misspeltDecimalIn(model.get("R").fields[0].default));
  }
  const word = await run({ "a.avsc": withField({ type: ["null", "string"], default: "null" }) });
  match(word.warnings.join(), /null without quotes/);
  const number = await run({ "a.avsc": withField({ type: decimal, default: 1.5 }) });
  match(number.errors[0], /For 1\.5, write "\\u0000\\u0096"/);

  const meant = [
    withField({ type: decimal, default: "\0" }),
    JSON.stringify(withField({ type: decimal, default: "@" })).replace("@", "\\u0032"),
    withField({ type: "bytes", default: "0.00" }),
    withField({ type: "string", default: "null" }),
  ];
  for (const schema of meant) {
    const { model, warnings } = await run({ "a.avsc": schema });
    deepEqual([warnings, misspeltDecimalIn(model.get("R").fields[0].default)], [[], undefined]);
  }
});

Deno.test("docs and plantuml draw messages where no table is possible", async () => {
  const files = { "a.avsc": withField({ type: ["null", "int"], primary: true }) };
  for (const path of ["docs", "plantuml"]) {
    const { errors, warnings } = await run(files, { generators: [{ path }] });
    deepEqual([errors, warnings.length], [[], 1]);
    match(warnings[0], /No tables are drawn: R.f cannot be in a key/);
    const asked = await run(files, { generators: [{ path, options: { shape: "entities" } }] });
    match(asked.errors[0], /cannot be in a key/);
  }
});

Deno.test("a project of limitium/sofa finds its way, with a config of another name", () => {
  using project = new Project({
    "a.avsc": record("R", {
      s: "string",
      d: { type: "int", logicalType: "date" },
      u: ["null", "int"],
      e: enumOf("E", "A"),
    }),
    "generators/pojo/root.sout": "<entity.fields|<type.name> >",
    "ported/root.ts": "export default ({ entity }) => entity.fields[0].type.name.trim();",
    "ported.yaml": "schemas: [a.avsc]\ngenerators: [{ path: ported }]",
    "old.yaml": "schemas: [a.avsc]\ngenerators: [{ path: pojo }]",
    "sofa.config.ts":
      'export default { schemas: "a.avsc", generators: [{ path: "generators/pojo" }] };',
  });
  match(project.sofa(["old.yaml"]).stderr, /Did you mean "generators\/pojo"/);
  match(project.sofa(["ported.yaml"]).stderr, /use type.kind or typeLabel/);
  equal(project.sofa([]).status, 0);
  equal(project.read("generated/pojo/R.txt").trim(), "string date union E");
});
