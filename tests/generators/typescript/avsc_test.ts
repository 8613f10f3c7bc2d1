import { Buffer } from "node:buffer";
import avsc from "avsc";
import typescript from "../../../generators/typescript/mod.ts";
import { parseSchema } from "../../../lib/bindings/mod.ts";
import { schemaText } from "../../../lib/schema/schema_text.ts";
import { encoder } from "../../../lib/values/binary/encoder.ts";
import { conversionOf } from "../../../lib/values/logical.ts";
import { PLAIN_RECORDS } from "../../../lib/values/values.ts";
import { decoder } from "../../../lib/evolution/decoder.ts";
import { render } from "../../../mod.ts";
import { deepEqual, equal, ok, rejects, throws } from "../../support/assert.ts";
import { AWKWARD, withDefaults } from "../../support/awkward.ts";
import { Project, ROOT } from "../../support/project.ts";
import { Random } from "../../support/random.ts";
import { randomSchema } from "../../support/random_schema.ts";
import { hasValue, randomValue } from "../../support/random_value.ts";
import { array, enumOf, map, record, resolveAll } from "../../support/schemas.ts";
import { generateTypeScript, load } from "../../support/typescript.ts";
import { logical } from "./odd_schemas.ts";

const RANDOM = Array.from(
  { length: 20 },
  (_, seed) => randomSchema(new Random(seed), { namespace: `r${seed}`, name: `Root${seed}` }),
);
const SCHEMAS = [
  ...AWKWARD.everyType,
  ...RANDOM,
  record("shop.Order", {
    id: "long",
    kind: enumOf("OrderType", "WEB"),
    labels: map("string"),
    number: ["null", "int", "long"],
    loose: ["null", "long", "string", array("int")],
    at: logical("long", "timestamp-millis"),
  }),
  withDefaults("shop.Limits", {
    most: ["long", "MOST"],
    list: [array("long"), [1, "MOST"]],
    odd: ["double", "NaN"],
    second: [["null", "int"], 1],
    inner: [withDefaults("Inner", { most: ["long", "MOST"], n: ["int", 1] }), { n: 2 }],
  }),
  record("shop.Foreign", { größe: "int" }),
  record("Bare", { n: "int" }),
  record("shop.Twice", { a: ".Bare", b: ".Bare" }),
];
const TEXT = JSON.stringify(SCHEMAS).replaceAll('"MOST"', "9223372036854775807");

const project = new Project({ "all.avsc": TEXT });
const warnings = await generateTypeScript(project, ["all.avsc"], {
  both: { values: "avsc", zod: true, strict: true },
  big: { values: "avsc", long: "bigint", strict: true },
  small: { values: "avsc", long: "number" },
});
const [both, big, small] = await Promise.all(
  ["both", "big", "small"].map((id) => load(project, `generated/${id}/mod.ts`)),
);
project[Symbol.dispose]();

const { named } = resolveAll(TEXT);
const ORDER = { id: 7, kind: "WEB", labels: { k: "v" }, number: { long: 1 }, loose: 2, at: 3 };

Deno.test("generated types read and write what SOFA's codec does, and what avsc's own do", () => {
  const random = new Random(2);
  const mapping = { records: PLAIN_RECORDS, conversionOf };
  let compared = 0;
  for (const fullname of ["awkward.types.Everything", ...RANDOM.map((_, n) => `r${n}.Root${n}`)]) {
    const schema = named.get(fullname)!;
    if (!hasValue(schema)) continue;
    const type = both[`${schema.name}Type`];
    equal(type.schemaText, schemaText(schema));
    for (let round = 0; round < 20; round++) {
      const value = randomValue(random, schema, { depth: 3 });
      const bytes = Buffer.from(encoder(schema, mapping)(value));
      if (bytes.includes("__proto__")) continue;
      const read = type.fromBuffer(bytes);
      const checked = both[`${schema.name}Schema`].parse(read);
      deepEqual(decoder(schema, schema, mapping)(type.toBuffer(checked), 0), value);

      let own;
      try {
        own = avsc.Type.forSchema(JSON.parse(type.schemaText)).fromBuffer(bytes);
      } catch {
        continue; // It has a large long, or a default that avsc refuses.
      }
      // avsc's own long loses its sign below -2^52.
      if (/-\d{16}/.test(type.toString(read))) continue;
      deepEqual(structuredClone(read), structuredClone(own));
      compared++;
    }
  }
  ok(compared > 100, String(compared));
});

