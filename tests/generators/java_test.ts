import { join } from "node:path";
import java from "../../generators/java/mod.ts";
import { code, generate, javaString, render } from "../../mod.ts";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { ALL_AWKWARD, AWKWARD, AWKWARD_TEXT, withDefaults } from "../support/awkward.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";
import { array, enumOf, map, record } from "../support/schemas.ts";

const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
const fixed = (name, size, rest = {}) => ({ type: "fixed", name, size, ...rest });
const UUID = "00010203-0405-0607-0809-0a0b0c0d0e0f";

/** A type, its default, and how Java prints the value. */
const DEFAULTS = [
  ["boolean", true, "true"],
  ["int", -2147483648, "-2147483648"],
  ["long", 9007199254740991, "9007199254740991"],
  [["long", "null"], 1, "1"],
  ["float", 0.1, "0.1"],
  ["float", 1e40, "Infinity"],
  ["float", -1e-50, "-0.0"],
  ["double", 1e21, "1.0E21"],
  [["double", "null"], 3, "3.0"],
  ["double", "NaN", "NaN"],
  ["string", "é".repeat(40_000), "é".repeat(40_000)],
  ["bytes", "\x00\xff", "[0, -1]"],
  ["bytes", "\xff".repeat(20_000), `[${Array(20_000).fill(-1).join(", ")}]`],
  [fixed("Two", 2), "\x01\xfe", "01fe"],
  [enumOf("Word", "old", "new"), "new", "new_"],
  [array(["null", "int"]), [null], "[null]"],
  [array(array("long")), [[1], [], [2, 3]], "[[1], [], [2, 3]]"],
  [array("bytes"), ["\x01"], "[[1]]"],
  [map(["null", "float"]), { z: 1, a: null }, "{z=1.0, a=null}"],
  [map(map(array("int"))), { a: { b: [1] }, c: {} }, "{a={b=[1]}, c={}}"],
  [["int", "string"], "a", "OfString[value=a]"],
  [array(["int", "Word"]), [1, "old"], "[OfInt[value=1], OfWord[value=old]]"],
  [
    withDefaults("Inner", { a: ["int", 1], b: [["long", "string"], 2] }),
    { a: 5 },
    "Inner[a=5, b=OfLong[value=2]]",
  ],
  [logical("bytes", "decimal", { precision: 4, scale: 3 }), "\xfb", "-0.005"],
  [logical("bytes", "decimal", { precision: 4, scale: 2 }), "", "0.00"],
  [fixed("Cents", 2, { logicalType: "decimal", precision: 4, scale: 2 }), "\x04\xd2", "12.34"],
  [logical("bytes", "big-decimal"), "\x04\x04\xd2\x02", "123.4"],
  [logical("string", "uuid"), UUID, UUID],
  [fixed("Id", 16, { logicalType: "uuid" }), String.fromCharCode(...Array(16).keys()), UUID],
  [logical("int", "date"), -1, "1969-12-31"],
  [logical("int", "time-millis"), 3_600_001, "01:00:00.001"],
  [logical("long", "time-micros"), 1, "00:00:00.000001"],
  [logical("long", "timestamp-millis"), 1500, "1970-01-01T00:00:01.500Z"],
  [logical("long", "timestamp-nanos"), -1, "1969-12-31T23:59:59.999999999Z"],
  [logical("long", "local-timestamp-micros"), -1, "1969-12-31T23:59:59.999999"],
];

const WIDE_FIELDS = Object.fromEntries(
  Array.from({ length: 128 }, (_, index) => [`n${index}`, ["long", index]]),
);

const SCHEMAS = [
  ...ALL_AWKWARD,
  record("linked.User", { bare: ".Bare" }),
  withDefaults("values.All", Object.fromEntries(DEFAULTS.map((row, index) => [`f${index}`, row]))),
  withDefaults("values.Tree", { children: [array("Tree"), [{ children: [] }]] }),
  withDefaults("values.Holder", { wide: [withDefaults("wide", WIDE_FIELDS), { n1: 7 }] }),
];

