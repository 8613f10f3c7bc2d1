import { parseSchemas } from "@sofa/cli/bindings";
import { compareVersions } from "../../lib/evolution/compare_versions.ts";
import { deepEqual, equal } from "../support/assert.ts";
import { decimal, field } from "../support/bindings.ts";
import { strings } from "../support/evolution.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const typesOf = (json) => [...parseSchemas([json]).values()].map(({ type }) => type);
const time = (unit) => ({ type: "long", logicalType: `timestamp-${unit}` });
const one = (type) => record("t.A", { a: type });

/** Each change, with its effects backward and forward. One that Avro tolerates is in brackets. */
function changes(old, now) {
  const effects = (all) =>
    all.map((it) => it.tolerated ? `(${it.effect})` : it.effect).join() || "-";
  return compareVersions(typesOf(old), typesOf(now)).map(({ kind, type, field, ...change }) =>
    `${kind} ${type}${field ? `.${field}` : ""} ${effects(change.backward)} ${
      effects(change.forward)
    }`
  ).sort();
}

Deno.test("a change of a field's type has an effect in each direction", () => {
  const cases = [
    ["int", "long", "- unreadable"],
    ["long", "double", "(lost) unreadable"],
    ["string", ["null", "string"], "- unreadable"],
    ["string", decimal(9, 2), "misread misread"],
    ["bytes", decimal(9, 2), "misread misread"],
    [decimal(9, 2), decimal(12, 4), "misread misread"],
    [decimal(9, 2), decimal(12, 2), "- unreadable"],
    [array(time("millis")), array(time("micros")), "misread misread"],
    ["long", time("millis"), "misread misread"],
  ];
  for (const [from, to, effects] of cases) {
    deepEqual(changes(one(from), one(to)), [`retyped t.A.a ${effects}`]);
  }
});

Deno.test("each change is listed once, at the type or field that has it", () => {
  const inner = (name, type, rest) => record(name, { n: type }, rest);
  const cases = [
    [strings("a b"), strings("b a"), []],
    [strings("a"), strings("b"), ["added t.A.b - -", "removed t.A.a (lost) -"]],
    [strings("name"), strings("login:name name"), [
      "added t.A.name - -",
      "renamed t.A.login - misread",
    ]],
    [one(field("int", { default: 1 })), one(field("int", { default: 2 })), ["default t.A.a - -"]],
    [one(enumOf("E", "X", "Y")), one(enumOf("E", "X")), ["retyped t.E unreadable -"]],
    [one(inner("B", "long")), one(inner("B", "int")), ["retyped t.B.n unreadable -"]],
    [one(inner("B", "int")), one(inner("C", "int", { aliases: ["B"] })), [
      "renamed t.C - unreadable",
    ]],
    [one(inner("B", "int")), one(inner("C", "int")), [
      "added t.C - -",
      "removed t.B (lost) -",
      "retyped t.A.a unreadable unreadable",
    ]],
    [record("v1.A", { b: inner("B", "int") }), record("v2.A", { b: inner("B", "int") }), [
      "renamed v2.A - -",
      "renamed v2.B - -",
    ]],
    // The field turns to a namesake that was there before, and has to be judged against that.
    [
      [inner("x.B", "long"), inner("y.B", "int"), one("x.B")],
      [inner("x.B", "long"), inner("y.B", "int"), one("y.B")],
      ["retyped t.A.a unreadable -"],
    ],
  ];
  for (const [old, now, expected] of cases) deepEqual(changes(old, now), expected);
});

Deno.test("a chain of 10,000 records moves to another namespace", () => {
  const chain = (space, last) =>
    Array.from(
      { length: 10_000 },
      (_, n) => record(`${space}.R${n}`, { a: n ? `R${n - 1}` : last }),
    );
  const found = changes(chain("v1", "long"), chain("v2", "int"));
  equal(found.length, 10_001);
  deepEqual(found.filter((text) => !text.endsWith("- -")), ["retyped v2.R0.a unreadable -"]);
});
