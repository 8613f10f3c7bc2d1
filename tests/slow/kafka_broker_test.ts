// A producer, a real broker, two Connect workers and PostgreSQL, all on the loopback interface.

import { generate } from "@sofa/cli";
import * as fs from "node:fs";
import { basename, join } from "node:path";
import { deepEqual, equal, match, ok } from "../support/assert.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { freePorts, startBroker, startWorker } from "../support/kafka_cluster.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { postgres, POSTGRES_JDBC } from "../support/postgres.ts";
import { mustRun, Project, ROOT } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { openTables } from "../support/stores.ts";

const PASSWORD = "correct-horse-battery";
const keyOf = (number: number) => `00000000-0000-0000-0000-${String(number).padStart(12, "0")}`;

const reading = (topic: string) => ({
  "topics": topic,
  "value.converter": "shop.connect.OrderConverter",
  "errors.tolerance": "all",
  "errors.deadletterqueue.topic.name": `dead-${topic}`,
  "errors.deadletterqueue.topic.replication.factor": "1",
  "errors.deadletterqueue.context.headers.enable": "true",
});

/** Generates and packs the shop's plugin, as in production. Gives the client's classpath. */
async function buildPlugin(project: Project) {
  await generate({
    schemas: [join(ROOT, "examples/shop/schemas")],
    generators: [
      { path: "java" },
      { path: "serde" },
      { path: "jdbc" },
      { path: "connect", options: { sink: true } },
      { path: "sql", id: "postgresql" },
    ],
  }, { basePath: project.dir });
  const classpath = mavenClasspath(KAFKA_JAVA);
  compileJava(project, { classpath });
  fs.mkdirSync(project.path("plugins/shop"), { recursive: true });
  const contents = ["-C", "target/classes", ".", "-C", "generated/connect", "META-INF"];
  mustRun(["jar", "cf", "plugins/shop/shop.jar", ...contents], { cwd: project.dir });
  const avro = classpath.filter((path) => /^(avro|jackson|commons)-/.test(basename(path)));
  for (const jar of [...avro, ...mavenClasspath([POSTGRES_JDBC])]) {
    fs.copyFileSync(jar, project.path("plugins/shop", basename(jar)));
  }
  return classpath;
}

/** Random changes to orders, with the last state that they leave and the keys of the bad ones. */
class Topic {
  state = new Map<string, string[]>();
  bad = new Set<string>();
  length = 0;
  #random = new Random(16);

