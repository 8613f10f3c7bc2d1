// Two branches make random edits, and are merged. SOFA_SEEDS says how often.

import process from "node:process";
import { compareProject } from "../../lib/commands/diff/compare.ts";
import { findOnto } from "../../lib/commands/rebase/onto.ts";
import { rewrite } from "../../lib/commands/rebase/rewrite.ts";
import { Report } from "../../lib/diagnostics/report.ts";
import { run } from "../../lib/runner/run.ts";
import { deepEqual, equal, match } from "../support/assert.ts";
import { Repository } from "../support/git.ts";
import { openPostgres } from "../support/postgres.ts";
import { Random } from "../support/random.ts";
import { openSqlite } from "../support/sqlite.ts";

const SEEDS = Number(process.env.SOFA_SEEDS ?? 6);
const allow = ["*"];
const CONFIG = {
  schemas: ["shop.avsc"],
  generators: [
    { path: "sql", options: { allow } },
    { path: "sql", id: "lite", options: { allow, dialect: "sqlite" } },
    { path: "flatbuffers" },
    { path: "flatbuffers", id: "rows", options: { shape: "entities" } },
  ],
};
const RECORDS = ["Order", "Item", "Address", "Tag"];

/** Each record has the fields `a0`, `a1` for main, and `b0`, `b1` for the branch. */
function schemaAfter(edits) {
  const int = (name) => ({ name, type: "int", default: 0 });
  const [Order, Item, Address, Tag] = RECORDS.map((name) => (
    { type: "record", name, fields: ["a0", "a1", "b0", "b1"].map(int) }
  ));
  const records = { Order, Item, Address, Tag };
  Order.fields.push(
    { name: "id", type: "int" },
    { name: "items", type: { type: "array", items: Item } },
    { name: "to", type: Address },
    { name: "tags", type: { type: "array", items: { type: "array", items: Tag } } },
  );
  for (const { kind, record, field, name } of edits) {
    const { fields } = records[record];
    const found = fields.find((it) => it.name === field || it.aliases?.includes(field));
    if (kind === "add") fields.push(int(name));
    else if (kind === "key") Order.fields.find((it) => it.name === "id").type = "long";
    else if (kind === "list") {
      const items = { type: "record", name: `L${name}`, fields: [int("n")] };
      Order.fields.push({ name, type: { type: "array", items }, default: [] });
    } else if (!found) continue;
    else if (kind === "widen") found.type = "long";
    else if (kind === "drop") fields.splice(fields.indexOf(found), 1);
    else if (kind === "index") found["sql.index"] = record !== "Tag" || undefined;
    else if (record !== "Tag") {
      Object.assign(found, { name, aliases: [...found.aliases ?? [], found.name] });
    }
  }
  return { "shop.avsc": Order };
}

const filesOf = (project, id) => project.list(`db/${id}/migrations`);

async function columnsAfter(open, scripts, sql) {
  await using db = await open();
  for (const script of scripts) await db.exec(script);
  return (await db.query(sql)).map((row) => Object.values(row).join(" ")).sort();
}

async function merge(seed: number) {
  const random = new Random(seed);
  using project = new Repository({ "sofa.yaml": CONFIG, ...schemaAfter([]) });
  await project.change();
  project.git("branch", "mine");
  const all = [];
  const marks = [];
  for (const [branch, letter] of [["main", "a"], ["mine", "b"]]) {
    project.git("checkout", "-q", branch);
    const edits = [];
    for (let count = random.int(1, 3); count > 0; count--) {
      const before = filesOf(project, "sql").length;
      edits.push({
        kind: random.pick(["add", "add", "widen", "drop", "rename", "index", "list", "key"]),
        record: random.pick(RECORDS),
        field: letter + random.int(0, 1),
        name: `${letter}new${count}`,
      });
      await project.generate(schemaAfter(edits));
      const file = filesOf(project, "sql")[before];
      if (file && random.bool()) {
        marks.push(`SELECT '${letter}${count}';`);
        project.write({ [file]: `${project.read(file)}${marks.at(-1)}\n` });
      }
      project.commit();
    }
    all.push(...edits);
  }
  const label = `seed ${seed}: ${JSON.stringify(all)}`;

  project.tryGit("merge", "--no-commit", "main");
  project.write(schemaAfter(all));
  const config = project.path("sofa.yaml");
  const onto = findOnto("main", config);
  try {
    await run({ config, onWarning() {}, rewrite: (...rest) => rewrite(onto, ...rest) });
  } catch (error) {
    match(error.message, /^Cannot keep the SQL/, `${label}\n${error.stack}`);
    return "refused";
  }
  const settled = project.files();
  await project.generate();
  deepEqual(project.files(), settled, label);
  const request = { config, against: "main", compatibility: "backward" };
  const { findings } = await compareProject(request, new Report());
  deepEqual(findings.filter(({ verdict }) => verdict === "break"), [], label);

  const text = filesOf(project, "sql").map((file) => project.read(file)).join("");
  equal(text.match(/^SELECT '\w+';$/gm)?.join() ?? "", marks.join(), label);
  for (
    const [id, open, sql] of [
      [
        "sql",
        openPostgres,
        "SELECT table_name, column_name, data_type, is_nullable FROM information_schema.columns " +
        "WHERE table_schema = 'public' UNION SELECT tablename, indexname, '', '' FROM pg_indexes " +
        "WHERE schemaname = 'public'",
      ],
      [
        "lite",
        openSqlite,
        "SELECT t.name AS t, c.name, c.type FROM sqlite_schema t, pragma_table_info(t.name) c",
      ],
    ]
  ) {
    const migrations = filesOf(project, id).map((file) => project.read(file));
    const whole = [project.read(`db/${id}/schema.sql`)];
    deepEqual(
      await columnsAfter(open, migrations, sql),
      await columnsAfter(open, whole, sql),
      label,
    );
  }
  return "merged";
}

Deno.test("after any merge, the migrations lead to today's tables and the gate passes", async () => {
  const results = [];
  for (let seed = 1; seed <= SEEDS; seed++) results.push(await merge(seed));
  const refused = results.filter((result) => result === "refused").length;
  equal(refused < SEEDS / 4, true, `${refused} of ${SEEDS} were refused`);
  if (process.env.SOFA_SEEDS) console.log(`${refused} of ${SEEDS} were refused`);
});
