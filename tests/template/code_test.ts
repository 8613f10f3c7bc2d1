import { code } from "@sofa/cli";
import { equal, throws } from "../support/assert.ts";

Deno.test("code indents values to their place, and leaves blank lines empty", () => {
  const text = code`
    a {
      ${"b\n\nc"}
      d(${["e", ["f", false]]});

    }
  `;
  equal(text, "a {\n  b\n\n  c\n  d(e\n  f);\n\n}");
});

Deno.test("code drops a line that holds only false or an empty array", () => {
  const text = code`
    ${false}
    a = ${false}${[]};
    ${[]}
    ${[false, []]}
    ${""}
    ${0}
  `;
  equal(text, "a = false;\n\n0");
});

Deno.test("code keeps one line as it is, and values as text", () => {
  equal(code` a ${1n} `, " a 1 ");
  equal(code`${"$& $1\n  x"}`, "$& $1\n  x");
  equal(code`C:\users`, "C:\\users");
  equal(code``, "");
});

Deno.test("code refuses what is a slip", () => {
  for (const value of [undefined, null, NaN, {}, () => 1, [null]]) {
    throws(() => code`name: ${value}`, /code cannot print .* after "name:"/);
  }
});

Deno.test("a slip on a line of its own is placed by the line before it", () => {
  throws(() => code`class A {\n${undefined}\n}`, /cannot print undefined after "class A {"/);
});
