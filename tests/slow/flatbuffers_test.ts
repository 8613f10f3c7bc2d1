import { generate } from "@sofa/cli";
import { equal, match, ok } from "node:assert/strict";
import { join } from "node:path";
import { ALL_AWKWARD } from "../support/awkward.ts";
import { compileSchemas, flatc, flatcClasspath } from "../support/flatbuffers.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { javaValues } from "../support/java_values.ts";
import { maven } from "../support/maven.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";

const ROUND_TRIP = `
public class Main {
  public static void main(java.lang.String[] args) throws Exception {
    int count = 0;
    for (java.lang.Class<?> type : RandomValues.CLASSES) {
      java.lang.Class<?> converter = Converters.of(type);
      for (int seed = 0; seed < 100; seed++, count++) {
        java.lang.Object value = RandomValues.of(type, seed);
        byte[] bytes = (byte[]) converter.getMethod("toBytes", type).invoke(null, value);
        java.lang.Object back = converter.getMethod("fromBytes", byte[].class).invoke(null, bytes);
        assert value.equals(back) : value + " came back as " + back;
      }
    }
    System.out.println(count + " values");
  }
}`;

/** Writes the class that finds each converter, by the rule in the docs. */
const converters = {
  naming: { filename: "Converters.java" },
  templates: {
    schema({ generators }) {
      const full = ({ namespace, name }) => namespace ? `${namespace}.${name}` : name;
      const cases = generators.filter(({ name }) => name === "flatbuffers")
        .flatMap((fb) => {
          const java = generators.find(({ name, options }) =>
            name === "java" && options.shape === fb.options.shape
          );
          return fb.entities.filter(({ kind }) => kind === "record").map((
            entity,
          ) =>
            `if (type == ${full(java.model.get(entity.schema.fullname))}.class) ` +
            `return ${full(entity)}Converter.class;`
          );
        });
      return `class Converters { static Class<?> of(Class<?> type) {
        ${cases.join("\n")}
        throw new AssertionError(type);
      } }`;
    },
  },
};

testWith(
  [jdk, maven, flatc, corpus],
  "random values round-trip through FlatBuffers",
  async () => {
    using project = new Project({
      "awkward.avsc": ALL_AWKWARD,
      "Main.java": ROUND_TRIP,
    });
    await generate({
      schemas: [
        "awkward.avsc",
        join(ROOT, "examples/shop/schemas"),
        join(CORPUS, "avro/schemas/interop.avsc"),
        join(CORPUS, "bdg/bdg.avdl"),
      ],
      generators: [
        { path: "java" },
        { path: "flatbuffers", options: { converters: true } },
        { use: javaValues },
        { use: converters, id: "converters" },
      ],
    }, { basePath: project.dir });
    compileSchemas(project, ["--java", "-o", "flatc"]);
    const classpath = flatcClasspath();
    compileJava(project, { classpath, flags: ["-encoding", "UTF-8"] });
    match(runJava(project, "Main", { classpath }), /^\d{4,} values/);
  },
);
