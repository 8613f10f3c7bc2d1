import { z } from "zod";
import { GenericRecord, parseSchema } from "../../../lib/bindings/mod.ts";
import { GENERIC_RECORDS } from "../../../lib/bindings/generic_record.ts";
import { decoder } from "../../../lib/evolution/decoder.ts";
import { conversionOf } from "../../../lib/values/logical.ts";
import { deepEqual, equal, match, notEqual, ok, throws } from "../../support/assert.ts";
import { AWKWARD, withDefaults } from "../../support/awkward.ts";
import { parse, print, REFUSALS, SPELLINGS } from "../../support/plain_json_cases.ts";
import { Project } from "../../support/project.ts";
import { Random } from "../../support/random.ts";
import { randomSchema } from "../../support/random_schema.ts";
import { hasValue, randomValue } from "../../support/random_value.ts";
import { array, map, record, resolveAll } from "../../support/schemas.ts";
import { generateTypeScript, load } from "../../support/typescript.ts";
import { ODD } from "./odd_schemas.ts";

/** A record around each distinct type of the shared cases, in a namespace of its own. */
const TYPES = [...new Set([...SPELLINGS, ...REFUSALS].map(([type]) => JSON.stringify(type)))];
const RANDOM = Array.from(
  { length: 15 },
  (_, seed) => randomSchema(new Random(seed), { namespace: `r${seed}`, name: `Root${seed}` }),
);
const SCHEMAS = [
  ...TYPES.map((text, n) => record(`c${n}.Case${n}`, { v: JSON.parse(text) })),
  ...AWKWARD.everyType,
  ...RANDOM,
  ODD[0],
  withDefaults("Line", { sku: ["string"], quantity: ["int", 1] }),
  record("Cart", { lines: array("Line"), byName: map("Line") }),
  record("Clash", { toJSON: "long", equals: "int" }),
  record("Holder", { clash: "Clash" }),
  record("Hollow", { items: array(record("Empty")), nulls: array("null") }),
];

const project = new Project({ "all.avsc": SCHEMAS });
await generateTypeScript(project, ["all.avsc"], {
  ts: { zod: true, strict: true },
  raw: { logicalTypes: false },
});
const ts = await load(project, "generated/ts/mod.ts");
const raw = await load(project, "generated/raw/mod.ts");
project[Symbol.dispose]();

const { named } = resolveAll(SCHEMAS);
const ROOTS = ["awkward.types.Everything", ...RANDOM.map((_, n) => `r${n}.Root${n}`)]
  .map((fullname) => named.get(fullname)!).filter(hasValue);

function caseOf(type) {
  const n = TYPES.indexOf(JSON.stringify(type));
  return named.get(`c${n}.Case${n}`)!;
}

const viaText = (value) => JSON.parse(JSON.stringify(value));

Deno.test("classes spell the shared cases as the commands do", () => {
  for (const [type, , text, ...others] of SPELLINGS) {
    const schema = caseOf(type);
    const Class = raw[schema.name];
    const json = JSON.parse(`{"v":${text}}`);
    deepEqual(viaText(Class.decode(parse(schema, `{"v":${text}}`))), json);
    for (const other of [text, ...others]) {
      const v = JSON.parse(other);
      // Parsing may have rounded these, so they are refused.
      const isLossy = typeof v === "number" && typeof json.v === "string" && type !== "double";
      if (isLossy) throws(() => Class.fromJSON({ v }), /v: expected/);
      else deepEqual(viaText(Class.fromJSON({ v })), json, other);
    }
  }
});

Deno.test("fromJSON and zod refuse the shared cases that outlive JSON.parse", () => {
  let count = 0;
  for (const [type, text, reason] of REFUSALS) {
    if (/no JSON|no number|not closed|twice|no whole|near to zero|levels/.test(reason.source)) {
      continue;
    }
    const { name } = caseOf(type);
    const json = { v: JSON.parse(text) };
    for (const classes of [ts, raw]) throws(() => classes[name].fromJSON(json), /^(AvroError: )?v/);
    equal(ts[`${name}JsonSchema`].safeParse(json).error?.issues[0].path[0], "v", text);
    count++;
  }
  ok(count > 30);
});

Deno.test("classes, zod and GenericRecord agree with the commands on random values", () => {
  const random = new Random(3);
  for (const schema of ROOTS) {
    const Class = ts[schema.name];
    const { type } = parseSchema(Class.schema);
    const generic = decoder(type, type, { records: GENERIC_RECORDS, conversionOf });
    for (let round = 0; round < 20; round++) {
      const bytes = Class.encode(randomValue(random, schema, { depth: 3 }));
      const value = Class.decode(bytes);
      const json = JSON.parse(print(schema, bytes));
      deepEqual(value.toJSON(), json);
      deepEqual(raw[schema.name].decode(bytes).toJSON(), json);
      deepEqual(generic(bytes, 0).toJSON(), json);
      deepEqual(Class.fromJSON(json), value);
      deepEqual(raw[schema.name].fromJSON(json), raw[schema.name].decode(bytes));
      const checked = ts[`${schema.name}JsonSchema`].parse(json);
      if (!JSON.stringify(json).includes("__proto__")) deepEqual(checked, json);
    }
  }
});

