import { basename } from "node:path";
import { columnType, diagram, render, tables } from "../../../mod.ts";
import { deepEqual, equal, match, ok, rejects, throws } from "../../support/assert.ts";
import { Project } from "../../support/project.ts";
import { array, modelOf } from "../../support/schemas.ts";
import { logical, rec } from "../migrations/migration_cases.ts";

const INDEX = { "sql.index": true };
const UNIQUE = { "sql.unique": true };
const a = (fields, rest = {}) => rec("A", { id: "int", ...fields }, rest);
const indexes = (...list) => ({ "sql.indexes": list });

const SHOP = [
  rec("Customer", { id: "int", email: { is: "string", ...UNIQUE, "sql.length": 254 } }),
  rec("Order", {
    id: { is: "int", ...UNIQUE },
    buyer: "Customer",
    parcel: rec("Parcel", { code: { is: "string", ...UNIQUE, ...INDEX } }),
    at: { is: "long", ...INDEX },
  }, indexes({ fields: ["buyer", "at"] }, { fields: ["buyer.id", "parcel.code"], unique: true })),
];

Deno.test("indexes reach into embedded records, but what is unique in its own table may repeat", () => {
  const [customer, order] = tables(modelOf(SHOP, ["Customer"]));
  deepEqual(customer.indexes.map(({ name }) => name), ["customer__email__key"]);
  deepEqual(order.indexes.map(({ name }) => name), [
    "order__at__idx",
    "order__buyer_id__buyer_email__at__idx",
    "order__buyer_id__parcel_code__key",
    "order__parcel_code__key",
  ]);
  equal(columnType(order.columns[2]), "varchar(254)");
  const { lines } = diagram([order]).boxes[0];
  for (
    const line of ["buyer_email: string(254)", "at: long index", "unique (buyer_id, parcel_code)"]
  ) {
    ok(lines.includes(line), line);
  }
});

const REFUSED = [
  [a({ x: { is: "int", "sql.index": "yes" } }), /"sql.index" of A\.x must be true or false/],
  [a({ x: { is: "string", "sql.length": 0 } }), /must be a whole number from 1/],
  [a({ x: { is: "string", "sql.length": "9" } }), /must be a whole number from 1/],
  [a({ x: { is: "int", "sql.length": 9 } }), /is for a plain string/],
  [a({ x: { is: logical("string", "uuid"), "sql.length": 36 } }), /is for a plain string/],
  [a({ x: ["null", { type: "string", ...UNIQUE }] }), /is on a type[^]*Put it on a field/],
  [a({}, INDEX), /is on a record/],
  [a({ x: { is: "int", ...indexes() } }), /is on a field[^]*Put it on a record/],
  [a({}, indexes({ fields: [] })), /must be a list such as/],
  [a({}, indexes({ fields: ["id"], uniqe: true })), /must be a list such as/],
  [a({ name: "int" }, indexes({ fields: ["nme"] })), /"nme", which is no field[^]*mean "name"/],
  [a({ x: "int" }, indexes({ fields: ["x.y"] })), /only into an embedded record/],
  [a({ x: "int" }, indexes({ fields: ["x", "x"] })), /"x" twice/],
  [a({ x: { is: array("int"), ...INDEX } }), /stored as JSON/],
  [a({ x: { is: array(rec("B")), ...INDEX } }), /rows of another table/],
];

Deno.test("a property of ours that is misplaced or of the wrong type is an error", () => {
  for (const [schema, message] of REFUSED) throws(() => tables(modelOf([schema])), { message });
});

Deno.test("a property that may be another tool's, or that does nothing, draws a warning", async () => {
  const inJson = ["int", rec("J", { n: { is: "int", ...INDEX } })];
  const x = { is: "int", "sql.uniqe": true, primary: "true", table: "t" };
  using project = new Project({ "a.avsc": a({ x, j: inJson }) });
  const warnings = [];
  const onWarning = ({ message, hint }) => warnings.push(`${message} ${hint}`);
  await render({ schemas: ["a.avsc"], generators: [{ path: "sql" }] }, {
    basePath: project.dir,
    onWarning,
  });
  equal(warnings.length, 4);
  match(
    warnings.join("\n"),
    /mean "sql.unique"[^]*true or false[^]*on a record[^]*in J does nothing/,
  );
});

Deno.test("an error points at the property's value, in the schema or in the config", async () => {
  const CASES = [
    ["string @sql.length(0) s;", {}, "a.avdl:3:20"],
    ["int @sql.length(9) n;", {}, "a.avdl:3:17"],
    ["array<int> @sql.index(true) n;", {}, "a.avdl:3:23"],
    ['int @column("") n;', {}, "a.avdl:3:13"],
    ["string @sql.length(9) s;", { "A.s": { "sql.length": 0 } }, "sofa.yaml:3:29"],
    ["int @sql.length(9) n;", { "A.n": { column: "m" } }, "a.avdl:3:17"],
    ["", { A: { "sql.indexes": [{ fields: ["none"] }] } }, "sofa.yaml:3:28"],
    ["", { A: { table: "" } }, "sofa.yaml:3:22"],
  ];
  for (const [field, props, place] of CASES) {
    using project = new Project({
      "a.avdl": `record A {\nint id;\n${field}\n}`,
      "sofa.yaml": `schemas: [a.avdl]\ngenerators: [{ path: sql }]\nprops: ${
        JSON.stringify(props)
      }`,
    });
    await rejects(render(project.path("sofa.yaml")), ({ diagnostics }) => {
      const [{ file, line, column }] = diagnostics[0].positions;
      equal(`${basename(file)}:${line}:${column}`, place);
      return true;
    });
  }
});
