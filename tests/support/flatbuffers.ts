// The FlatBuffers compiler, and the Java library that goes with it.

import { mavenClasspath } from "./maven.ts";
import { program } from "./needs.ts";
import { mustRun, type Project } from "./project.ts";

/** Why flatc cannot be run, or `undefined` if it can: `testWith([flatc], …)`. */
export const flatc = program("flatc");

/** The jar that converters need. */
export const FLATBUFFERS_JAVA = ["com.google.flatbuffers:flatbuffers-java:25.2.10"];

/** The jar that the installed flatc's own classes need: they name its exact version. */
export function flatcClasspath() {
  const [version] = mustRun(["flatc", "--version"]).match(/\d+\.\d+\.\d+/)!;
  return mavenClasspath([`com.google.flatbuffers:flatbuffers-java:${version}`]);
}

/** Runs flatc on every schema below a folder. A warning is a failure. */
export function compileSchemas(project: Project, flags: string[], folder = "generated") {
  const schemas = project.list(folder).filter((path) => path.endsWith(".fbs"));
  mustRun(["flatc", "--warnings-as-errors", ...flags, ...schemas], { cwd: project.dir });
}