Deno.test("a long is a number while that is exact, unless the option says otherwise", () => {
  const back = ({ OrderType_: type }, id) => type.fromBuffer(type.toBuffer({ ...ORDER, id })).id;
  for (const id of [7, -(2 ** 53) + 1, 2n ** 53n + 1n, -(2n ** 63n), 2n ** 63n - 1n]) {
    deepEqual([back(both, id), back(big, id)], [id, BigInt(id)]);
  }
  for (const id of [2 ** 53, 2n ** 63n, 1.5, "1"]) {
    equal(both.OrderType_.isValid({ ...ORDER, id }), false);
  }
  throws(() => back(both, 2 ** 53), /id: expected "long"/);
  const bytes = both.OrderType_.toBuffer({ ...ORDER, id: 2n ** 53n });
  throws(() => small.OrderType_.fromBuffer(bytes), /no safe integer/);
  deepEqual(structuredClone(small.OrderType_.fromBuffer(both.OrderType_.toBuffer(ORDER))), ORDER);
});

Deno.test("a Map is refused, and with strict an unknown key", () => {
  const wrong = { ...ORDER, labels: new Map([["k", "v"]]) };
  equal(both.OrderType_.isValid(wrong), false);
  throws(() => small.OrderType_.toBuffer(wrong), /not a Map/);
  throws(() => big.OrderType_.toBuffer({ ...ORDER, lose: 1 }), /shop.Order has no field "lose"/);
});

Deno.test("defaults stay exact, and one that avsc cannot take is left out with a warning", () => {
  const most = 2n ** 63n - 1n;
  const { LimitsType } = both;
  deepEqual(
    structuredClone(LimitsType.fromBuffer(LimitsType.toBuffer({ second: null }))),
    { most, list: [1, most], odd: NaN, second: null, inner: { most, n: 2 } },
  );
  throws(() => LimitsType.toBuffer({}), /second: expected/);
  ok(warnings.some((text) => /shop.Limits.second is left out/.test(text)));
  equal(parseSchema(JSON.stringify(LimitsType)).toString(), LimitsType.schemaText);
});

Deno.test("a type that avsc refuses draws a warning, and fails only when it is used", () => {
  ok(warnings.includes('avsc cannot use shop.Foreign, since it refuses the name "größe"'));
  throws(() => both.ForeignType.toBuffer({ größe: 1 }), /invalid field name/);
});

Deno.test("a generated type is one to avsc, and resolves other versions", () => {
  ok(both.TwiceType instanceof avsc.Type);
  const list = avsc.Type.forSchema({ type: "array", items: both.TwiceType });
  equal(list.toBuffer([{ a: { n: 1 }, b: { n: 2 } }]).toString("hex"), "02020400");
  const old = avsc.Type.forSchema(record("shop.Inner", { most: "int" }));
  const { InnerType } = both;
  const read = InnerType.fromBuffer(old.toBuffer({ most: 5 }), InnerType.createResolver(old));
  deepEqual({ ...read }, { most: 5, n: 1 });
});

Deno.test("parseSchema takes a type of avsc", () => {
  equal(parseSchema(both.OrderType_).toString(), schemaText(named.get("shop.Order")!));
  const schema = withDefaults("a.Outer", {
    bare: [{ ...record("Bare"), namespace: "", aliases: ["Old"] }, {}],
    choice: [["int", "long"], 1],
    blob: ["bytes", "\xff"],
  });
  equal(parseSchema(avsc.Type.forSchema(schema)).toString(), parseSchema(schema).toString());
  equal(parseSchema(avsc.Type.forSchema("int")).getType(), "int");
});

Deno.test("options that avsc has no values for are refused", async () => {
  for (const other of [{ style: "classes" }, { shape: "entities" }, { logicalTypes: true }]) {
    const generators = [{ use: typescript, options: { values: "avsc", ...other } }];
    await rejects(render({ schemas: [`${ROOT}/examples/shop/schemas`], generators }), /avsc/);
  }
});
