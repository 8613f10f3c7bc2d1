// Holds docs/reference/ to the code.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { COMMANDS } from "../lib/commands/commands.ts";
import { HELP } from "../lib/commands/help.ts";
import { BUILT_INS } from "../lib/runner/load/builtins.ts";
import { placedExports, stalePages } from "../scripts/reference/mod.ts";
import { deepEqual, equal, ok } from "./support/assert.ts";
import { ROOT } from "./support/project.ts";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const page = (name) => read(`docs/reference/${name}.md`);
const found = (text, pattern) =>
  [...new Set([...text.matchAll(pattern)].map(([, it]) => it))].sort();

function sectionOf(text, heading) {
  const section = text.split(/^## /m).find((part) => part.startsWith(`${heading}\n`));
  ok(section, `There is no section "${heading}"`);
  return section;
}

/** The code in the first column of a text's tables. */
const firstColumn = (text) => found(found(text, /^\| ([^|]*)/gm).join("\n"), /`([^`]+)`/g);

Deno.test("the pages of functions and types", async (t) => {
  const exports = placedExports();

  await t.step("are up to date", () => {
    const stale = [...stalePages(exports).keys()];
    equal(stale.length, 0, `Run "deno task reference" for ${stale.join(", ")}`);
  });

  await t.step("are stale once a comment changes, and a stray page goes", () => {
    const folder = mkdtempSync(join(tmpdir(), "sofa-"));
    try {
      for (const [path, text] of stalePages(exports, folder)) writeFileSync(path, text);
      writeFileSync(join(folder, "old.md"), "");
      const edited = exports.map((item) => item.name === "Role" ? { ...item, doc: "New." } : item);
      const stale = [...stalePages(edited, folder)].map(([path, text]) => [basename(path), !!text]);
      deepEqual(stale, [["model.md", true], ["old.md", false]]);
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  // On Deno, the named exports of node:assert/strict are the loose ones too.
  await t.step("have examples with strict assertions", () => {
    const LOOSE = /import \{[^}]*\b(equal|deepEqual|notEqual|notDeepEqual)\b|\w from "node:assert"/;
    deepEqual(exports.filter(({ doc, signature }) => LOOSE.test(doc + signature)), []);
  });
});

Deno.test("commands.md has each command with the flags of its --help", async () => {
  const helps = [["Generate", HELP]];
  for (const [name, , load] of COMMANDS) helps.push([name, (await load()).HELP]);
  for (const [name, help] of helps) {
    const section = sectionOf(page("commands"), name);
    const flags = found(help, /^ {2}(?:-\w, |sofa \w+ )?(--[a-z-]+)/gm);
    for (const flag of flags) ok(new RegExp(`${flag}[ \`]`).test(section), `${name} ${flag}`);
    for (const flag of found(firstColumn(section).join("\n"), /^(--[a-z-]+)/gm)) {
      ok(flags.includes(flag), `${name} has no ${flag}`);
    }
    for (const verb of found(help, /^ {2}(sofa \w+ \w+)/gm)) ok(section.includes(verb), verb);
    ok(page("commands").includes(`\`](#${name.toLowerCase()})`), `${name} is not in the list`);
  }
});

Deno.test("config.md has each key and each built-in", () => {
  const { properties } = JSON.parse(read("sofa.schema.json"));
  const keys = Object.keys({ ...properties, ...properties.generators.items.properties, use: true });
  deepEqual(firstColumn(sectionOf(page("config"), "Keys")), keys.sort());
  const builtIns = firstColumn(sectionOf(page("config"), "Built-in generators"));
  deepEqual(builtIns, [...BUILT_INS.keys()].sort());
});

/** The value of a constant that is a product of numbers and of the file's other constants. */
function constant(file, name) {
  const [, product] = new RegExp(`\\b${name} = ([\\w *]+);?$`, "m").exec(read(file)) ?? [];
  ok(product, `${file} has no ${name}`);
  return product.split(" * ").reduce(
    (value, factor) =>
      value * (/^\d/.test(factor) ? Number(factor.replaceAll("_", "")) : constant(file, factor)),
    1,
  );
}

