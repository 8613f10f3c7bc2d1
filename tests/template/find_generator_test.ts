import { findGenerator } from "@sofa/cli";
import { equal, throws } from "../support/assert.ts";

const java = (id: string, shape = "messages") => ({ id, name: "java", options: { shape } });
const find = (generators, from?: string) =>
  findGenerator({ id: "wire", generators }, { name: "java", options: { shape: "messages" }, from });

Deno.test("findGenerator takes the only generator that fits, or the one that from names", () => {
  equal(find([java("rows", "entities"), java("pojo")]).id, "pojo");
  equal(find([java("a"), java("b")], "b").id, "b");
});

Deno.test("findGenerator says what is missing and what to add", () => {
  const cases = [
    [[], undefined, /"wire" needs a "java" .* lacks[^]*path: java, options: { shape: messages }/],
    [[java("java", "entities")], undefined, /path: java, id: java2, /],
    [[java("a"), java("b")], undefined, /has 2[^]*"from" .* one of: a, b/],
    [[java("pojo")], "pojp", /"pojp", which the config lacks[^]*Did you mean "pojo"/],
    [[java("rows", "entities")], "rows", /"rows", which is not one[^]*Add to/],
  ];
  for (const [generators, from, message] of cases) throws(() => find(generators, from), message);
});
