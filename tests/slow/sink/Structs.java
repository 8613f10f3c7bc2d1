import static org.apache.kafka.connect.data.Schema.*;

import io.debezium.data.VariableScaleDecimal;
import io.debezium.time.*;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.*;
import java.util.function.Function;
import org.apache.avro.Conversions;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.json.JsonConverter;
import shop.*;
import shop.connect.*;

/** Structs of other converters and connectors. Debezium's own classes make its schemas. */
public class Structs {
  static final Schema DATE = org.apache.kafka.connect.data.Date.SCHEMA;
  static final Schema TIME = org.apache.kafka.connect.data.Time.SCHEMA;
  static final Schema TIMESTAMP = org.apache.kafka.connect.data.Timestamp.SCHEMA;
  static final Instant AT = Instant.parse("2026-01-01T00:00:00.123Z");
  static final long MILLIS = AT.toEpochMilli();

  public static void main(String[] args) {
    timestamps();
    datesAndTimes();
    numbers();
    unions();
    recursion();
    versions();
  }

  static Sample read(String field, Schema schema, Object value) {
    return SampleConverter.fromStruct(Checks.struct(null, field, schema, value));
  }

  static void gives(Object expected, String field, Schema schema, Object value) {
    String getter = "get" + Character.toUpperCase(field.charAt(0)) + field.substring(1);
    try {
      Checks.same(expected, Sample.class.getMethod(getter).invoke(read(field, schema, value)));
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  static void refuses(String words, String field, Schema schema, Object value) {
    Checks.fails(DataException.class, words, () -> read(field, schema, value));
  }

  static Schema own(String field) {
    return SampleConverter.SCHEMA.field(field).schema();
  }

  static void timestamps() {
    LocalDateTime local = LocalDateTime.parse("2026-01-01T00:00:00.123");
    Map<Schema, Object> zoneless = Map.of(
        TIMESTAMP, new java.util.Date(MILLIS),
        Timestamp.schema(), MILLIS,
        MicroTimestamp.schema(), MILLIS * 1_000,
        NanoTimestamp.schema(), MILLIS * 1_000_000,
        IsoTimestamp.schema(), IsoTimestamp.toIsoString(local, null));
    Map<Schema, Object> zoned = Map.of(
        ZonedTimestamp.schema(), "2026-01-01T02:00:00.123000+02:00",
        own("micros"), AT.toString(),
        own("nanos"), MILLIS * 1_000_000);
    for (String field : List.of("millis", "micros", "nanos")) {
      zoneless.forEach((schema, value) -> gives(AT, field, schema, value));
      zoned.forEach((schema, value) -> gives(AT, field, schema, value));
      refuses("Expected a timestamp", field, own("localMicros"), local.toString());
      refuses("Expected a timestamp", field, own("localMillis"), new java.util.Date(MILLIS));
      refuses("data.Time", field, TIME, new java.util.Date(3_600_000));
      refuses("data.Date", field, DATE, new java.util.Date(0));
      refuses("MicroTime", field, MicroTime.schema(), 5L);
      refuses("acme.Seconds", field, SchemaBuilder.int64().name("acme.Seconds").build(), 5L);
      refuses("infinity", field, ZonedTimestamp.schema(), "infinity");
    }
    for (String field : List.of("localMillis", "localMicros")) {
      zoneless.forEach((schema, value) -> gives(local, field, schema, value));
      zoned.forEach((schema, value) -> refuses("Expected a local", field, schema, value));
    }
    gives(AT, "micros", INT64_SCHEMA, MILLIS * 1_000);
    gives(local, "localMillis", INT64_SCHEMA, MILLIS);
    gives(Instant.EPOCH.minusNanos(1_000), "nanos", MicroTimestamp.schema(), -1L);
    gives(List.of(AT), "moments",
        SchemaBuilder.array(MicroTimestamp.schema()).build(), List.of(MILLIS * 1_000));
    refuses("finer", "millis", MicroTimestamp.schema(), 1L);
    refuses("finer", "micros", own("micros"), "2026-01-01T00:00:00.000000001Z");
    refuses("finer", "micros", TIMESTAMP, java.sql.Timestamp.from(AT.plusNanos(1_000)));
    refuses("can hold", "nanos", Timestamp.schema(), MILLIS * 10);
    refuses("can hold", "millis", STRING_SCHEMA, local.toString());
    Checks.fails(DataException.class, "tell its unit",
        () -> new SampleConverter().fromConnectData("t", null, Map.of("micros", MILLIS)));
  }

  static void datesAndTimes() {
    LocalDate day = LocalDate.of(2026, 1, 1);
    gives(day, "day", io.debezium.time.Date.schema(), 20_454);
    gives(day, "day", IsoDate.schema(), IsoDate.toIsoString(day, null));
    gives(Map.of("a", day), "days",
        SchemaBuilder.map(STRING_SCHEMA, io.debezium.time.Date.schema()).build(), Map.of("a", 20_454));
    refuses("Year", "day", Year.schema(), 2026);
    refuses("Expected a date", "day", TIMESTAMP, new java.util.Date(0));
    LocalTime one = LocalTime.of(1, 0);
    for (String field : List.of("timeMillis", "timeMicros")) {
      gives(one, field, TIME, new java.util.Date(3_600_000));
      gives(one, field, Time.schema(), 3_600_000);
      gives(one, field, MicroTime.schema(), 3_600_000_000L);
      gives(one, field, NanoTime.schema(), 3_600_000_000_000L);
      gives(one, field, IsoTime.schema(), IsoTime.toIsoString(one, false));
      refuses("finer", field, NanoTime.schema(), 1L);
      refuses("can hold", field, MicroTime.schema(), 86_400_000_000L);
      refuses("can hold", field, ZonedTime.schema(), "01:00:00+02:00");
    }
    Function<Sample, Object> span = sample -> SampleConverter.toStruct(sample).get("span");
    String interval = Interval.toIsoString(1, 2, 3, 4, 5, new BigDecimal("6.7"));
    Checks.same("P14M3DT14706.700S", span.apply(read("span", Interval.schema(), interval)));
    Checks.same("P0M0DT0.002S", span.apply(read("span", MicroDuration.schema(), 2_000L)));
    byte[] twelve = {1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0};
    Checks.same("P1M2DT0.003S", span.apply(read("span", BYTES_SCHEMA, ByteBuffer.wrap(twelve))));
    refuses("too fine", "span", MicroDuration.schema(), 1L);
    refuses("no duration", "span", Interval.schema(), "P0Y-1M0DT0H0M0S");
  }

  static void numbers() {
    BigDecimal price = new BigDecimal("-12.50");
    Struct variable = VariableScaleDecimal.fromLogical(VariableScaleDecimal.schema(), price);
    gives(price, "price", Decimal.schema(4), new BigDecimal("-12.5000"));
    gives(price, "price", STRING_SCHEMA, "-12.5");
    gives(price, "price", variable.schema(), variable);
    gives(price, "big", variable.schema(), variable);
    gives(price, "big", BYTES_SCHEMA,
        new Conversions.BigDecimalConversion().toBytes(price, null, null));
    refuses("no big-decimal", "big", BYTES_SCHEMA, new byte[] {2, 1, -1});
    refuses("no decimal(6, 2)", "price", Decimal.schema(3), new BigDecimal("0.001"));
    refuses("exact number", "price", FLOAT64_SCHEMA, 12.5);
    gives(7, "small", INT64_SCHEMA, 7L);
    gives(7L, "large", Decimal.schema(0), new BigDecimal(7));
    gives(MILLIS, "large", TIMESTAMP, new java.util.Date(MILLIS));
    gives(7.0, "real", INT32_SCHEMA, 7);
    gives(0.5f, "single", FLOAT64_SCHEMA, 0.5);
    refuses("exactly", "small", INT64_SCHEMA, 1L << 31);
    refuses("exactly", "real", INT64_SCHEMA, (1L << 53) + 1);
    refuses("exactly", "single", FLOAT64_SCHEMA, 0.1);
    refuses("exactly", "large", Decimal.schema(1), new BigDecimal("0.5"));
    refuses("a number", "large", STRING_SCHEMA, "7");
    gives(new UUID(0, 0), "guid", BYTES_SCHEMA, new byte[16]);
    gives(new UUID(0, 7), "guid", io.debezium.data.Uuid.schema(), new UUID(0, 7).toString());
    gives("a", "text", BYTES_SCHEMA, new byte[] {'a'});
    gives(new byte[] {'a'}, "blob", STRING_SCHEMA, "a");
    refuses("UTF-8", "text", BYTES_SCHEMA, new byte[] {-1});
    gives(Color.GREEN, "color", io.debezium.data.Enum.schema("RED,GREEN"), "GREEN");
    refuses("no symbol BLUE", "color", STRING_SCHEMA, "BLUE");
    Schema defaulted = SchemaBuilder.string().optional().defaultValue("x").build();
    gives(null, "text", defaulted, null);
    refuses("required value", "required", defaulted, null);
  }

  /** The name of the branch that a value takes, in a union as Confluent's converter has it. */
  static String branch(String name, Schema schema, Object value) {
    Struct union = Checks.struct("io.confluent.connect.avro.Union",
        "boolean", OPTIONAL_BOOLEAN_SCHEMA, null, name, schema, value);
    return branch(union.schema(), union);
  }

  static String branch(Schema schema, Object value) {
    Struct union = SampleConverter.toStruct(read("either", schema, value)).getStruct("either");
    return union.schema().fields().stream().filter(it -> union.get(it) != null).findAny().get().name();
  }

  static void unions() {
    Struct card = Checks.struct("shop.Card", "number", STRING_SCHEMA, "1");
    Struct plastic = Checks.struct("shop.Plastic", "number", STRING_SCHEMA, "1");
    Schema color = SchemaBuilder.string().name("shop.Color").build();
    Checks.same("Card", branch("Card", card.schema(), card));
    Checks.same("Card", branch("shop.Card", card.schema(), card));
    Checks.same("Card", branch("Plastic", plastic.schema(), plastic));
    Checks.same("Color", branch("connect_union_field_3", color, "RED"));
    Checks.same("string", branch("connect_union_field_1", STRING_SCHEMA, "RED"));
    Checks.same("long", branch("int", INT32_SCHEMA, 1));
    Checks.same("Hash", branch("fixed", BYTES_SCHEMA, new byte[2]));
    Checks.same("bytes", branch("bytes", BYTES_SCHEMA, new byte[2]));
    Checks.same("Card", branch(plastic.schema(), plastic));
    Checks.same("string", branch(STRING_SCHEMA, "a"));
    Checks.fails(DataException.class, "no branch for Size",
        () -> branch("Size", SchemaBuilder.string().name("shop.Size").build(), "XL"));
    Checks.fails(DataException.class, "no branch for double",
        () -> branch("double", FLOAT64_SCHEMA, 1.0));
    Struct nameless = Checks.struct(null, "number", STRING_SCHEMA, "1");
    refuses("no branch for number", "either", nameless.schema(), nameless);
    Struct later = Checks.struct("io.confluent.connect.avro.Union",
        "int", OPTIONAL_INT32_SCHEMA, null, "string", OPTIONAL_STRING_SCHEMA, "a");
    gives("a", "text", later.schema(), later);
  }

  static void recursion() {
    Struct last = Checks.struct("shop.Node", "n", INT32_SCHEMA, 2);
    Struct first = Checks.struct("shop.Node", "n", INT32_SCHEMA, 1, "next", last.schema(), last);
    gives(new Node(1, new Node(2, null)), "node", first.schema(), first);
    Map<String, Object> endless = new HashMap<>(Map.of("n", 1));
    endless.put("next", endless);
    Checks.fails(DataException.class, "inside each other",
        () -> new NodeConverter().fromConnectData("t", null, endless));
  }

  static void versions() {
    Struct line = Checks.struct("old.Line", "code", STRING_SCHEMA, "tea", "note", OPTIONAL_STRING_SCHEMA, null);
    Struct old = Checks.struct("old.Order",
        "lines", SchemaBuilder.array(line.schema()).build(), List.of(line), "id", INT32_SCHEMA, 7);
    Checks.same(new Order(7, null, List.of(new Item("tea", 1))), OrderConverter.fromStruct(old));
    line.put("note", "hot");
    Checks.fails(DataException.class, "shop.Item has no field note", () -> OrderConverter.fromStruct(old));
    Checks.fails(DataException.class, "no field code", () -> ItemConverter.fromStruct(
        Checks.struct(null, "sku", STRING_SCHEMA, "a", "code", STRING_SCHEMA, "b")));

    Checks.same(new Renamed("a", ""),
        RenamedConverter.fromStruct(Checks.struct(null, "name", STRING_SCHEMA, "a")));
    Checks.same(new Renamed("a", "b"), RenamedConverter.fromStruct(
        Checks.struct(null, "title", STRING_SCHEMA, "a", "name", STRING_SCHEMA, "b")));
    Checks.fails(DataException.class, "swapped", () -> SwappedConverter.fromStruct(
        Checks.struct(null, "a", STRING_SCHEMA, "1", "b", STRING_SCHEMA, "2")));
    // Our own structs carry their aliases, also through another converter.
    try (JsonConverter json = new JsonConverter()) {
      json.configure(Map.of(), false);
      Swapped swapped = new Swapped("1", "2");
      byte[] text = json.fromConnectData("t", SwappedConverter.SCHEMA, SwappedConverter.toStruct(swapped));
      Checks.same(swapped, SwappedConverter.fromStruct((Struct) json.toConnectData("t", text).value()));
    }
  }
}
