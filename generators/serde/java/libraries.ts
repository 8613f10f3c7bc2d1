/** The classes of Avro and Kafka that the shared classes call by their simple names. */
export const LIBRARIES: readonly string[] = [
  "org.apache.avro.LogicalType",
  "org.apache.avro.LogicalTypes",
  "org.apache.avro.Schema",
  "org.apache.avro.SchemaNormalization",
  "org.apache.avro.io.BinaryEncoder",
  "org.apache.avro.io.EncoderFactory",
  "org.apache.avro.message.SchemaStore",
  "org.apache.kafka.common.Configurable",
  "org.apache.kafka.common.config.ConfigException",
  "org.apache.kafka.common.errors.SerializationException",
  "org.apache.kafka.common.serialization.Deserializer",
  "org.apache.kafka.common.serialization.Serde",
  "org.apache.kafka.common.serialization.Serializer",
];
