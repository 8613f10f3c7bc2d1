// A project that release 0.1 made, which ignored "primary": false, and "column" on a list.

import { readFileSync } from "node:fs";
import { toRows } from "../../../mod.ts";
import { deepEqual, equal, match, rejects } from "../../support/assert.ts";
import { array } from "../../support/schemas.ts";
import { rec } from "./migration_cases.ts";
import { expectFresh, expectMessages, type Versions } from "./proofs.ts";

/** With no arguments, the schemas from which the release wrote the fixture. */
export const version = (name = "Order", fields = {}, rest = {}) => [rec(name, {
  id: { is: "int", primary: false },
  lines: { is: ["null", array(rec("Line", { n: "int" }))], column: "order_ref" },
  ...fields,
}, rest)];

/** Its tables stay as they are, also through a rename, until a migration is allowed to change them. */
export async function upgradeIgnored(db, project: Versions) {
  const lock = readFileSync(new URL("fixtures/ignored_props.lock", import.meta.url), "utf8");
  const sql = JSON.parse(lock).generators[project.dialect];
  project.write({ "sofa.lock": { format: 1, generators: { sql } } });
  async function run(schemas, migrations, warnings, allow = []) {
    project.warnings = [];
    const result = await project.run({ schemas, allow });
    equal(result.added.length, migrations);
    equal(project.warnings.filter((text) => text.includes("is ignored")).length, warnings);
    await db.exec(result.sql);
    await expectFresh(db, project);
    return result;
  }

  await run(version(), 1, 2, ["*"]);
  match(project.migrations()[0], new RegExp(sql.migrations[0].name));
  await db.insert({
    order: [{ id: 7, order_ref_present: project.dialect === "sqlite" ? 1 : true }],
    line: [{ id: crypto.randomUUID(), order_id: 7, position: 0, n: 1 }],
  });

  const renamed = version("Sale", { x: { is: "int", default: 3 } }, { aliases: ["Order"] });
  await run(renamed, 1, 2);
  await run(renamed, 0, 2);
  await run(renamed, 1, 1, ["line.sale_id"]);
  const { model } = await run(renamed, 1, 0, ["sale"]);
  deepEqual((await run(renamed, 0, 0)).added, []);

  const messages = [1, 2].map((n) => ({ id: 7, lines: [{ n }], x: 3 }));
  await db.insert(toRows(model.get("Sale"), messages[1], { dialect: project.dialect }));
  await expectMessages(db, model.get("Sale"), messages);

  // On tables of today, the property is a change of the key like any other.
  const keyed = [...renamed, rec("Log", { id: "int" })];
  await run(keyed, 1, 0);
  const unkeyed = [...renamed, rec("Log", { id: { is: "int", primary: false } })];
  await rejects(project.run({ schemas: unkeyed }), /key of "log" changes/);
}
