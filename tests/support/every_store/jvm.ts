// One JVM for many generated projects. Stores.java has its requests.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { FLATBUFFERS_JAVA } from "../flatbuffers.ts";
import { KAFKA_JAVA } from "../kafka.ts";
import { mavenClasspath } from "../maven.ts";
import { Project } from "../project.ts";

/** Starts it: `await using jvm = startJvm()`. `ask` throws what Java threw. */
export function startJvm() {
  const jars = mavenClasspath([...KAFKA_JAVA, ...FLATBUFFERS_JAVA]);
  const flags = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-cp", jars.join(delimiter)];
  const classes = new Project();
  const child = spawn("java", [...flags, join(import.meta.dirname!, "Stores.java"), classes.dir], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const closed = once(child, "close");
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return {
    async ask(...words: string[]): Promise<string> {
      child.stdin.write(`${words.join("\t")}\n`);
      const { value = "! The JVM has ended" } = await answers.next();
      if (value.startsWith("! ")) throw new Error(value.slice(2));
      return value;
    },
    async [Symbol.asyncDispose]() {
      child.stdin.end();
      await closed;
      classes[Symbol.dispose]();
    },
  };
}
