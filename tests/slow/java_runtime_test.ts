import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { globSync } from "tinyglobby";
import { javaRuntimeFile } from "@sofa/cli";
import { ok } from "../support/assert.ts";
import { FLATBUFFERS_JAVA } from "../support/flatbuffers.ts";
import { compileJava, jdk } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { Project, ROOT } from "../support/project.ts";

testWith([jdk, maven], "runtime/ compiles as it stands, and among classes of any name", () => {
  const sources = globSync("{generators,lib}/**/runtime/*.java", { cwd: ROOT, absolute: true })
    .map((path) => [basename(path, ".java"), readFileSync(path, "utf8")]);
  ok(sources.length >= 12);
  // A user's class for each capitalized word. Ours must take another name.
  const words = new Set(sources.flatMap(([, text]) => text.match(/\b[A-Z]\w+/g)));
  const model = { entities: [...words].map((name) => ({ namespace: "p", name })) };
  const renamed = Object.fromEntries(sources.map(([name]) => [name, `${name}_`]));
  using project = new Project({
    ...Object.fromEntries(sources.flatMap(([name, text]) => [
      [`${name}.java`, text],
      [`p/${name}_.java`, javaRuntimeFile(text, { namespace: "p", model }, renamed)],
    ])),
    "p/Users.java": `package p;\n${[...words].map((name) => `final class ${name} {}`).join("\n")}`,
  });
  compileJava(project, { classpath: [KAFKA_JAVA, FLATBUFFERS_JAVA].flatMap(mavenClasspath) });
});