const FIGURES = {
  limits: [
    ["a schema file", "lib/schema/limits.ts", "MAX_FILE_BYTES"],
    ["nesting in one schema", "lib/schema/limits.ts", "MAX_NESTING"],
    ["[sout]", "lib/sout/parse.ts", "MAX_DEPTH"],
    ["one default takes", "lib/schema/limits.ts", "MAX_IMPLIED_VALUES"],
    ["flattenFields", "lib/model/flatten.ts", "MAX_FLAT_FIELDS"],
    ["one run reports", "lib/diagnostics/report.ts", "MOST_ERRORS"],
    ["also in a default", "lib/schema/limits.ts", "MAX_VALUE_DEPTH"],
    ["also in a default", "lib/values/binary/runtime/cursor.ts", "MOST_LEVELS"],
    ["also in a default", "generators/python/runtime/errors.py", "MOST_LEVELS"],
    ["also in a default", "generators/serde/runtime/AvroSerde.java", "MAX_DEPTH"],
    ["digits of a decimal", "lib/values/binary/runtime/logical.ts", "MOST_DIGITS"],
    ["digits of a decimal", "generators/python/runtime/logical.py", "MOST_DIGITS"],
    ["once it is inflated", "lib/data/files/limits.ts", "MAX_BLOCK_BYTES"],
    ["columns of a table", "lib/tables/view/tables.ts", "MAX_COLUMNS"],
    ["one table embeds", "lib/tables/view/tables.ts", "MAX_EMBEDDED"],
    ["columns of an index", "lib/tables/view/indexes.ts", "MAX_INDEX_COLUMNS"],
    ["sql.length", "lib/tables/view/properties.ts", "MAX_LENGTH"],
    ["the name of a table", "lib/tables/view/distinct_names.ts", "MAX_NAME_BYTES"],
    ["the precision", "lib/tables/dialects/postgresql/mod.ts", "MAX_PRECISION"],
    ["fields of a record", "generators/java/record.ts", "MOST_FIELDS"],
    ["symbols of an enum", "generators/java/enum.ts", "MOST_SYMBOLS"],
    ["in a mapper", "lib/template/languages/java/runtime/MapperSupport.java", "MAX_DEPTH"],
    ["`python`", "generators/python/limits.ts", "MOST_NESTED"],
    ["branches of a union", "generators/flatbuffers/slots/wire.ts", "MOST_TAGS"],
    ["in a converter", "generators/flatbuffers/runtime/FlatReader.java", "MOST_LEVELS"],
    ["`connect`", "generators/connect/runtime/StructReader.java", "MAX_DEPTH"],
    ["a diagram", "generators/docs/mermaid.ts", "MOST_ARROWS"],
    ["a diagram", "generators/docs/mermaid.ts", "MOST_CHARACTERS"],
  ],
  formats: [
    ["[the lock file]", "lib/runner/output/lock_file.ts", "FORMAT"],
    ["state of `sql`", "lib/tables/migrations/history.ts", "FORMAT"],
    ["state of `serde`", "generators/serde/history/lock.ts", "VERSION"],
    ["[the manifest]", "lib/runner/output/manifest.ts", "FORMAT"],
    ["history of migrations", "lib/data/migrate/history.ts", "FORMAT"],
    ["`load` keeps", "lib/data/messages/kept_schemas.ts", "FORMAT"],
    ["[a catalog]", "lib/bindings/stores/store.ts", "FORMAT"],
    ["output of `--json`", "lib/commands/generate/summary.ts", "JSON_FORMAT"],
    ["output of `--json`", "lib/commands/diff/account.ts", "JSON_FORMAT"],
  ],
};

for (const [name, figures] of Object.entries(FIGURES)) {
  Deno.test(`${name}.md has the figures of the code`, () => {
    const rows = page(name).split("\n").filter((line) => line.startsWith("|"));
    for (const [words, file, key] of figures) {
      const cell = rows.find((row) => row.includes(words))?.split("|").at(-2) ?? "";
      const stated = [...cell.matchAll(/(\d[\d,]*)( MB)?/g)]
        .map(([, digits, mega]) => Number(digits.replaceAll(",", "")) * (mega ? 2 ** 20 : 1));
      ok(stated.includes(constant(file, key)), `"${words}" differs from ${key} in ${file}`);
    }
  });
}
