// A producer, a real broker and a Connect worker, all on the loopback interface.

import { generate } from "@sofa/cli";
import { deepEqual, match } from "../support/assert.ts";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { basename, delimiter, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA, KAFKA_SERVERS } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { mustRun, Project, ROOT } from "../support/project.ts";

const CLIENT = `
import java.math.BigDecimal;
import java.time.*;
import java.util.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;
import shop.*;

public class Client {
  public static void main(String[] args) throws Exception {
    Map<String, Object> config = new HashMap<>(Map.of(
        "bootstrap.servers", args[1], "max.block.ms", 120_000,
        "key.serializer", StringSerializer.class, "value.serializer", "shop.serde.OrderSerde"));
    if (args[0].equals("produce")) produce(config);
    else readDeadLetter(config);
  }

  static void produce(Map<String, Object> config) throws Exception {
    Order order = Order.builder().setOrderId(new UUID(0, 7)).setPlacedAt(Instant.EPOCH)
        .setCustomer(new Customer(1, "a@example.org", null))
        .addItem(new OrderItem(new Product("sofa", new BigDecimal("499")), 2)).build();
    try (var orders = new KafkaProducer<String, Order>(config);
        var raw = new KafkaProducer<>(config, new StringSerializer(), new StringSerializer())) {
      orders.send(new ProducerRecord<>("orders", "7", order)).get();
      raw.send(new ProducerRecord<>("orders", "8", "no order")).get();
      orders.send(new ProducerRecord<>("orders", "7", null)).get();
    }
  }

  static void readDeadLetter(Map<String, Object> config) {
    config.put("auto.offset.reset", "earliest");
    try (var consumer = new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer())) {
      consumer.assign(List.of(new TopicPartition("dead", 0)));
      for (var letter : consumer.poll(Duration.ofSeconds(60))) {
        byte[] cause = letter.headers().lastHeader("__connect.errors.exception.class.name").value();
        System.out.println(letter.value() + ": " + new String(cause));
      }
    }
  }
}`;

const JVM = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m", "-Duser.timezone=UTC"];

function freePorts(count: number) {
  const listeners = Array.from(
    { length: count },
    () => Deno.listen({ hostname: "127.0.0.1", port: 0 }),
  );
  return listeners.map((listener) => (listener.close(), listener.addr.port));
}

const properties = (settings) =>
  Object.entries(settings).map(([key, value]) => `${key}=${value}\n`).join("");

/** A Java program in the background, which ends with its scope. */
function start(project: Project, classpath: string[], ...command: string[]) {
  const child = spawn("java", [...JVM, "-cp", classpath.join(delimiter), ...command], {
    cwd: project.dir,
  });
  const closed = once(child, "close");
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => log += text);
  return {
    async until(isDone: () => boolean | Promise<boolean>) {
      for (const end = Date.now() + 180_000; !await isDone(); await setTimeout(250)) {
        if (child.exitCode !== null || Date.now() > end) throw new Error(`${command[0]}:\n${log}`);
      }
    },
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await closed;
    },
  };
}

testWith(
  [jdk, maven],
  "orders pass a broker and a Connect worker, and bad bytes are dead letters",
  async () => {
    const [port, controller, rest] = freePorts(3);
    const address = `127.0.0.1:${port}`;
    using project = new Project({ "Client.java": CLIENT });
    project.write({
      "broker.properties": properties({
        "process.roles": "broker,controller",
        "node.id": 1,
        "listeners": `PLAINTEXT://${address},CONTROLLER://127.0.0.1:${controller}`,
        "advertised.listeners": `PLAINTEXT://${address}`,
        "controller.listener.names": "CONTROLLER",
        "controller.quorum.voters": `1@127.0.0.1:${controller}`,
        "log.dirs": "data",
        "log.cleaner.enable": false,
        "offsets.topic.num.partitions": 1,
        "offsets.topic.replication.factor": 1,
        "group.initial.rebalance.delay.ms": 0,
      }),
      "worker.properties": properties({
        "bootstrap.servers": address,
        "listeners": `http://127.0.0.1:${rest}`,
        "rest.advertised.host.name": "127.0.0.1",
        "key.converter": "org.apache.kafka.connect.storage.StringConverter",
        "value.converter": "org.apache.kafka.connect.storage.StringConverter",
        "offset.storage.file.filename": "offsets",
        "offset.flush.interval.ms": 500,
        "plugin.path": project.path("plugins"),
        "plugin.discovery": "service_load",
      }),
      "sink.properties": properties({
        "name": "orders-to-file",
        "connector.class": "org.apache.kafka.connect.file.FileStreamSinkConnector",
        "topics": "orders",
        "file": "orders.txt",
        "value.converter": "shop.connect.OrderConverter",
        "errors.tolerance": "all",
        "errors.deadletterqueue.topic.name": "dead",
        "errors.deadletterqueue.topic.replication.factor": 1,
        "errors.deadletterqueue.context.headers.enable": true,
      }),
    });

    const servers = mavenClasspath(KAFKA_SERVERS);
    runJava(project, "kafka.tools.StorageTool", {
      classpath: servers,
      args: ["format", "-t", "c29mYS1rYWZrYS10ZXN0AA", "-c", "broker.properties"],
    });
    await using broker = start(project, servers, "kafka.Kafka", "broker.properties");

    await generate({
      schemas: [join(ROOT, "examples/shop/schemas")],
      generators: [{ path: "java" }, { path: "serde" }, { path: "connect" }],
    }, { basePath: project.dir });
    const classpath = mavenClasspath(KAFKA_JAVA);
    compileJava(project, { classpath });

    // The worker has only this plugin folder to find the converter in, as in production.
    fs.cpSync(project.path("generated/connect/META-INF"), project.path("target/classes/META-INF"), {
      recursive: true,
    });
    fs.mkdirSync(project.path("plugins/shop"), { recursive: true });
    mustRun(["jar", "cf", "plugins/shop/shop.jar", "-C", "target/classes", "."], {
      cwd: project.dir,
    });
    for (const jar of classpath.filter((path) => /^(avro|jackson|commons)-/.test(basename(path)))) {
      fs.copyFileSync(jar, project.path("plugins/shop", basename(jar)));
    }

    await broker.until(() =>
      Deno.connect({ hostname: "127.0.0.1", port }).then(
        (socket) => (socket.close(), true),
        () => false,
      )
    );
    const standalone = "org.apache.kafka.connect.cli.ConnectStandalone";
    await using worker = start(
      project,
      servers,
      standalone,
      "worker.properties",
      "sink.properties",
    );
    runJava(project, "Client", { classpath, args: ["produce", address] });
    await worker.until(() =>
      project.has("orders.txt") && project.read("orders.txt").endsWith("null\n")
    );

    deepEqual(project.read("orders.txt").split("\n"), [
      "Struct{orderId=00000000-0000-0000-0000-000000000007,customer=Struct{id=1,email=a@example.org}," +
      "placedAt=Thu Jan 01 00:00:00 UTC 1970,status=NEW," +
      "items=[Struct{product=Struct{sku=sofa,price=499.00},quantity=2}]}",
      "null",
      "",
    ]);
    match(
      runJava(project, "Client", { classpath, args: ["read", address] }),
      /^no order: org.apache.kafka.connect.errors.DataException$/m,
    );
  },
);
