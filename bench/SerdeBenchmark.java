package bench;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.DatumReader;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.infra.Blackhole;
import shop.Address;
import shop.Customer;
import shop.Item;
import shop.Order;
import shop.Status;
import shop.serde.OrderSerde;

/** Run by serde.ts. Avro reuses its encoder, decoder and stream, and handles no header. */
@State(Scope.Thread)
@OperationsPerInvocation(SerdeBenchmark.COUNT)
public class SerdeBenchmark {
  static final int COUNT = 16;
  private static final int HEADER = 10;

  private final OrderSerde serde = new OrderSerde();
  private final Order[] orders = new Order[COUNT];
  private final peer.Order[] peers = new peer.Order[COUNT];
  private final byte[][] current = new byte[COUNT][];
  private final byte[][] older = new byte[COUNT][];
  private final ByteArrayOutputStream stream = new ByteArrayOutputStream();
  private SpecificDatumWriter<peer.Order> writer;
  private DatumReader<peer.Order> reader;
  private DatumReader<peer.Order> olderReader;
  private BinaryEncoder encoder;
  private BinaryDecoder decoder;

  @Setup
  public void prepare() throws IOException {
    Schema schema = peer.Order.getClassSchema();
    Schema old = new Schema.Parser().parse(new File("old.avsc"));
    SpecificData coders = new SpecificData();
    coders.setCustomCoders(true);
    writer = new SpecificDatumWriter<>(schema, coders);
    SpecificData fast = new SpecificData();
    fast.setFastReaderEnabled(true);
    reader = new SpecificDatumReader<>(schema, schema, fast);
    Schema oldPeer = new Schema.Parser().parse(old.toString().replace("shop", "peer"));
    olderReader = new SpecificDatumReader<>(oldPeer, schema, fast);

    Random random = new Random(1);
    for (int i = 0; i < COUNT; i++) {
      orders[i] = order(random);
      current[i] = serde.serialize(null, orders[i]);
      peers[i] = read(reader, current[i]);
      Object earlier = read(new GenericDatumReader<>(serde.schema(), old), current[i]);
      ByteBuffer message = new BinaryMessageEncoder<>(GenericData.get(), old).encode(earlier);
      older[i] = Arrays.copyOf(message.array(), message.limit());

      boolean agree = serde.deserialize(null, current[i]).equals(orders[i])
          && Arrays.equals(write(peers[i]), Arrays.copyOfRange(current[i], HEADER, current[i].length))
          && serde.deserialize(null, older[i]).getItems().equals(orders[i].getItems())
          && read(olderReader, older[i]).getItems().equals(peers[i].getItems());
      if (!agree) {
        throw new IllegalStateException("The two sides differ on " + orders[i]);
      }
    }
  }

  @Benchmark
  public void encodeSofa(Blackhole sink) {
    for (Order order : orders) {
      sink.consume(serde.serialize(null, order));
    }
  }

  @Benchmark
  public void encodeAvro(Blackhole sink) throws IOException {
    for (peer.Order order : peers) {
      sink.consume(write(order));
    }
  }

  @Benchmark
  public void decodeSofa(Blackhole sink) {
    for (byte[] message : current) {
      sink.consume(serde.deserialize(null, message));
    }
  }

  @Benchmark
  public void decodeAvro(Blackhole sink) throws IOException {
    for (byte[] message : current) {
      sink.consume(read(reader, message));
    }
  }

  @Benchmark
  public void olderSofa(Blackhole sink) {
    for (byte[] message : older) {
      sink.consume(serde.deserialize(null, message));
    }
  }

  @Benchmark
  public void olderAvro(Blackhole sink) throws IOException {
    for (byte[] message : older) {
      sink.consume(read(olderReader, message));
    }
  }

  private byte[] write(peer.Order order) throws IOException {
    stream.reset();
    encoder = EncoderFactory.get().binaryEncoder(stream, encoder);
    writer.write(order, encoder);
    encoder.flush();
    return stream.toByteArray();
  }

  private <T> T read(DatumReader<T> from, byte[] message) throws IOException {
    decoder = DecoderFactory.get().binaryDecoder(message, HEADER, message.length - HEADER, decoder);
    return from.read(null, decoder);
  }

  private static Order order(Random random) {
    List<Item> items = new ArrayList<>();
    for (int left = random.nextInt(2, 9); left > 0; left--) {
      String sku = "SKU-" + random.nextInt(10_000, 99_999);
      items.add(new Item(sku, random.nextInt(1, 10), random.nextInt(100, 9999) / 100.0));
    }
    Customer customer = new Customer(
        random.nextInt(5_000_000),
        List.of("Ann Lee", "Bob Fisher", "Carla Diaz", "Dev Patel").get(random.nextInt(4)),
        random.nextInt(5) > 0 ? "user" + random.nextInt(9999) + "@example.com" : null,
        new Address(random.nextInt(300) + " Harbour Street", "Lisbon", "1" + random.nextInt(9999)));
    return new Order(
        new UUID(random.nextLong(), random.nextLong()).toString(),
        1_790_000_000_000L + random.nextInt(1_000_000_000),
        Status.values()[random.nextInt(3)],
        customer,
        items,
        random.nextInt(3) == 0 ? "Leave at the door" : null);
  }
}
