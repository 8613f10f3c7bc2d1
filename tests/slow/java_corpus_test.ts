import { readdirSync } from "node:fs";
import { join } from "node:path";
import { equal, ok } from "../support/assert.ts";
import { compileJava, jdk } from "../support/java.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { Project } from "../support/project.ts";

testWith([jdk, corpus], "the corpus goes through the command line to Java that compiles", () => {
  const inside = (folder) =>
    readdirSync(join(CORPUS, folder)).map((name) => join(CORPUS, folder, name));
  const paths = [
    ...inside("avro/schemas").filter((path) => /\.avsc$|specialtypes\.avdl$/.test(path)),
    ...inside("datagen"),
  ];
  ok(paths.length >= 20);

  // Several define the same names, so each gets packages of its own, and one javac sees them all.
  using project = new Project();
  for (const [index, path] of paths.entries()) {
    const templates = { namespace: `file${index}.{{schema.namespace}}` };
    project.write({
      [`${index}/sofa.json`]: { schemas: [path], generators: [{ path: "java", templates }] },
    });
    const { status, output } = project.sofa([`${index}/sofa.json`]);
    equal(status, 0, output);
    ok(project.list(`${index}/generated`).length > 0, path);
  }
  compileJava(project);
});