/** What holds, and Java statements that assert it. */
const BEHAVIOUR = {
  "a new instance has the schema's defaults": `
    String expected = ${
    javaString(`All[${DEFAULTS.map((row, index) => `f${index}=${row[2]}`).join(", ")}]`)
  };
    assert new All().toString().equals(expected) : new All();
    assert new All().equals(All.builder().build());`,
  "instances share no default": `
    new All().getF11()[0] = 9;
    new All().getF16().get(0).add(9L);
    new All().getF18().put("b", 9f);
    new All().getF22().setA(9);
    All all = new All();
    assert all.getF11()[0] == 0 && all.getF16().get(0).size() == 1;
    assert all.getF18().size() == 2 && all.getF22().getA() == 5;`,
  "a default may hold its own record, or a wide one": `
    assert new Tree().toString().equals("Tree[children=[Tree[children=[]]]]");
    assert new Holder().getWide().getN1() == 7 && new Holder().getWide().getN127() == 127;`,
  "a required list starts empty, and an optional one with its first item": `
    Everything value = new Everything();
    assert value.getGrid().isEmpty() && value.getChildren() == null;
    value.addChild(new Everything());
    assert value.getChildren().size() == 1;`,
  "a builder can be used again": `
    Order.Builder builder = Order.builder().setNote("a").setItems(List.of(new OrderItem()));
    Order first = builder.build();
    Order second = builder.setNote("b").addItem(new OrderItem()).build();
    assert first.getNote().equals("a") && first.getItems().size() == 1;
    assert second.getItems().size() == 2 && second.getStatus() == OrderStatus.NEW;
    assert first.toBuilder().build().equals(first);
    first.toBuilder().addItem(new OrderItem());
    assert first.getItems().size() == 1;`,
  "bytes are compared by content, wherever they are": `
    IntFunction<List<Everything.Builder>> make = n -> List.of(
        Everything.builder().setBlob(new byte[] {(byte) n}),
        Everything.builder().setBlobs(Map.of("a", Arrays.asList(null, new byte[] {(byte) n}))),
        Everything.builder().setChoice(new Everything.ChoiceUnion.OfBytes(new byte[] {(byte) n})),
        Everything.builder()
            .setNested(new Everything.NestedUnion.OfMap(Map.of("a", new byte[] {(byte) n}))),
        Everything.builder().setSpan(Span.of(n, 0, 0)));
    for (int i = 0; i < 5; i++) {
      Everything one = make.apply(1).get(i).build(), same = make.apply(1).get(i).build();
      assert one.equals(same) && one.hashCode() == same.hashCode() : one;
      assert !one.equals(make.apply(2).get(i).build()) : one;
    }`,
  "NaN equals itself, and nothing equals null": `
    Everything.Builder builder = Everything.builder().setSingle(Float.NaN).setPrecise(Double.NaN);
    assert builder.build().equals(builder.build());
    assert !builder.build().equals(new Everything()) && !new Empty().equals(null);`,
  "each of 400 fields counts in equals": `
    assert new Wide().equals(new Wide());
    assert !Wide.builder().setField0(1).build().equals(new Wide());
    assert !Wide.builder().setField399(List.of("a")).build().equals(new Wide());`,
  "fields that differ only in case stay apart": `
    String text = awkward.alike.Cases.builder().setName("a").setName_("b").build().toString();
    assert text.startsWith("Cases[Name=b, name=a, NAME=null, _name=null") : text;`,
  "a union is sealed, and tells its branches apart": `
    assert Everything.ChoiceUnion.class.getPermittedSubclasses().length == 7;
    Everything.ChoiceUnion choice = new Everything.ChoiceUnion.OfInt(1);
    assert choice instanceof Everything.ChoiceUnion.OfInt number && number.value() == 1;
    assert !choice.equals(new Everything.ChoiceUnion.OfDouble(1));`,
  "texts arrive unchanged": `
    String text = ${javaString(AWKWARD_TEXT)};
    assert new awkward.docs.Documented().getText().equals(text);
    assert awkward.docs.Mood.ODD.getDisplayName().equals(text);
    assert OrderStatus.NEW.getDisplayName().equals("Not paid");
    assert Color.RED.getDisplayName().equals("RED");`,
  "a fixed value keeps its size and its bytes": `
    byte[] bytes = new byte[16];
    Md5 hash = new Md5(bytes);
    bytes[0] = hash.bytes()[1] = 1;
    assert hash.equals(new Md5(new byte[16]));
    assert refuses(() -> new Md5(new byte[15]));`,
  "a duration is three unsigned little-endian numbers": `
    Span span = Span.of(1, 2, 4294967295L);
    assert span.toString().equals("0100000002000000ffffffff");
    assert span.months() == 1 && span.days() == 2 && span.millis() == 4294967295L;
    assert refuses(() -> Span.of(0, -1, 0));`,
};

