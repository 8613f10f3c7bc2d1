import { readFileSync } from "node:fs";
import { canonicalForm, fingerprint } from "../../lib/schema/canonical_form.ts";
import { equal, ok } from "../support/assert.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { record, resolveAll } from "../support/schemas.ts";

testWith([corpus], "canonical forms and fingerprints are those of Avro's schema-tests.txt", () => {
  const cases = readFileSync(`${CORPUS}/avro/data/schema-tests.txt`, "utf8")
    .split(/^<<INPUT/m).slice(1);
  let fingerprints = 0;
  for (const text of cases) {
    const [, input, canonical] = /^(.*?)(?:\nINPUT)?\n<<canonical ([^\n]*)/s.exec(text);
    const [schema] = resolveAll(input).schemas;
    equal(canonicalForm(schema), canonical);
    const expected = /^<<fingerprint (\S+)/m.exec(text)?.[1];
    if (expected === undefined) continue;
    equal(BigInt.asIntN(64, fingerprint(schema)), BigInt(expected), input);
    fingerprints++;
  }
  equal(cases.length, 34);
  ok(fingerprints > 20);
});

Deno.test("a chain of 10,000 records has a canonical form", () => {
  const chain = Array.from(
    { length: 10_000 },
    (_, n) => record(`R${n}`, n ? { previous: `R${n - 1}` } : {}),
  );
  const text = canonicalForm(resolveAll(chain).named.get("R9999"));
  equal(text.split('"record"').length, 10_001);
});
