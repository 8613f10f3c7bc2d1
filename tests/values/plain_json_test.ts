import { decoder } from "../../lib/evolution/decoder.ts";
import { encoder } from "../../lib/values/binary/encoder.ts";
import { dateText, daysOf } from "../../lib/values/binary/runtime/logical.ts";
import { conversionOf } from "../../lib/values/logical.ts";
import { PLAIN_RECORDS } from "../../lib/values/values.ts";
import { deepEqual, equal, throws } from "../support/assert.ts";
import { parse, print, REFUSALS, SPELLINGS } from "../support/plain_json_cases.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { hasValue, randomValue } from "../support/random_value.ts";
import { resolveAll } from "../support/schemas.ts";

const VALUES = { records: PLAIN_RECORDS, conversionOf };
const UNCONVERTED = { records: PLAIN_RECORDS, conversionOf: () => undefined };
const typeOf = (schema) => resolveAll(JSON.stringify(schema)).schemas[0];

Deno.test("each value has one spelling in plain JSON, and is read from several", () => {
  for (const [schema, value, ...texts] of SPELLINGS) {
    const type = typeOf(schema);
    const bytes = encoder(type, UNCONVERTED)(value);
    equal(print(type, bytes), texts[0]);
    for (const text of texts) deepEqual(parse(type, text), bytes, text);
  }
});

Deno.test("what would have to be changed or guessed is refused, with its path", () => {
  for (const [schema, text, message] of REFUSALS) {
    throws(() => parse(typeOf(schema), text), message, text);
  }
});

Deno.test("short doubles, which take a quick way, agree with JSON's own", () => {
  const random = new Random(1);
  const doubles = random.array(
    5000,
    5000,
    () =>
      Number(
        `${random.int(-2e9, 2e9) >> random.int(0, 30)}${random.int(0, 9999)}e-${random.int(0, 12)}`,
      ),
  );
  const type = typeOf({ type: "array", items: "double" });
  const bytes = encoder(type, UNCONVERTED)(doubles);
  equal(print(type, bytes), JSON.stringify(doubles));
  deepEqual(parse(type, JSON.stringify(doubles)), bytes);
  for (const text of ["[1.]", "[.5]", "[01.5]", "[1.5.5]", "[-.5]"]) {
    throws(() => parse(type, text), /no JSON/);
  }
});

Deno.test("dates agree with Date, day by day", () => {
  for (let days = -800_000; days < 3_000_000; days += days > -1000 && days < 12_000 ? 1 : 997) {
    const text = new Date(days * 86_400_000).toISOString().split("T")[0];
    equal(dateText(days), text);
    equal(daysOf(text), days);
  }
});

Deno.test("random values come back from plain JSON, which JSON.parse takes too", () => {
  for (let seed = 0; seed < 150; seed++) {
    const random = new Random(seed);
    const type = typeOf(randomSchema(random));
    if (!hasValue(type)) continue;
    const value = randomValue(random, type);
    const text = print(type, encoder(type, VALUES)(value));
    const decode = decoder(type, type, VALUES);
    deepEqual(decode(parse(type, text), 0), value, `seed ${seed}`);
    const reversed = JSON.stringify(
      JSON.parse(text),
      (_key, each) =>
        each?.constructor === Object ? Object.fromEntries(Object.entries(each).reverse()) : each,
      1,
    );
    deepEqual(decode(parse(type, reversed), 0), value, `seed ${seed}`);
  }
});
