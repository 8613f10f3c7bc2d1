// A database whose tables were made by hand, with other names for their constraints and indexes.

import { toRows } from "../../../mod.ts";
import { deepEqual } from "../../support/assert.ts";
import { array, enumOf } from "../../support/schemas.ts";
import { rec } from "./migration_cases.ts";
import { expectMessages, type Versions } from "./proofs.ts";

const BY_HAND = `
  CREATE TABLE a (
    id integer PRIMARY KEY,
    e text NOT NULL CHECK (length(e) < 9) CHECK (e <> 'C' OR e > '') CHECK (e IN ('C', 'P')),
    f text NOT NULL, x integer NOT NULL UNIQUE
  );
  CREATE TABLE b (
    id uuid PRIMARY KEY, a_id integer NOT NULL REFERENCES a ON DELETE CASCADE,
    "position" integer NOT NULL
  );
  CREATE INDEX by_e ON a (e);
  CREATE INDEX by_owner ON b (a_id, "position");`;

const version = (name, symbols, unique) => [rec(name, {
  id: name === "A" ? "int" : "long",
  e: { is: enumOf("E", ...symbols), "sql.index": true },
  f: enumOf("F", "K"),
  x: { is: "int", "sql.unique": unique },
  bs: array(rec("B")),
}, { aliases: name === "A" ? [] : ["A"] })];

/** Takes it through a change of each kind of constraint. `adopt` tells a tool that it has the tables. */
export async function migrateAdopted(
  db,
  project: Versions,
  { adopt = async () => {}, apply = (sql) => db.exec(sql) } = {},
) {
  const { dialect } = project;
  const first = await project.run({ schemas: version("A", ["C", "P"], true) });
  await db.exec(BY_HAND);
  await adopt();
  const message = { e: "P", f: "K", x: 1, bs: [{}] };
  await db.insert(toRows(first.model.get("A"), { ...message, id: 1 }, { dialect }));

  const { model, sql } = await project.run({ schemas: version("Z", ["C", "P", "Q"], false) });
  await apply(sql);
  const more = { ...message, id: 2n ** 40n, e: "Q" };
  await db.insert(toRows(model.get("Z"), more, { dialect }));
  await expectMessages(db, model.get("Z"), [{ ...message, id: 1n }, more]);
  await db.exec("DELETE FROM z");
  deepEqual((await db.dump()).b, []);
  if (dialect !== "postgresql") return;

  const names = await db.query(`SELECT conname AS name FROM pg_constraint
    WHERE connamespace = 'public'::regnamespace AND contype IN ('c', 'f', 'u')
    UNION SELECT indexname FROM pg_indexes WHERE tablename IN ('b', 'z')`);
  deepEqual(
    names.map(({ name }) => name).sort().join(" "),
    "a_e_check a_e_check1 b__z_id__fkey b__z_id__idx b_pkey z__e__check z__e__idx z__pkey",
  );
}