  /** Lines for the client. Some of the keys get no later change, which would hide a lost one. */
  next(count: number) {
    return Array.from({ length: count }, () => {
      const key = keyOf(Math.floor(this.length++ / 10) + this.#random.int(0, 99));
      if (this.length % 101 === 0) {
        this.bad.add(key);
        return `${key} ${this.length % 2 ? "garbage" : "fine nul\0"}`;
      }
      if (this.#random.int(1, 6) === 1) return (this.state.delete(key), `${key} tombstone`);
      const skus = Array.from({ length: this.#random.int(0, 4) }, (_, n) => `${this.length}.${n}`);
      this.state.set(key, skus);
      return [key, ...skus].join(" ");
    });
  }
}

async function stateOf(db) {
  const rows = await db.query(`SELECT o.order_id, product_sku FROM "order" o
    LEFT JOIN order_item i ON i.order_id = o.order_id ORDER BY position`);
  const orders = Map.groupBy(rows, (row) => row.order_id);
  return new Map(
    [...orders].map(([key, items]) => [key, items.flatMap((item) => item.product_sku ?? [])]),
  );
}

testWith([jdk, maven, postgres], "orders pass a broker and two Connect workers", async (t) => {
  using project = new Project({
    "Client.java": fs.readFileSync(new URL("broker/Client.java", import.meta.url), "utf8"),
  });
  const [port, controller, ...ports] = freePorts(4);
  await using broker = startBroker(project, port, controller);
  const classpath = await buildPlugin(project);
  const client = (verb: string, topic = "", lines = []) =>
    runJava(project, "Client", {
      classpath,
      args: [verb, broker.address, topic],
      input: lines.join("\n"),
    });
  await broker.ready();
  await using worker = startWorker(project, broker.address, ports[0]);
  await using victim = startWorker(project, broker.address, ports[1]);
  client("create");

  /** Waits until a connector has committed the offsets of this many messages. */
  const committed = (name: string, count: number) =>
    worker.until(async () => {
      const { offsets = [] } = await worker.ask(`connectors/${name}/offsets`) ?? {};
      return offsets.reduce((sum, { offset }) => sum + offset.kafka_offset, 0) === count;
    });

  await t.step("another sink gets structs, and bad bytes are dead letters", async () => {
    const lines = [`${keyOf(7)} sofa`, `${keyOf(8)} garbage`, `${keyOf(7)} tombstone`];
    client("produce", "few", lines);
    await worker.until(() =>
      worker.ask("connectors/file/config", "PUT", {
        ...reading("few"),
        "connector.class": "org.apache.kafka.connect.file.FileStreamSinkConnector",
        "file": "orders.txt",
      })
    );
    await committed("file", lines.length);
    // A rebalance may deliver a message twice.
    deepEqual([...new Set(project.read("orders.txt").trim().split("\n"))], [
      `Struct{orderId=${keyOf(7)},customer=Struct{id=1,email=a@example.org},` +
      "placedAt=Thu Jan 01 00:00:00 UTC 1970,status=NEW," +
      "items=[Struct{product=Struct{sku=sofa,price=499.00},quantity=2}]}",
      "null",
    ]);
    match(client("read", "dead-few"), /^[-0]+8: Cannot read shop.Order/);
  });

  await t.step("the tables equal the topic after a kill and an outage", async () => {
    await using db = await openTables(project, "postgresql");
    // With no other task in the cluster, each worker gets one of the two.
    await worker.until(async () => {
      await worker.ask("connectors/file", "DELETE");
      return (await worker.ask("connectors"))?.length === 0;
    });
    await worker.until(() =>
      worker.ask("connectors/tables/config", "PUT", {
        ...reading("orders"),
        "connector.class": "shop.connect.OrderSinkConnector",
        "tasks.max": "2",
        "connection.url": db.jdbcUrl.replace(/\?.*/, "?ApplicationName=sink"),
        "connection.user": "postgres",
        "connection.password": PASSWORD,
        "connection.timeout.ms": "30000",
        "retry.backoff.ms": "200",
      })
    );
    const sinks = "FROM pg_stat_activity WHERE datname = current_database() AND " +
      "application_name = 'sink'";
    await worker.until(async () => {
      const { tasks = [] } = await worker.ask("connectors/tables/status") ?? {};
      const running = tasks.filter(({ state }) => state === "RUNNING");
      return new Set(running.map((task) => task.worker_id)).size === 2;
    });
    // A task connects when it gets its first message, so then each worker has partitions.
    const topic = new Topic();
    await worker.until(async () => {
      client("produce", "orders", topic.next(500));
      await committed("tables", topic.length);
      return (await db.query(`SELECT pid ${sinks}`)).length >= 2;
    });
    deepEqual(await stateOf(db), topic.state);

    // The lock holds both tasks in the middle of a transaction, with most messages still to come.
    await db.exec("BEGIN; LOCK TABLE order_item");
    client("produce", "orders", topic.next(2_000));
    const waiting = "SELECT pid FROM pg_locks WHERE relation = 'order_item'::regclass AND " +
      "NOT granted AND database = (SELECT oid FROM pg_database WHERE datname = current_database())";
    await worker.until(async () => (await db.query(waiting)).length >= 2);
    await victim[Symbol.asyncDispose]();
    await db.query(`SELECT pg_terminate_backend(pid) ${sinks}`);
    await db.exec("COMMIT");

    await committed("tables", topic.length);
    deepEqual(await stateOf(db), topic.state);
    const letters = client("read", "dead-orders");
    deepEqual(new Set(letters.match(/^[-\d]{36}/gm)), topic.bad);
    match(letters, /items\[1\].product.sku: it has a NUL/);
    match(worker.log(), /The database failed, and will be tried again/);
    for (const log of [worker.log(), victim.log()]) {
      ok(log.includes("OrderSinkTask"));
      equal(log.includes(PASSWORD), false);
    }
  });
});
