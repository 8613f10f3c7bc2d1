import { rowLayout, rowOrigins } from "../../../mod.ts";
import { tableEffects } from "../../../lib/tables/migrations/effects.ts";
import { deepEqual, equal, match } from "../../support/assert.ts";
import { array, modelOf } from "../../support/schemas.ts";
import { decimal, logical, rec } from "./migration_cases.ts";
import { Versions } from "./proofs.ts";

const a = (fields = {}) => rec("A", { id: "int", ...fields });
const n = (value, is = "int") => ({ is, default: value });
const inner = (fields) => ({ b: ["null", rec("B", { k: "int", ...fields })] });

/** Versions, and the field and effect that the last one warns of. The others warn of nothing. */
const CASES = {
  "a decimal's scale": [[{ x: decimal(9, 2) }, { x: decimal(12, 4) }], "x misread"],
  "a decimal's precision": [[{ x: decimal(9, 2) }, { x: decimal(12, 2) }]],
  "a time's unit": [
    ["millis", "micros"].map((unit) => ({ x: logical("long", `timestamp-${unit}`) })),
    "x misread",
  ],
  "a default that rows were filled with": [[{}, { x: n(1) }, { x: n(2) }], "x differs"],
  "that default, after a rename and with a wider type": [
    [{}, { x: n(1) }, { y: { ...n(1), aliases: ["x"] } }, { y: n(2, "long") }],
    "y differs",
  ],
  "that default, in a nullable record": [
    [inner({}), inner({ x: n(1) }), inner({ x: n(2) })],
    "b.x differs",
  ],
  "a default that no row was filled with": [[{ x: n(1) }, { x: n(2) }]],
  "the same default in a wider type": [[{}, { x: n("a", "string") }, { x: n("a", "bytes") }]],
  "a rename with no alias": [[{ userName: "int" }, { user_name: "int" }], "user_name differs"],
};

for (const [name, [versions, expected]] of Object.entries(CASES)) {
  Deno.test(`rows and old messages ${expected ? "differ" : "agree"} after ${name}`, async () => {
    using project = new Versions("sqlite");
    const told = [];
    for (const fields of [...versions, versions.at(-1)]) {
      await project.run({ schemas: [a(fields)] });
      told.push(project.impacts.map(({ field, effect }) => `${field} ${effect}`).join());
    }
    deepEqual(told, [...versions.slice(1).map(() => ""), expected ?? "", ""]);
  });
}

Deno.test("a swap that a lock file of format 1 may have seen moves nothing, and says so", async () => {
  using project = new Versions("sqlite");
  const plain = [a({ x: "int", y: "int" })];
  const swapped = [a({ x: { is: "int", aliases: ["y"] }, y: { is: "int", aliases: ["x"] } })];
  await project.run({ schemas: plain });
  const lock = JSON.parse(project.read("sofa.lock"));
  lock.generators.sql.format = 1;
  delete lock.generators.sql.migrations[0].format;
  project.write({ "sofa.lock": lock });

  deepEqual((await project.run({ schemas: swapped })).added, []);
  match(project.warnings.at(-1), /x and y have each other's names/);
  await project.run({ schemas: plain });
  match((await project.run({ schemas: swapped })).sql, /RENAME COLUMN "y"/);
});

Deno.test("two versions alone give every loss, with its field", () => {
  const before = modelOf([a({ x: "long", y: "int", bs: array(rec("B")) })]);
  const { risks } = tableEffects(before, modelOf([a({ x: "int" })]));
  deepEqual(
    risks.map(({ subject, type, field }) => [subject, type, field]),
    [["a.x", "A", "x"], ["a.y", "A", "y"], ["b", "B", undefined]],
  );
  equal(tableEffects(before, before).change, undefined);
});

Deno.test("the fields of rows follow their columns", () => {
  const item = rec("Item", { sku: "string" });
  const before = modelOf([rec("v1.A", { id: "int", note: "int", lines: array(item) })]);
  const note = { is: "int", column: "a remark" };
  const now = modelOf([
    rec("v2.A", { id: "int", note, lines: array(item), returns: array("Item") }),
  ]);
  const origins = rowOrigins(JSON.parse(JSON.stringify(rowLayout(before))), now);
  deepEqual(origins.get("v2.entities.A"), {
    buried: [],
    was: "v1.entities.A",
    stale: new Map(),
    fields: new Map([["id", "id"], ["a_remark", "note"]]),
  });
  const { fields } = origins.get("v2.entities.Item");
  deepEqual([fields.get("a_lines_id"), fields.get("a_returns_id")], ["a_id", undefined]);
  equal(rowOrigins(rowLayout(now), before).get("v1.entities.A").fields.get("note"), "a_remark");
});
