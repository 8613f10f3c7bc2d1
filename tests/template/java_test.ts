import {
  code,
  javaClass,
  javadoc,
  javaIdentifier,
  JavaImports,
  javaString,
  javaType,
} from "../../mod.ts";
import { deepEqual, equal, throws } from "../support/assert.ts";
import { AWKWARD_TEXT } from "../support/awkward.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { testWith } from "../support/needs.ts";
import { Project } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { array, enumOf, map, modelOf, record } from "../support/schemas.ts";

const recordOf = (fields) => modelOf([record("shop.Order", fields)]).get("shop.Order");
const elsewhere = () => new JavaImports({ namespace: "app" });

Deno.test("javaType alone needs no imports", () => {
  const cases = [
    ["null", "Void"],
    [["null"], "Void"],
    ["int", "int"],
    [["long"], "long"],
    [["null", "int"], "Integer"],
    [["boolean", "null"], "Boolean"],
    ["bytes", "byte[]"],
    ["string", "String"],
    [array("double"), "java.util.List<Double>"],
    [map(array("bytes")), "java.util.Map<String, java.util.List<byte[]>>"],
    [["int", "string"], "Object"],
    [record("other.Item"), "Item"],
    [{ type: "fixed", name: "Md5", size: 16 }, "Md5"],
    [{ type: "fixed", name: "Id", size: 16, logicalType: "uuid" }, "java.util.UUID"],
    [{ type: "bytes", logicalType: "decimal", precision: 4 }, "java.math.BigDecimal"],
    [{ type: "long", logicalType: "timestamp-nanos" }, "java.time.Instant"],
    [{ type: "long", logicalType: "made-up" }, "long"],
  ];
  for (const [type, java] of cases) equal(javaType(recordOf({ a: type }).fields[0].type), java);
});

Deno.test("imports give the shortest name that is unambiguous", () => {
  const model = modelOf([record("shop.String"), record("shop.List"), record("crm.Map")]);
  const imports = new JavaImports({ namespace: "shop", name: "Order", model });
  imports.reserve("Builder");
  const cases = {
    "java.lang.String": "java.lang.String",
    "shop.String": "String",
    "java.util.List": "java.util.List",
    "java.util.Map": "Map",
    "crm.Map": "crm.Map",
    "crm.Order": "crm.Order",
    "shop.Order": "Order",
    "shop.Builder": "shop.Builder",
    "java.lang.Long": "Long",
    "crm.Long": "crm.Long",
    "crm.Lead": "Lead",
  };
  for (const [fullname, name] of Object.entries(cases)) equal(imports.use(fullname), name);
  equal(imports.file("body"), "package shop;\n\nimport crm.Lead;\nimport java.util.Map;\n\nbody");
});

Deno.test("another generator's class in the same package hides the JDK's", () => {
  const generators = [{ model: modelOf([record("shop.String")]) }];
  const imports = new JavaImports({ namespace: "shop", generators });
  equal(imports.use("java.lang.String"), "java.lang.String");
});

Deno.test("a file in the default package has no package line", () => {
  equal(new JavaImports({ namespace: "" }).file("class É {}"), "class \\u00c9 {}");
});

Deno.test("javaIdentifier changes only what Java refuses", () => {
  const names = ["class", "_", "null", "", "1st", "a-b c", "größe", "record"];
  const valid = ["class_", "__", "null_", "__", "_1st", "a_b_c", "größe", "record"];
  deepEqual(names.map(javaIdentifier), valid);
  deepEqual(valid.map(javaIdentifier), valid);
});

Deno.test("javadoc keeps lines and paragraphs, and drops its line without a text", () => {
  equal(javadoc(" One "), "/** One */");
  equal(javadoc("a <b>\r\n\r\n@c */"), "/**\n * a &lt;b&gt;\n *\n * <p>&#64;c *&#47;\n */");
  equal(code`a\n${javadoc(undefined)}\n${javadoc(" ")}\nb`, "a\nb");
});

Deno.test("javaClass gives each field its own accessors, whatever their order", () => {
  const getters = (...names) => {
    const order = recordOf(Object.fromEntries(names.map((name) => [name, "int"])));
    return javaClass(order, elsewhere()).properties.map(({ getter }) => getter);
  };
  deepEqual(getters("order_id", "URL", "class"), ["getOrderId", "getURL", "getClass_"]);
  deepEqual(getters("id", "_id"), ["getId", "getId_"]);
  deepEqual(getters("_id", "id"), ["getId_", "getId"]);
});

Deno.test("javaClass names a union from outside its class", () => {
  const order = recordOf({ pay: array(["null", "long", record("a.Card"), record("b.Card")]) });
  const imports = elsewhere();
  const java = javaClass(order, imports);
  equal(java.type(order.fields[0].type), "List<Order.PayUnion>");
  deepEqual(imports.lines(), ["import java.util.List;", "import shop.Order;"]);
  const { branches } = java.unions.get(order.fields[0].type.elementType);
  deepEqual(branches.map(({ name }) => name), ["OfLong", "OfACard", "OfBCard"]);
  throws(() => java.type(recordOf({ a: ["int", "long"] }).fields[0].type), /in no field of/);
});

Deno.test("javaClass keeps the constants of an enum apart", () => {
  const { type } = recordOf({ a: enumOf("E", "new", "new_", "OLD") }).fields[0];
  deepEqual(javaClass(type, elsewhere()).constants, ["new__", "new_", "OLD"]);
});

testWith([jdk], "any text is a valid comment and name, and comes back from its literal", () => {
  const random = new Random(1);
  const texts = [AWKWARD_TEXT, "\ud800", "中".repeat(70_000)]
    .concat(random.array(300, 300, () => random.text()));
  const source = new JavaImports({ namespace: "" }).file(code`
    public class Main {
      ${
    texts.map((text, index) =>
      code`
        ${javadoc(text)}
        static String text${index}(int ${javaIdentifier(text.slice(0, 99))}) {
          return ${javaString(text)};
        }
      `
    )
  }

      public static void main(String[] args) {
        ${texts.map((_, index) => `print(text${index}(0));`)}
      }

      static void print(String text) {
        System.out.println(java.util.Arrays.toString(text.chars().toArray()));
      }
    }
  `);
  using project = new Project({ "Main.java": source });
  compileJava(project);
  const lines = runJava(project, "Main").trim().split("\n");
  deepEqual(lines.map((line) => String.fromCharCode(...JSON.parse(line))), texts);
});
