package shop.app;

import java.math.BigDecimal;
import java.time.Instant;
import java.util.UUID;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import shop.Item;
import shop.Order;
import shop.Status;
import shop.connect.ItemConverter;
import shop.serde.ItemSerde;
import shop.serde.OrderSerde;

/** Sends the items of each paid order to the warehouse. It runs without a broker. */
public final class Main {
  private Main() {}

  static Topology topology() {
    StreamsBuilder builder = new StreamsBuilder();
    builder.stream("orders", Consumed.with(Serdes.UUID(), new OrderSerde()))
        .filter((id, order) -> order != null && order.getStatus() == Status.PAID)
        .flatMapValues(Order::getItems)
        .to("warehouse", Produced.with(Serdes.UUID(), new ItemSerde()));
    return builder.build();
  }

  public static void main(String[] args) {
    Order order = Order.builder()
        .setOrderId(UUID.randomUUID())
        .setPlacedAt(Instant.now())
        .setStatus(Status.PAID)
        .addItem(new Item("sofa", new BigDecimal("499.00"), 2))
        .build();

    try (TopologyTestDriver driver = new TopologyTestDriver(topology())) {
      driver.createInputTopic("orders", Serdes.UUID().serializer(), new OrderSerde())
          .pipeInput(order.getOrderId(), order);
      Item item = driver.createOutputTopic("warehouse", Serdes.UUID().deserializer(), new ItemSerde())
          .readValue();
      System.out.println("Streams sees " + item);
      System.out.println("Connect sees " + ItemConverter.toStruct(item));
    }
  }
}