const MAIN = code`
  import awkward.types.*;
  import awkward.wide.Wide;
  import java.util.*;
  import java.util.function.IntFunction;
  import shop.*;
  import values.*;

  public class Main {
    public static void main(String[] args) {
      ${Object.values(BEHAVIOUR).map((statements) => `check(() -> {${statements}\n});`)}
    }

    static void check(Runnable statements) {
      try {
        statements.run();
        System.out.println("ok");
      } catch (Throwable error) {
        System.out.println((error.getStackTrace()[0] + " " + error).replace('\\n', ' '));
      }
    }

    static boolean refuses(Runnable statements) {
      try {
        statements.run();
        return false;
      } catch (IllegalArgumentException error) {
        return true;
      }
    }
  }
`;

async function renderJava(schemas, settings = {}) {
  using project = new Project({ "all.avsc": schemas });
  const config = { schemas: ["all.avsc"], generators: [{ use: java, ...settings }] };
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  return { files: await render(config, { basePath: project.dir, onWarning }), warnings };
}

const pathsOf = ({ files }) => files.map(({ path }) => path.replace("generated/java/", "")).sort();

testWith([jdk], "awkward schemas give Java that compiles and behaves", async (t) => {
  using project = new Project({
    "all.avsc": SCHEMAS,
    // With no package, a hidden class has no longer name.
    "bare.avsc": record("Loose", {
      builder: record("Builder", { text: "string" }),
      pay: ["int", record("PayUnion"), record("OfInt")],
    }),
    "Main.java": MAIN,
  });
  const options = { basePath: project.dir };
  const shop = join(ROOT, "examples/shop/schemas");
  await generate({ schemas: ["all.avsc", shop], generators: [{ use: java }] }, options);
  const bare = await render({ schemas: ["bare.avsc"], generators: [{ use: java }] }, options);
  project.write(Object.fromEntries(bare.map(({ path, content }) => [path, content])));

  compileJava(project, { flags: ["-Xdoclint:all,-missing"] });
  const results = runJava(project, "Main").split("\n");
  for (const [index, name] of Object.keys(BEHAVIOUR).entries()) {
    await t.step(name, () => equal(results[index], "ok"));
  }
});

Deno.test("types with no namespace get a package only if a class in one needs them", async () => {
  const bare = record("Bare");
  deepEqual(pathsOf(await renderJava([bare, record("a.A")])), ["Bare.java", "a/A.java"]);
  const linked = await renderJava([bare, record("a.A", { bare: ".Bare" })]);
  deepEqual(pathsOf(linked), ["a/A.java", "unnamed/Bare.java"]);
});

Deno.test("names that the config chooses are made valid too", async () => {
  const templates = { namespace: "my-shop.int", name: "{{schema.name | lower}}" };
  const rendered = await renderJava([record("a.Record")], { templates });
  deepEqual(pathsOf(rendered), ["my_shop/int_/record_.java"]);
});

Deno.test("a fixed decimal or UUID has no file", async () => {
  const names = pathsOf(await renderJava(AWKWARD.everyType)).map((path) => /(\w+)\./.exec(path)[1]);
  deepEqual(names, ["Color", "Empty", "Everything", "Md5", "Span"]);
});

Deno.test("a default that does not fit its logical type is a warning", async () => {
  const { files, warnings } = await renderJava(withDefaults("A", {
    id: [logical("string", "uuid"), ""],
    time: [logical("int", "time-millis"), -1],
    sum: [logical("bytes", "big-decimal"), "\x08\x01"],
  }));
  equal(warnings.length, 3);
  match(warnings.map(({ message }) => message).join("\n"), /default of A\.id is no UUID/);
  ok(files[0].content.includes("public A() {}"));
});

Deno.test("types that would share a file get distinct classes", async () => {
  const names = ["item", "Item", "item_", "ITEM", "class", "Class", "class_"];
  using project = new Project({ "a.avsc": names.map((name) => record(`a.${name}`)) });
  const config = { schemas: ["a.avsc"], generators: [{ use: java, templates: { folder: "." } }] };
  const files = await render(config, { basePath: project.dir });
  deepEqual(
    files.map(({ path }) => path.replace(".java", "")).sort(),
    ["Class", "ITEM", "Item__", "class_", "class__", "item_", "item___"],
  );
});
