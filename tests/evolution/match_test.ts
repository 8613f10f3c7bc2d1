import { matchFields, matchTypes } from "@sofa/cli/template";
import { deepEqual, equal } from "../support/assert.ts";
import { fieldsFrom } from "../support/evolution.ts";
import { Random } from "../support/random.ts";

const pairs = (map, key) =>
  [...map].map(([now, old]) => `${now[key]}<${old[key]}`).sort().join(" ");

Deno.test("a field takes the data of a new alias, or else of its name", () => {
  const cases = [
    ["a b", "b c", "b<b"],
    ["name", "login:name name", "login<name"],
    ["login:name name", "login:name name", "login<login name<name"],
    ["login:name name", "user:name:login name", "name<name user<login"],
    ["login name", "user:name:login name", "name<name user<login"],
    ["a b", "b:a a:b", "a<b b<a"],
    ["b:a a:b", "b:a a:b", "a<a b<b"],
    ["b:a a:b", "c:b:a a:b", "a<a c<b"],
    ["a b", "c:b:a a:b", "a<b c<a"],
    ["a b", "b:a c:b", "b<a c<b"],
    ["a b c", "b:a c:b a:c", "a<c b<a c<b"],
    ["a", "b:a c:a", "c<a"],
    ["a", "a:a", "a<a"],
    // A move would leave the field's own data behind.
    ["a b", "a:b", "a<a"],
    ["a b c", "b:a c:b", "b<b c<c"],
    // An older reader of a newer writer.
    ["user:login:name name", "login:name name", "name<name"],
  ];
  for (const [old, now, expected] of cases) {
    equal(
      pairs(matchFields(fieldsFrom(old), fieldsFrom(now)), "name"),
      expected,
      `${old} > ${now}`,
    );
  }
});

Deno.test("where the old aliases are not known, a field that existed stays", () => {
  const old = [{ name: "a" }, { name: "b" }];
  equal(pairs(matchFields(old, fieldsFrom("b:a a:b")), "name"), "a<a b<b");
  equal(pairs(matchFields(old, fieldsFrom("c:a a b")), "name"), "b<b c<a");
});

Deno.test("any record matches itself field by field, and no data goes to two fields", () => {
  const random = new Random(1);
  const names = [..."abcde"];
  const some = (rate) => random.shuffle(names).filter(() => random.bool(rate));
  const fields = () => some(0.7).map((name) => ({ name, aliases: some(0.25) }));
  for (let round = 0; round < 2000; round++) {
    const [old, now] = [fields(), fields()];
    deepEqual([...matchFields(old, old)], old.map((field) => [field, field]));
    const sources = matchFields(old, now);
    const taken = new Set(sources.values());
    equal(taken.size, sources.size);
    const left = old.filter((field) => !taken.has(field));
    deepEqual(left.filter(({ name }) => now.some((field) => field.name === name)), []);
  }
});

Deno.test("a type matches by full name, by alias, and by its unqualified name", () => {
  const types = (text) =>
    fieldsFrom(text).map(({ name, aliases }) => ({ fullname: name, aliases }));
  const cases = [
    ["a.X", "a.X b.Y:a.X", "a.X<a.X"],
    ["a.X", "b.X b.Y:a.X", "b.Y<a.X"],
    ["a.X", "b.X", "b.X<a.X"],
    ["a.X", "a.X b.X", "a.X<a.X"],
    ["a.X b.X", "c.X", ""],
    ["a.X", "b.X c.X", ""],
    ["a.X1", "a.X2", ""],
    ["v1.crm.U v1.web.U", "v2.web.U v2.crm.U", "v2.crm.U<v1.crm.U v2.web.U<v1.web.U"],
    ["v1.Old", "v2.New:v2.Old", "v2.New<v1.Old"],
    ["A B:A", "C:A:B", "C<B"],
  ];
  for (const [old, now, expected] of cases) {
    equal(pairs(matchTypes(types(old), types(now)), "fullname"), expected, `${old} > ${now}`);
  }
});
