import { generate } from "../../../mod.ts";
import { deepEqual, equal, match, ok, rejects } from "../../support/assert.ts";
import { array } from "../../support/schemas.ts";
import { Project } from "../../support/project.ts";
import { rec } from "./migration_cases.ts";
import { Versions } from "./proofs.ts";

const B = rec("B", { n: "int" });

Deno.test('"primary": false gives an added id, and column names a foreign key', async () => {
  using project = new Versions("sqlite");
  const { sql } = await project.run({
    schemas: [
      rec("A", { id: { is: "string", primary: false }, bs: { is: array(B), column: "a_ref" } }),
      rec("C", {
        x: { is: "int", primary: true },
        y: { is: "int", primary: true },
        ds: { is: ["null", array(rec("D"))], column: "parent" },
      }),
      rec("E", { id: "int" }, { primary: false }),
    ],
  });
  match(sql, /"a" \(\n {2}"id" TEXT NOT NULL,\n {2}"a_id" TEXT NOT NULL/);
  match(sql, /"e" \(\n {2}"id" TEXT NOT NULL,\n {2}"e_id" INTEGER NOT NULL/);
  match(sql, /FOREIGN KEY \("a_ref"\) REFERENCES "a" \("id"\)/);
  match(sql, /FOREIGN KEY \("parent_x", "parent_y"\) REFERENCES "c" \("x", "y"\)/);
  match(sql, /"ds_present"/);
  deepEqual(project.warnings, []);
});

Deno.test("two columns cannot be given one name", async () => {
  using project = new Versions("sqlite");
  const item = rec("B", { n: { is: "int", column: "x" } });
  const schemas = [rec("A", { id: "int", bs: { is: array(item), column: "x" } })];
  await rejects(project.run({ schemas }), /"x"/);
});

Deno.test("the run that creates a table says what it guessed, and inspect always does", () => {
  using project = new Project({
    "a.avsc": rec("Order", { id: "int", customer: rec("Customer", { id: "int" }) }),
    "b.avsc": rec("Marked", { code: { is: "int", primary: true } }),
    "sofa.yaml": 'schemas: ["*.avsc"]\ngenerators: [{ path: sql }, { path: liquibase }]',
  });
  const notes = project.sofa().output.match(/^note: .*\n.*/gm);
  equal(notes.length, 2);
  match(notes[0], /by its name: Order\.id\n.*"primary": false/);
  match(notes[1], /embedded: Customer \(in Order\)\n.*"roots"/);
  ok(!project.sofa().output.includes("note:"));
  const { stdout } = project.sofa(["inspect"]);
  match(stdout, /table order, key \(id\), guessed by its name/);
  match(stdout, /table marked, key \(code\), marked as primary/);
  match(stdout, /Customer: .*\n {2}has a key but no table: it is embedded in order/);
});

Deno.test("a property that does nothing is reported once, also with no migrations", async () => {
  const entities = { path: "typescript", options: { shape: "entities" } };
  for (const generators of [[{ path: "sql" }, { path: "liquibase" }], [entities]]) {
    using project = new Project({ "a.avsc": rec("A", { x: { is: "int", "sql.uniqe": true } }) });
    const hints = [];
    const onWarning = ({ hint }) => hints.push(hint);
    await generate({ schemas: ["a.avsc"], generators }, { basePath: project.dir, onWarning });
    deepEqual(hints, ['Did you mean "sql.unique"?']);
  }
});
