// Apache Kafka's jars.

import { AVRO_JAVA } from "./maven.ts";

const kafka = (...artifacts: string[]) => artifacts.map((name) => `org.apache.kafka:${name}:4.1.0`);

/** What generated Serdes and converters need, and what tests them without a broker. */
export const KAFKA_JAVA = [
  ...AVRO_JAVA,
  ...kafka("kafka-streams", "kafka-streams-test-utils", "connect-api", "connect-json"),
];

/** A broker, a Connect worker with its file connectors, and a logger for them. */
export const KAFKA_SERVERS = [
  ...kafka("kafka_2.13", "connect-runtime", "connect-file"),
  "org.slf4j:slf4j-simple:1.7.36",
];
