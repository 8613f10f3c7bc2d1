// Java libraries for tests, fetched by Maven once and then remembered under .cache/.

import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { program } from "./needs.ts";
import { mustRun, ROOT } from "./project.ts";

/** Why libraries cannot be fetched, or `undefined` if they can: `testWith([jdk, maven], …)`. */
export const maven = program("mvn");

/** Apache Avro's Java library, and a logger that keeps it quiet. */
export const AVRO_JAVA = ["org.apache.avro:avro:1.12.1", "org.slf4j:slf4j-nop:2.0.17"];

const GOAL = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:build-classpath";

/** The jars of some `group:artifact:version[:classifier]`, and of all that those need. */
export function mavenClasspath(coordinates: readonly string[]): string[] {
  const key = createHash("sha256").update(coordinates.join(" ")).digest("hex").slice(0, 16);
  const folder = join(ROOT, ".cache", "maven", key);
  const list = join(folder, "classpath.txt");
  const known = readList(list);
  if (known) return known;

  // One lock for the machine, since all checkouts share Maven's local repository.
  using lock = Deno.openSync(join(tmpdir(), "sofa-maven.lock"), { create: true, write: true });
  lock.lockSync(true);
  if (!readList(list)) {
    fs.mkdirSync(folder, { recursive: true });
    fs.writeFileSync(join(folder, "pom.xml"), pom(coordinates));
    mustRun(["mvn", "--batch-mode", "--quiet", GOAL, `-Dmdep.outputFile=${list}.new`], {
      cwd: folder,
    });
    fs.renameSync(`${list}.new`, list);
  }
  return readList(list)!;
}

function readList(path: string) {
  if (!fs.existsSync(path)) return undefined;
  const jars = fs.readFileSync(path, "utf8").trim().split(delimiter);
  return jars.every((jar) => fs.existsSync(jar)) ? jars : undefined;
}

function pom(coordinates: readonly string[]) {
  const tags = ["groupId", "artifactId", "version", "classifier"];
  const elements = (coordinate: string) =>
    coordinate.split(":").map((part, index) => `<${tags[index]}>${part}</${tags[index]}>`).join("");
  return `<project>
  <modelVersion>4.0.0</modelVersion>
  ${elements("sofa:classpath:1")}
  <dependencies>
    ${coordinates.map((each) => `<dependency>${elements(each)}</dependency>`).join("\n    ")}
  </dependencies>
</project>
`;
}
