// One JVM for many calls of a Java tool, since each start takes seconds.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter } from "node:path";
import { createInterface } from "node:readline";
import { mavenClasspath } from "./maven.ts";
import { Project } from "./project.ts";

/** Starts a JVM whose `call(...texts)` runs `body` with `String[] parts`, and throws if that does. */
export function startJava({ jars, imports, body, flags = [] }) {
  const folder = new Project({
    "Server.java": `
      ${["java.io.*", "java.util.*", ...imports].map((name) => `import ${name};`).join("\n")}

      public class Server {
        public static void main(String[] args) throws Exception {
          var answers = System.out;
          System.setOut(System.err);
          var lines = new BufferedReader(new InputStreamReader(System.in));
          for (String line; (line = lines.readLine()) != null; ) {
            var parts = line.split("\\t");
            try {
              ${body}
              answers.println("ok");
            } catch (Exception error) {
              answers.println(error.toString().replaceAll("\\\\s+", " "));
            }
          }
        }
      }`,
  });
  const quick = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];
  const classpath = mavenClasspath(jars).join(delimiter);
  const args = [...quick, ...flags, "-cp", classpath, folder.path("Server.java")];
  const java = spawn("java", args, { stdio: ["pipe", "pipe", "ignore"] });
  const closed = once(java, "close");
  const answers = createInterface({ input: java.stdout })[Symbol.asyncIterator]();
  return {
    async call(...parts: string[]) {
      java.stdin.write(`${parts.join("\t")}\n`);
      const { value = "The JVM has ended" } = await answers.next();
      if (value !== "ok") throw new Error(value);
    },
    async [Symbol.asyncDispose]() {
      java.stdin.end();
      await closed;
      folder[Symbol.dispose]();
    },
  };
}
