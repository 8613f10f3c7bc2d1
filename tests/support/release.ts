// Release 0.1, and a project as it left it. The fixture is never made again: a later release gets
// its own beside it.
//
//   history/      the three versions of the schema, which the release was run on in turn
//   project/      what those runs and "catalog add" wrote, less the Serdes and FlatBuffers
//   stored.json   an order of version 1 and one of version 3, as values, buffers and rows

import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fromRows, generate, loadModel, toRows } from "@sofa/cli";
import { deepEqual, equal } from "./assert.ts";
import { program } from "./needs.ts";
import { mustRun, Project, ROOT, run } from "./project.ts";

const COMMIT = "33e0139";
const FIXTURE = join(ROOT, "tests/fixtures/release_0_1");

/** Why the release's source cannot be had, or `undefined` if it can. */
export function withoutHistory() {
  return program("git") ??
    (run(["git", "cat-file", "-e", COMMIT], { cwd: ROOT }).status === 0
      ? undefined
      : `the checkout's history lacks ${COMMIT}`);
}

/** Writes the release's source into a folder. */
export function unpackRelease(folder: string) {
  mkdirSync(folder, { recursive: true });
  mustRun(["git", "archive", "-o", join(folder, "source.tar"), COMMIT], { cwd: ROOT });
  mustRun(["tar", "-xf", "source.tar"], { cwd: folder });
}

/** The two orders as the release stored them. */
export const STORED = JSON.parse(readFileSync(join(FIXTURE, "stored.json"), "utf8"));

/** The same orders as version 3 reads them. */
export const ORDERS = [{
  id: 2n ** 53n + 1n,
  buyer: "Zoë",
  total: "12.50",
  status: "PAID",
  shipTo: { city: "Delft" },
  lines: [{ sku: "tea", quantity: 2n }, { sku: "pot", quantity: -1n }],
  tags: [],
  priority: 3,
}, {
  id: -3n,
  buyer: "Ada",
  total: "-0.01",
  status: "SENT",
  shipTo: { city: "Delft" },
  lines: [{ sku: "cup", quantity: 5_000_000_000n }],
  tags: ["gift"],
  priority: 0,
}];

/** A copy of the release's project. */
export function releasedProject() {
  const project = new Project();
  cpSync(join(FIXTURE, "project"), project.dir, { recursive: true });
  return project;
}

/** Runs today's code in the project. There must be no warning. */
export async function regenerate(project: Project, config = project.path("sofa.yaml")) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const files = await generate(config, { basePath: project.dir, onWarning });
  deepEqual(warnings, []);
  return files;
}

/** The text of every migration and changeset, by path. */
export function migrationsOf(project: Project) {
  const files = Object.entries(project.snapshot("db"));
  return Object.fromEntries(files.filter(([path]) => /\d{4}_/.test(path)));
}

/** Makes version 4 of the schema: a second rename of one field, and a new field. */
export function editSchema(project: Project) {
  const text = project.read("shop.avdl")
    .replace('["customer"]) buyer', '["customer", "buyer"]) client')
    .replace("int priority = 3;", 'int priority = 3;\n  string note = "none";');
  project.write({ "shop.avdl": text });
}

/** Takes the release's rows through its migrations and one of today's, and reads them back. */
export async function checkRows(db, dialect: string, folder: string) {
  using project = releasedProject();
  const order = async () => (await loadModel(project.path("shop.avdl"))).get("shop.Order");
  const asStored = (rows) =>
    JSON.parse(JSON.stringify(rows, (_, value) => typeof value === "bigint" ? `${value}` : value));
  deepEqual(asStored(toRows(await order(), ORDERS[1], { dialect })), STORED[1].rows[dialect]);

  editSchema(project);
  await regenerate(project);
  const migrations = Object.values(project.snapshot(`${folder}/migrations`));
  equal(migrations.length, 4);
  for (const [index, migration] of migrations.entries()) {
    await db.exec(migration);
    const stored = STORED.find(({ version }) => version === index + 1);
    if (stored) await db.insert(stored.rows[dialect]);
  }
  deepEqual(
    fromRows(await order(), await db.dump()).sort((a, b) => Number(b.id - a.id)),
    ORDERS.map(({ buyer, ...rest }) => ({ ...rest, client: buyer, note: "none" })),
  );
}
