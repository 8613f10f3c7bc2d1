// Whatever is done to a valid text, the outcome is a result or an error with a position.

import process from "node:process";
import { checkShape } from "../../lib/config/check_shape.ts";
import { inExpression } from "../../lib/config/config_source.ts";
import { fill, holds } from "../../lib/config/evaluate.ts";
import { parseCondition, parsePattern } from "../../lib/config/expression.ts";
import { BUILT_IN_FILTERS } from "../../lib/config/filters.ts";
import { parseYaml } from "../../lib/config/parse_yaml.ts";
import { configShape } from "../../lib/config/shape.ts";
import { Report } from "../../lib/diagnostics/report.ts";
import { isSofaError } from "../../lib/diagnostics/sofa_error.ts";
import { parseIdl } from "../../lib/schema/idl/parse_idl.ts";
import { jsonOf } from "../../lib/schema/json_node.ts";
import { parseJson } from "../../lib/schema/parse_json.ts";
import { parseJsonFile } from "../../lib/schema/read_schema_file.ts";
import { resolve } from "../../lib/schema/resolve.ts";
import { schemaText } from "../../lib/schema/schema_text.ts";
import { deepEqual, equal, ok, throws } from "../support/assert.ts";
import { Random } from "../support/random.ts";

/** Set MUTATIONS for a longer search. */
const ROUNDS = Number(process.env.MUTATIONS ?? 1500);

const SCHEMA = `{"type": "record", "name": "A", "namespace": "n", "aliases": ["B"], "fields": [
  {"name": "a", "type": ["null", "A"], "default": null, "order": "ignore", "doc": "\\u00e9\\n"},
  {"name": "b", "type": {"type": "enum", "name": "E", "symbols": ["X", "Y"], "default": "X"}},
  {"name": "c", "type": {"type": "map", "values": {"type": "array", "items": ["E", "long"]}},
    "default": {"k": ["Y", 9007199254740993]}, "x": [true, -1.5e3]},
  {"name": "d", "type": {"type": "fixed", "name": "m.F", "size": 2, "logicalType": "decimal",
    "precision": 4, "scale": 1}, "default": "ab"},
  {"name": "e", "type": "array", "items": "A", "default": [{"b": "X", "e": []}]}]}`;

const IDL_TYPES = `import idl "b.avdl"; /** Doc\n * more */ @aliases(["B"]) record A {
  A? a = null; E @order("ignore") b = "X", \`error\`; @x({"k": [1L, 0x1p2]}) array<map<date>> c = [];
  union { long, F } d = 017; decimal(4, 1)? e; string f = "\\u00e9\\n"; // note
} enum E { X, Y } = X; fixed F(2); error Bad {}`;

const CONFIG = `schemas: [a, "b/*.avsc"]
values: &v
  version: 1.10 # note
  list: [1, { a: 'b' }]
  text: |
    line
generators:
  - path: java
    options: { <<: *v, shape: messages }
    templates:
      name: "{{schema.name}}"
    conditions: { root: true }
`;

const WORDS = [
  ..."{}[]()<>,:;?@|*&!#-.\"'`\\\n",
  ...["{{", "}}", "/*", "/**", "null", "0", "-1", "1e999", "__proto__", "constructor", "---\n"],
  ...[
    '"__proto__"',
    '"toString"',
    '"record"',
    '""',
    "{}",
    "[]",
    "!!set ",
    "!!binary ",
    "%YAML 1.1\n---\n",
  ],
];

/** Deletes, repeats, swaps or replaces a few tokens, or cuts the text short. */
function mutate(text, random) {
  const tokens = text.match(/"\w*"|\w+|\s+|[^]/g);
  for (let count = random.int(1, 3); count > 0; count--) {
    const at = random.int(0, tokens.length);
    const other = random.int(0, tokens.length);
    // A token of the same sort keeps the syntax right, so that the later checks are reached too.
    const sort = (token = "") => /^"./.test(token) ? 1 : /^\w/.test(token) ? 2 : 0;
    const alike = [...tokens, ...WORDS].filter((token) => sort(token) === sort(tokens[at]));
    random.pick([
      () => tokens.splice(at, random.int(1, 4)),
      () => tokens.splice(at, 0, ...tokens.slice(other, other + random.int(1, 12))),
      () => tokens.splice(at, random.int(0, 1), random.pick(WORDS)),
      () => tokens.splice(at, 0, random.text(3)),
      () => tokens.splice(at, 1, random.pick(alike)),
      () => tokens.splice(at, 1, random.pick(alike)),
      () => tokens.splice(random.bool(0.3) ? at : tokens.length),
    ])();
  }
  return tokens.join("");
}

