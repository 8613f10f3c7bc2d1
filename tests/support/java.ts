// Compiles and runs Java, with every warning as an error.

import { delimiter } from "node:path";
import { program } from "./needs.ts";
import { mustRun, type Project } from "./project.ts";

/** Why Java cannot be compiled, or `undefined` if it can: `testWith([jdk], …)`. */
export const jdk = program("javac") ?? program("java");

const QUICK_START = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xshare:auto"];
const CLASSES = "target/classes";

/**
 * Compiles every .java file below a folder of the project, and throws with what javac said.
 * Sources are read as ASCII, unless `flags` has another `-encoding`.
 */
export function compileJava(project: Project, { folder = ".", classpath = [], flags = [] } = {}) {
  const sources = project.list(folder).filter((path) => path.endsWith(".java"));
  if (sources.length === 0) throw new Error(`There is no Java in ${folder}`);
  project.write({ "target/sources.txt": sources.map((path) => JSON.stringify(path)).join("\n") });
  mustRun([
    "javac",
    ...QUICK_START.map((flag) => `-J${flag}`),
    ...["-Xlint:all", "-Werror", "--release", "17", "-proc:none", "-encoding", "US-ASCII"],
    ...(classpath.length > 0 ? ["-cp", classpath.join(delimiter)] : []),
    ...flags,
    ...["-d", CLASSES, "@target/sources.txt"],
  ], { cwd: project.dir });
}

/** The words that start a class, with `assert` on. */
export function javaCommand(classpath: string[], main: string) {
  const path = classpath.join(delimiter);
  return ["java", ...QUICK_START, "-ea", "-Dfile.encoding=UTF-8", "-cp", path, main];
}

/** Runs a class that `compileJava` compiled, and gives what it printed. */
export function runJava(project: Project, main: string, { classpath = [], args = [], input } = {}) {
  const command = javaCommand([CLASSES, ...classpath], main);
  return mustRun([...command, ...args], { cwd: project.dir, input });
}
