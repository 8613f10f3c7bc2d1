import { schemaParts, TsImports, tsType } from "../../mod.ts";
import { deepEqual, equal } from "../support/assert.ts";
import { array, enumOf, map, modelOf, record } from "../support/schemas.ts";

Deno.test("tsType follows the mapping of values", () => {
  const stamp = { type: "long", logicalType: "timestamp-millis" };
  const cases = [
    ["float", "number"],
    ["long", "bigint"],
    ["long", "number", { long: "number" }],
    [stamp, "Date"],
    [stamp, "bigint", { logicalTypes: false }],
    [{ type: "long", logicalType: "timestamp-micros" }, "bigint"],
    [{ type: "fixed", name: "F", size: 1 }, "Uint8Array"],
    [array(["null", enumOf("E", "A")]), "(E | null)[]"],
    [array(["int"]), "number[]"],
    [map("bytes"), "Map<string, Uint8Array>"],
    [["null"], "null"],
    [[], "never"],
    [["int", "null", "A"], '{ type: "int"; value: number } | { type: "x.A"; value: A } | null'],
  ];
  for (const [type, expected, mapping] of cases) {
    const [field] = modelOf([record("x.A", { v: type })]).get("x.A").fields;
    equal(tsType(field.type, undefined, mapping), expected);
  }
});

Deno.test("imports give way to the module's own name, to globals and to each other", () => {
  const fields = {
    a: record("a.Map"),
    b: record("b.Date"),
    c: record("c.Item"),
    d: record("d.Item"),
  };
  const model = modelOf([record("x.Map", fields)]);
  const placed = (name) => ({ ...model.get(name), folder: name[0], filename: "m.ts" });
  const imports = new TsImports({ folder: "x", entity: placed("x.Map") });
  deepEqual(
    ["x.Map", "a.Map", "b.Date", "c.Item", "d.Item"].map((name) => tsType(placed(name), imports)),
    ["Map", "AMap", "BDate", "Item", "DItem"],
  );
  equal(imports.global("Map"), "globalThis.Map");
  equal(imports.value(placed("c.Item"), "parse"), "parse");
  deepEqual(imports.lines(), [
    'import type { Map as AMap } from "../a/m.ts";',
    'import type { Date as BDate } from "../b/m.ts";',
    'import { type Item, parse } from "../c/m.ts";',
    'import type { Item as DItem } from "../d/m.ts";',
  ]);
});

Deno.test("schemaParts holds only an entity's own text", () => {
  const model = modelOf([record("A", { b: record("B", { deep: "int" }), again: ["null", "A"] })]);
  equal(
    schemaParts(model.get("A")).map((part) => part.name ? `<${part.name}>` : part).join(""),
    '{"type":"record","name":"A","fields":[{"name":"b","type":<B>},{"name":"again","type":["null",<A>]}]}',
  );
});
