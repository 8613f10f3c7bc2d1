// A real schema registry on loopback: Apicurio Registry, in memory, by its Confluent API.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { mustRun, ROOT } from "./project.ts";

const VERSION = "2.3.1.Final";
const FOLDER = join(ROOT, ".cache", `apicurio-${VERSION}`);

function install() {
  if (existsSync(join(FOLDER, "complete"))) return;
  mkdirSync(FOLDER, { recursive: true });
  mustRun([
    ...["mvn", "--batch-mode", "--quiet"],
    "org.apache.maven.plugins:maven-dependency-plugin:3.6.1:copy",
    `-Dartifact=io.apicurio:apicurio-registry-app:${VERSION}:tar.gz:all`,
    "-DoutputDirectory=.",
  ], { cwd: FOLDER });
  mustRun(["tar", "xzf", `apicurio-registry-app-${VERSION}-all.tar.gz`], { cwd: FOLDER });
  writeFileSync(join(FOLDER, "complete"), "");
}

/** Starts a registry with nothing in it: `await using registry = await startApicurio()`. */
export async function startApicurio() {
  install();
  const child = spawn("java", [
    ...["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"],
    ...["-Dquarkus.http.host=127.0.0.1", "-Dquarkus.http.port=0"],
    // Error reporting and single sign-on are its only calls to other machines.
    ...["-Dregistry.enable.sentry=false", "-Dquarkus.oidc.tenant-enabled=false"],
    ...["-jar", `apicurio-registry-app-${VERSION}-runner.jar`],
  ], { cwd: FOLDER, stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(child, "close");
  const deadline = setTimeout(() => child.kill("SIGKILL"), 180_000);
  let log = "";
  const origin = await new Promise((resolve, reject) => {
    child.stdout.on("data", (data) => {
      const found = /Listening on: (http:\/\/127\.0\.0\.1:\d+)\s/.exec(log += data);
      if (found) resolve(found[1]);
    });
    closed.then(() => reject(new Error(`The registry did not start:\n${log}`)), reject);
  }).finally(() => clearTimeout(deadline));

  const url = `${origin}/apis/ccompat/v6`;
  return {
    url,
    /** A request of its Confluent API, which must succeed. */
    async request(method: string, path: string, body?) {
      const headers = { "content-type": "application/vnd.schemaregistry.v1+json" };
      const response = await fetch(url + path, { method, headers, body: JSON.stringify(body) });
      if (!response.ok) throw new Error(await response.text());
      return response.json();
    },
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}
