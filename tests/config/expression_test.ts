import { fill, holds } from "../../lib/config/evaluate.ts";
import { parseCondition, parsePattern } from "../../lib/config/expression.ts";
import { BUILT_IN_FILTERS } from "../../lib/config/filters.ts";
import { equal, throws } from "../support/assert.ts";

const scope = {
  pkg: "com.acme",
  list: ["a", "b"],
  role: "root",
  schema: {
    name: "OrderItem",
    doc: undefined,
    props: { persist: true, "connect.name": "c", n: 2 },
  },
};
const text = (pattern) => fill(parsePattern(pattern), scope, BUILT_IN_FILTERS);
const test = (condition) => holds(parseCondition(condition), scope, BUILT_IN_FILTERS);

Deno.test("a pattern fills names, literals and filters", () => {
  const cases = [
    ["src/{{pkg | replace('.', '/')}}", "src/com/acme"],
    ["{{ pkg|replace({'.': '$&', \"a\": 'A'})}}", "com$&Acme"],
    ["{{ list | join(' ') | upper }}", "A B"],
    ["{{ schema.name | toSnakeCase | plural }}", "order_items"],
    ["{{ schema.props.table | default(schema.name) }}", "OrderItem"],
    ["{{ schema.props.connect.name }}", "c"],
    ["{{ '}}' }} {{ 1.10 }} }", "}} 1.10 }"],
  ];
  for (const [pattern, expected] of cases) equal(text(pattern), expected);
});

Deno.test("a condition compares and combines, and an absent property is false", () => {
  const cases = [
    ["schema.props.persist", true],
    ["schema.props.other.deep", false],
    ["schema.doc", false],
    ["{{ not schema.props.other }}", true],
    ["schema.props.other | lower == 'x'", false],
    ["role == 'root' and schema.props.n != 2 or false", false],
    ["not (role == 'child' or schema.props.n == 3)", true],
  ];
  for (const [condition, expected] of cases) equal(test(condition), expected, condition);
});

Deno.test("a wrong expression names its cause", () => {
  const cases = [
    [text, "{{ pgk }}", /Unknown name "pgk"/],
    [text, "{{ constructor }}", /Unknown name/],
    [text, "{{ schema.props.other }}", /is absent/],
    [text, "{{ pkg | uper }}", /Unknown filter/],
    [text, "{{ pkg | replace('a') }}", /write replace/],
    [text, "{{ list }}", /a list is no text/],
    [text, "{{ pkg", /Expected "}}"/],
    [test, "rol == 'root'", /Unknown name/],
    [test, "schema.prosp.persist", /Unknown name "schema.prosp"/],
    [test, "role = 'root'", /Expected ==/],
    [test, "(".repeat(5000), /256 levels/],
  ];
  for (const [run, source, cause] of cases) throws(() => run(source), cause);
});
