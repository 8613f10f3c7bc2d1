import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.math.BigDecimal;
import java.time.*;
import java.util.*;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.clients.consumer.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.*;
import shop.*;
import shop.serde.OrderSerde;

/** Takes a verb, the broker's address, and the verb's arguments. */
public class Client {
  public static void main(String[] args) throws Exception {
    Map<String, Object> config = new HashMap<>(Map.of(
        "bootstrap.servers", args[1], "max.block.ms", 120_000, "auto.offset.reset", "earliest"));
    switch (args[0]) {
      case "create" -> create(config);
      case "produce" -> produce(config, args[2]);
      default -> readDeadLetters(config, args[2]);
    }
  }

  static void create(Map<String, Object> config) throws Exception {
    try (Admin admin = Admin.create(config)) {
      admin.createTopics(List.of(
          new NewTopic("few", 1, (short) 1), new NewTopic("orders", 4, (short) 1))).all().get();
    }
  }

  /** A line has a key, and then "tombstone", "garbage", or the skus of an order. */
  static void produce(Map<String, Object> config, String topic) throws Exception {
    try (var producer = new KafkaProducer<>(config, new StringSerializer(), new ByteArraySerializer())) {
      List<Future<?>> sent = new ArrayList<>();
      for (String line : new BufferedReader(new InputStreamReader(System.in)).lines().toList()) {
        String[] words = line.split(" ");
        byte[] value = line.endsWith("tombstone") ? null
            : line.endsWith("garbage") ? "no order".getBytes()
            : new OrderSerde().serialize(topic, order(words));
        sent.add(producer.send(new ProducerRecord<>(topic, words[0], value)));
      }
      for (Future<?> each : sent) {
        each.get();
      }
    }
  }

  static Order order(String[] words) {
    var order = Order.builder().setOrderId(UUID.fromString(words[0])).setPlacedAt(Instant.EPOCH)
        .setCustomer(new Customer(1, "a@example.org", null));
    Arrays.stream(words).skip(1)
        .forEach(sku -> order.addItem(new OrderItem(new Product(sku, new BigDecimal("499")), 2)));
    return order.build();
  }

  static void readDeadLetters(Map<String, Object> config, String topic) {
    try (var consumer = new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer())) {
      TopicPartition all = new TopicPartition(topic, 0);
      consumer.assign(List.of(all));
      for (long end = consumer.endOffsets(List.of(all)).get(all); consumer.position(all) < end; ) {
        for (var letter : consumer.poll(Duration.ofSeconds(1))) {
          byte[] cause = letter.headers().lastHeader("__connect.errors.exception.message").value();
          System.out.println(letter.key() + ": " + new String(cause));
        }
      }
    }
  }
}
