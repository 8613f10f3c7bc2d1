// A Kafka broker and Connect workers in distributed mode, all on the loopback interface.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter } from "node:path";
import { setTimeout } from "node:timers/promises";
import { runJava } from "./java.ts";
import { KAFKA_SERVERS } from "./kafka.ts";
import { mavenClasspath } from "./maven.ts";
import type { Project } from "./project.ts";

const JVM = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m", "-Duser.timezone=UTC"];
const STRINGS = "org.apache.kafka.connect.storage.StringConverter";

/** Ports that nothing listens on. */
export function freePorts(count: number) {
  const listeners = Array.from(
    { length: count },
    () => Deno.listen({ hostname: "127.0.0.1", port: 0 }),
  );
  return listeners.map((listener) => (listener.close(), listener.addr.port));
}

const properties = (settings) =>
  Object.entries(settings).map(([key, value]) => `${key}=${value}\n`).join("");

/** One of Kafka's programs in the background, which ends with its scope. */
function start(project: Project, level: string, ...command: string[]) {
  const logging = [`defaultLogLevel=${level}`, "log.org.apache.kafka.connect.runtime.rest=warn"];
  const flags = [...JVM, ...logging.map((each) => `-Dorg.slf4j.simpleLogger.${each}`)];
  const classpath = mavenClasspath(KAFKA_SERVERS).join(delimiter);
  const child = spawn("java", [...flags, "-cp", classpath, ...command], { cwd: project.dir });
  const closed = once(child, "close");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => log += text);
  return {
    log: () => log,
    /** Waits for a truthy result and gives it. Throws with the log if the program ends first. */
    async until(probe: () => unknown) {
      for (const end = Date.now() + 240_000;; await setTimeout(250)) {
        const result = await probe();
        if (result) return result;
        if (child.exitCode !== null || Date.now() > end) {
          throw new Error(`${command[0]} never gave ${probe}:\n${log.slice(-20_000)}`);
        }
      }
    },
    /** Kills it, with no time to clean up. */
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}

/** Starts a broker. `ready` waits until it listens. */
export function startBroker(project: Project, port: number, controller: number) {
  const address = `127.0.0.1:${port}`;
  project.write({
    "broker.properties": properties({
      "process.roles": "broker,controller",
      "node.id": 1,
      "listeners": `PLAINTEXT://${address},CONTROLLER://127.0.0.1:${controller}`,
      "advertised.listeners": `PLAINTEXT://${address}`,
      "controller.listener.names": "CONTROLLER",
      "controller.quorum.voters": `1@127.0.0.1:${controller}`,
      "broker.session.timeout.ms": 120_000,
      "log.dirs": "data",
      "log.cleaner.enable": false,
      "offsets.topic.num.partitions": 1,
      "offsets.topic.replication.factor": 1,
      "group.initial.rebalance.delay.ms": 0,
    }),
  });
  runJava(project, "kafka.tools.StorageTool", {
    classpath: mavenClasspath(KAFKA_SERVERS),
    args: ["format", "-t", "c29mYS1rYWZrYS10ZXN0AA", "-c", "broker.properties"],
  });
  const broker = start(project, "warn", "kafka.Kafka", "broker.properties");
  const listens = () =>
    Deno.connect({ hostname: "127.0.0.1", port }).then((it) => (it.close(), true), () => false);
  return { ...broker, address, ready: () => broker.until(listens) };
}

/** Starts a worker that finds plugins only by their manifests, in the project's `plugins`. */
export function startWorker(project: Project, broker: string, port: number) {
  const storage = ["config", "offset", "status"].flatMap((kind) => [
    [`${kind}.storage.topic`, `connect-${kind}`],
    [`${kind}.storage.replication.factor`, 1],
    [`${kind}.storage.partitions`, 1],
  ]);
  project.write({
    [`${port}.properties`]: properties({
      "bootstrap.servers": broker,
      "group.id": "workers",
      "listeners": `http://127.0.0.1:${port}`,
      "rest.advertised.host.name": "127.0.0.1",
      "key.converter": STRINGS,
      "value.converter": STRINGS,
      "plugin.path": project.path("plugins"),
      "plugin.discovery": "service_load",
      ...Object.fromEntries(storage),
      // The work of a killed worker moves on within seconds.
      "offset.flush.interval.ms": 500,
      "scheduled.rebalance.max.delay.ms": 0,
      "session.timeout.ms": 8_000,
      "heartbeat.interval.ms": 500,
      "consumer.session.timeout.ms": 8_000,
      "consumer.heartbeat.interval.ms": 500,
      "consumer.max.poll.records": 50,
    }),
  });
  const main = "org.apache.kafka.connect.cli.ConnectDistributed";
  return {
    ...start(project, "info", main, `${port}.properties`),
    /** The answer of its REST API, or `undefined` while it is starting or rebalancing. */
    async ask(path: string, method = "GET", body?: object) {
      const response = await fetch(`http://127.0.0.1:${port}/${path}`, {
        method,
        headers: { "content-type": "application/json" },
        body: body && JSON.stringify(body),
      }).catch(() => undefined);
      const text = await response?.text();
      if (response?.status === 400) throw new Error(text);
      return response?.ok ? JSON.parse(text || "{}") : undefined;
    },
  };
}
