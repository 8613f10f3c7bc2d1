import { defaultLiteral, Imports } from "../../mod.ts";
import { deepEqual, equal } from "../support/assert.ts";
import { withDefaults } from "../support/awkward.ts";
import { array, enumOf, map, modelOf } from "../support/schemas.ts";

const LISP = {
  null: "nil",
  scalar: (value, type) => `${type.kind}:${value}`,
  enum: (symbol, type) => `${type.name}/${symbol}`,
  array: (items) => `(list ${items.map((item) => item.print()).join(" ")})`,
  map: (entries) => `(map ${entries.map(([key, item]) => `${key} ${item.print()}`).join(" ")})`,
  record: (fields, type) =>
    `(${type.name} ${fields.map((each) => each.isDefault ? "_" : each.print()).join(" ")})`,
  union: (branch, _type, owner) => `(${owner.name}.branch ${branch.print()})`,
};

Deno.test("a default is spelled part by part, and a union knows the record that holds it", () => {
  const inner = withDefaults("Inner", { same: [array("int"), [1]], other: [["int", "string"], 1] });
  const owner = modelOf([withDefaults("Outer", {
    none: [["null", "int"], null],
    some: [["long", "null"], 7],
    nested: [map(array(enumOf("Size", "S", "M"))), { a: ["M", "S"] }],
    inner: [inner, { same: [1], other: "x" }],
    wide: [["boolean", "int"], true],
  })]).get("Outer");
  deepEqual(owner.fields.map((field) => defaultLiteral(field, owner, LISP)), [
    "nil",
    "long:7",
    "(map a (list Size/M Size/S))",
    "(Inner _ (Inner.branch string:x))",
    "(Outer.branch boolean:true)",
  ]);
  equal(defaultLiteral(owner.fields[4], owner, { ...LISP, union: undefined }), "boolean:true");
  equal(defaultLiteral({ ...owner.fields[0], default: undefined }, owner, LISP), undefined);
});

Deno.test("imports and declarations never share a name", () => {
  const imports = new Imports(["A"]);
  const names = [imports.use("z", "A"), imports.claim("A"), imports.use("b", "A", "BA")];
  deepEqual([...names, imports.use("z", "A", "Late")], ["A_", "A__", "BA", "A_"]);
  deepEqual(imports.modules(), [
    { module: "b", names: [{ name: "A", local: "BA" }] },
    { module: "z", names: [{ name: "A", local: "A_" }] },
  ]);
});