function checkMutations(samples, read) {
  const random = new Random(1);
  let accepted = 0;
  for (let round = -samples.length; round < ROUNDS; round++) {
    const text = round < 0 ? samples.at(round) : mutate(random.pick(samples), random);
    const report = new Report();
    try {
      read({ path: "input", text }, report);
      report.check();
      accepted++;
    } catch (error) {
      if (round < 0 || !isSofaError(error)) throw new Error(JSON.stringify(text), { cause: error });
      for (const { positions: [at], message } of error.diagnostics) {
        const line = text.split(/\r\n?|\n/)[at?.line - 1];
        ok(
          at?.column >= 1 && at.column <= line?.length + 2,
          `${message} in ${JSON.stringify(text)}`,
        );
      }
    }
  }
  ok(accepted > ROUNDS / 50 && accepted < ROUNDS * 0.9, `${accepted} were accepted`);
}

/** What is accepted must also be written as JSON that reads back the same. */
function resolveFile({ documents }, report) {
  const { named } = resolve(documents, report);
  report.check();
  for (const type of named.values()) {
    const text = schemaText(type);
    const again = new Report();
    const { schemas } = resolve([{ node: parseJson({ path: "again", text }) }], again);
    equal(again.failed, false, text);
    equal(schemaText(schemas[0]), text);
  }
}

Deno.test("mutated schemas, protocols and replies give types or positioned errors", () => {
  const protocol = `{"protocol": "P", "types": [${SCHEMA}], "messages": {"m": {
    "request": [{"name": "a", "type": "n.A"}], "response": "null", "errors": []}}}`;
  checkMutations(
    [SCHEMA, protocol, JSON.stringify({ id: 1, schema: SCHEMA })],
    (source, report) => resolveFile(parseJsonFile(source), report),
  );
});

Deno.test("our JSON parser agrees with JSON.parse, but for comments and trailing commas", () => {
  const random = new Random(2);
  const outcome = (parse) => {
    try {
      return JSON.stringify(
        parse(),
        (_, value) => typeof value === "bigint" ? Number(value) : value,
      );
    } catch {
      return "refused";
    }
  };
  for (let round = 0; round < ROUNDS; round++) {
    const text = mutate(SCHEMA, random);
    const expected = outcome(() => JSON.parse(text));
    if (expected === "refused" && /\/[/*]|,\s*[\]}]/.test(text)) continue;
    deepEqual(outcome(() => jsonOf(parseJson({ path: "a", text }))), expected, text);
  }
});

Deno.test("mutated IDL gives types or positioned errors", () => {
  const protocol = `@namespace("n") protocol P { ${IDL_TYPES}
    A m(int a = 1, E b) throws Bad; void n() oneway; }`;
  checkMutations(
    [protocol, `namespace n; schema array<A>; ${IDL_TYPES}`],
    (source, report) => resolveFile(parseIdl(source, report), report),
  );
});

Deno.test("mutated YAML gives a config or positioned errors", () => {
  checkMutations([CONFIG], (source, report) => {
    const { data, locate } = parseYaml(source);
    checkShape(configShape, data, { path: [], locate }, report);
  });
});

Deno.test("an object as a key in an expression is an error, not a crash", () => {
  const pattern = parsePattern("{{ 'a' | replace({props: 'b'}) }}");
  throws(
    () => fill(pattern, { props: Object.create(null) }, BUILT_IN_FILTERS),
    /Cannot print this/,
  );
});

Deno.test("mutated expressions give a value or a positioned error", () => {
  const props = Object.assign(Object.create(null), { a: "x", "b.c": 1n, none: null });
  const scope = { name: "a.b", list: [1, "b"], props, schema: { name: "A", props } };
  const reader = (work) => (source) =>
    inExpression(
      source.text,
      { source, offset: 0, length: source.text.length },
      () => work(source.text),
    );
  checkMutations(
    ["x/{{ name | replace({'.': '/', name: props.a}) | upper }}{{ list | join(\"-\") }}{{ schema.props.z | default(1.10) }}"],
    reader((text) => equal(typeof fill(parsePattern(text), scope, BUILT_IN_FILTERS), "string")),
  );
  checkMutations(
    ["not (schema.props.b.c == 1 or list) and name | replace('a', props.a) != 'b' or props"],
    reader((text) => equal(typeof holds(parseCondition(text), scope, BUILT_IN_FILTERS), "boolean")),
  );
});