Deno.test("an absent field takes its default, and is else an error with its path", () => {
  deepEqual(ts.Defaults.fromJSON({}), new ts.Defaults());
  const [checked, own] = [ts.DefaultsJsonSchema.parse({}), new ts.Defaults().toJSON()];
  // That map has the key __proto__, which zod drops.
  deepEqual({ ...checked, f12: 0 }, { ...own, f12: 0 });
  notEqual(checked.f10, ts.DefaultsJsonSchema.parse({}).f10);
  throws(
    () => ts.Cart.fromJSON({ lines: [], byName: { a: { quantity: 2 } } }),
    /byName\["a"\]\.sku: the field is missing/,
  );
  throws(() => raw.Line.fromJSON({ sku: "a", quantiy: 2 }), /Line has no field "quantiy"/);
  throws(() => ts.Cart.fromJSON({ lines: [], byName: new Map() }), /an object, found a Map/);
  throws(() => ts.Line.fromJSON('{"sku":"a"}'), /an object for Line/);
  const loop = { v: { l: {} } };
  loop.v.l = loop.v;
  throws(() => ts[caseOf(REFUSALS.at(-1)[0]).name].fromJSON(loop), /1,000 levels/);
});

Deno.test("toJSON leaves out what is unset, and refuses what is wrong", () => {
  equal(JSON.stringify(new ts.Line()), '{"quantity":1}');
  const cart = new ts.Cart({ lines: [{ sku: "a" }], byName: new Map() });
  deepEqual(cart.toJSON().lines, [{ sku: "a", quantity: 1 }]);
  cart.lines[0].quantity = 1.5;
  throws(() => JSON.stringify(cart), /lines\[0\]\.quantity: expected an int/);

  const generic = new GenericRecord(parseSchema(ts.Cart.schema));
  const line = new GenericRecord(parseSchema(ts.Line.schema));
  equal(JSON.stringify(generic.put("lines", [line])), '{"lines":[{"quantity":1}]}');
  line.put("sku", 1);
  throws(() => generic.toJSON(), /Invalid Cart at lines\[0\]\.sku: expected a string/);
  throws(() => generic.put("lines", [{}]).toJSON(), /at lines\[0\]: expected a GenericRecord/);
});

Deno.test("a field named toJSON keeps its name, and JSON has Avro's names", () => {
  const json = { toJSON: 1, equals: 2 };
  const clash = ts.Clash.fromJSON(json);
  deepEqual([clash.toJSON, clash.equals_, clash.toJSON_()], [1n, 2, json]);
  deepEqual(viaText(new ts.Holder({ clash })), { clash: json });
});

Deno.test("the JSON's zod schema can be picked from, and made a JSON Schema", () => {
  deepEqual(ts.LineJsonSchema.pick({ quantity: true }).parse({}), { quantity: 1 });
  const { properties, required } = z.toJSONSchema(ts.LineJsonSchema, { io: "input" });
  deepEqual([properties.sku, properties.quantity.default, required], [{ type: "string" }, 1, [
    "sku",
  ]]);
  for (const { name } of [...ROOTS, { name: "Defaults" }]) {
    for (const io of ["input", "output"]) {
      equal(z.toJSONSchema(ts[`${name}JsonSchema`], { io }).additionalProperties, false);
    }
  }
});

Deno.test("with strict, an unknown key is an error", () => {
  const typo = { sku: "tea", quantiy: 5 };
  equal(new raw.Line(typo).quantity, 1);
  equal(raw.Line.decode(raw.Line.encode(typo)).quantity, 1);
  throws(
    () => new ts.Line(typo),
    /Line has no field "quantiy"; expected one of \["sku", "quantity"\]/,
  );
  throws(
    () => ts.Cart.encode({ lines: [typo], byName: new Map() }),
    /lines\[0\]\.quantiy: Line has/,
  );
  throws(() => new ts.Cart({ lines: [typo], byName: new Map() }).toJSON(), /lines\[0\]\.quantiy/);
  match(ts.LineSchema.safeParse(typo).error.message, /quantiy/);
});

Deno.test("encode refuses more values of no width than decode takes", () => {
  for (const [name, item] of [["items", {}], ["nulls", null]]) {
    const hollow = (length) => ({ items: [], nulls: [], [name]: Array(length).fill(item) });
    equal(raw.Hollow.decode(raw.Hollow.encode(hollow(1_000_080)))[name].length, 1_000_080);
    throws(() => raw.Hollow.encode(hollow(1_000_081)), /take no bytes/);
  }
});
