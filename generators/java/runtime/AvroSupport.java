import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.function.Function;
import org.apache.avro.AvroTypeException;
import org.apache.avro.Conversions;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.util.TimePeriod;

/**
 * What the records of this package need to work with Apache Avro. Each write method gives a
 * value as Avro's writers take it. Each read method takes that, or what one of Avro's own
 * conversions makes of it. Null stays null.
 */
final class AvroSupport {
  /** It has no conversions, so a record can tell which branch of a union was read. */
  static final SpecificData MODEL = new SpecificData(AvroSupport.class.getClassLoader());

  private static final Conversions.DecimalConversion DECIMAL =
      new Conversions.DecimalConversion();
  private static final Conversions.BigDecimalConversion BIG_DECIMAL =
      new Conversions.BigDecimalConversion();
  private static final Conversions.UUIDConversion UUIDS = new Conversions.UUIDConversion();

  private AvroSupport() {}

  /** Parses the part of a record together with all the parts that it leads to. */
  static Schema schemaOf(Class<?> record) {
    StringJoiner json = new StringJoiner(",", "[", "]");
    Set<Class<?>> seen = new HashSet<>(Set.of(record));
    Deque<Part> path = new ArrayDeque<>(List.of(partOf(record)));
    // A part follows those that it uses, since the parser recurses into a forward reference.
    while (!path.isEmpty()) {
      if (!path.peek().uses().hasNext()) {
        json.add(path.pop().json());
      } else if (path.peek().uses().next() instanceof Class<?> used && seen.add(used)) {
        path.push(partOf(used));
      }
    }
    Schema all = new Schema.Parser().setValidateDefaults(false).parse(json.toString());
    return all.getTypes().get(seen.size() - 1);
  }

  private record Part(String json, Iterator<?> uses) {}

  /** A class with no part refers to no other, or comes from another compiler. */
  private static Part partOf(Class<?> type) {
    try {
      for (Class<?> nested : type.getDeclaredClasses()) {
        if (nested.getSimpleName().equals("Part$")) {
          List<?> uses = (List<?>) nested.getField("USES").get(null);
          return new Part((String) nested.getField("JSON").get(null), uses.iterator());
        }
      }
      return new Part(type.getField("SCHEMA$").get(null).toString(), List.of().iterator());
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(type.getName() + " is no class of an Avro schema", e);
    }
  }

  /** The single-object encoding of a record, set up when it is first used. */
  static final class Codec<T> {
    private final Schema schema;
    private volatile BinaryMessageEncoder<T> encoder;
    private volatile BinaryMessageDecoder<T> decoder;

    Codec(Schema schema) {
      this.schema = schema;
    }

    BinaryMessageEncoder<T> encoder() {
      if (encoder == null) {
        encoder = new BinaryMessageEncoder<>(MODEL, schema);
      }
      return encoder;
    }

    /** All callers get the same one, since they may add schemas to it. */
    BinaryMessageDecoder<T> decoder() {
      if (decoder == null) {
        synchronized (this) {
          if (decoder == null) {
            decoder = new BinaryMessageDecoder<>(MODEL, schema);
          }
        }
      }
      return decoder;
    }
  }

  static <T> List<Object> writeList(List<T> list, Function<T, Object> write) {
    return list == null ? null : copy(list, write);
  }

  static <T> List<T> readList(Object value, Function<Object, T> read) {
    return value == null ? null : copy((Collection<?>) value, read);
  }

  static <T> Map<String, Object> writeMap(Map<String, T> map, Function<T, Object> write) {
    return map == null ? null : copy(map, write);
  }

  static <T> Map<String, T> readMap(Object value, Function<Object, T> read) {
    return value == null ? null : copy((Map<?, ?>) value, read);
  }

  private static <A, B> List<B> copy(Collection<? extends A> items, Function<A, B> convert) {
    List<B> copy = new ArrayList<>(items.size());
    for (A item : items) {
      copy.add(convert.apply(item));
    }
    return copy;
  }

  private static <A, B> Map<String, B> copy(Map<?, ? extends A> map, Function<A, B> convert) {
    Map<String, B> copy = new LinkedHashMap<>();
    map.forEach((key, item) -> copy.put(key.toString(), convert.apply(item)));
    return copy;
  }

  static boolean isFixed(Object value, String name) {
    return value instanceof GenericFixed fixed && fixed.getSchema().getFullName().equals(name);
  }

  static <T> T noBranch(Object value) {
    if (value != null) {
      throw new AvroTypeException("The union has no branch for a " + value.getClass().getName());
    }
    return null;
  }

  static String readString(Object value) {
    return value == null ? null : value.toString();
  }

  static ByteBuffer writeBytes(byte[] bytes) {
    return bytes == null ? null : ByteBuffer.wrap(bytes);
  }

  static byte[] readBytes(Object value) {
    if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[buffer.remaining()];
      buffer.get(buffer.position(), bytes);
      return bytes;
    }
    return value instanceof GenericFixed fixed ? fixed.bytes() : (byte[]) value;
  }

  static ByteBuffer writeDecimal(BigDecimal number, int precision, int scale) {
    return number == null
        ? null
        : DECIMAL.toBytes(number, null, LogicalTypes.decimal(precision, scale));
  }

  static GenericFixed writeDecimal(BigDecimal number, Schema fixed) {
    return number == null ? null : DECIMAL.toFixed(number, fixed, fixed.getLogicalType());
  }

  static BigDecimal readDecimal(Object value, int scale) {
    if (value == null || value instanceof BigDecimal) {
      return (BigDecimal) value;
    }
    byte[] digits = readBytes(value);
    return new BigDecimal(digits.length == 0 ? BigInteger.ZERO : new BigInteger(digits), scale);
  }

  static ByteBuffer writeBigDecimal(BigDecimal number) {
    return number == null ? null : BIG_DECIMAL.toBytes(number, null, null);
  }

  static BigDecimal readBigDecimal(Object value) {
    if (value == null || value instanceof BigDecimal) {
      return (BigDecimal) value;
    }
    return BIG_DECIMAL.fromBytes(ByteBuffer.wrap(readBytes(value)), null, null);
  }

  static String writeUuid(UUID id) {
    return readString(id);
  }

  static GenericFixed writeUuid(UUID id, Schema fixed) {
    return id == null ? null : UUIDS.toFixed(id, fixed, null);
  }

  static UUID readUuid(Object value) {
    if (value == null || value instanceof UUID) {
      return (UUID) value;
    }
    return value instanceof GenericFixed fixed
        ? UUIDS.fromFixed(fixed, null, null)
        : UUID.fromString(value.toString());
  }

  static <T> T readDuration(Object value, Function<byte[], T> make) {
    if (value instanceof TimePeriod period) {
      return make.apply(new Conversions.DurationConversion().toFixed(period, null, null).bytes());
    }
    return value == null ? null : make.apply(readBytes(value));
  }

  static Integer writeDate(LocalDate date) {
    return date == null ? null : Math.toIntExact(date.toEpochDay());
  }

  static LocalDate readDate(Object value) {
    return value instanceof Integer days ? LocalDate.ofEpochDay(days) : (LocalDate) value;
  }

  static Integer writeTimeMillis(LocalTime time) {
    return time == null ? null : (int) (time.toNanoOfDay() / 1_000_000L);
  }

  static LocalTime readTimeMillis(Object value) {
    return value instanceof Integer millis
        ? LocalTime.ofNanoOfDay(millis * 1_000_000L)
        : (LocalTime) value;
  }

  static Long writeTimeMicros(LocalTime time) {
    return time == null ? null : time.toNanoOfDay() / 1_000L;
  }

  static LocalTime readTimeMicros(Object value) {
    return value instanceof Long micros
        ? LocalTime.ofNanoOfDay(Math.multiplyExact(micros, 1_000L))
        : (LocalTime) value;
  }

  static Long writeTimestampMillis(Instant instant) {
    return instant == null ? null : count(instant, 1_000L);
  }

  static Instant readTimestampMillis(Object value) {
    return value instanceof Long count ? instant(count, 1_000L) : (Instant) value;
  }

  static Long writeLocalTimestampMillis(LocalDateTime time) {
    return time == null ? null : count(time.toInstant(ZoneOffset.UTC), 1_000L);
  }

  static LocalDateTime readLocalTimestampMillis(Object value) {
    return value instanceof Long count
        ? LocalDateTime.ofInstant(instant(count, 1_000L), ZoneOffset.UTC)
        : (LocalDateTime) value;
  }

  static Long writeTimestampMicros(Instant instant) {
    return instant == null ? null : count(instant, 1_000_000L);
  }

  static Instant readTimestampMicros(Object value) {
    return value instanceof Long count ? instant(count, 1_000_000L) : (Instant) value;
  }

  static Long writeLocalTimestampMicros(LocalDateTime time) {
    return time == null ? null : count(time.toInstant(ZoneOffset.UTC), 1_000_000L);
  }

  static LocalDateTime readLocalTimestampMicros(Object value) {
    return value instanceof Long count
        ? LocalDateTime.ofInstant(instant(count, 1_000_000L), ZoneOffset.UTC)
        : (LocalDateTime) value;
  }

  static Long writeTimestampNanos(Instant instant) {
    return instant == null ? null : count(instant, 1_000_000_000L);
  }

  static Instant readTimestampNanos(Object value) {
    return value instanceof Long count ? instant(count, 1_000_000_000L) : (Instant) value;
  }

  static Long writeLocalTimestampNanos(LocalDateTime time) {
    return time == null ? null : count(time.toInstant(ZoneOffset.UTC), 1_000_000_000L);
  }

  static LocalDateTime readLocalTimestampNanos(Object value) {
    return value instanceof Long count
        ? LocalDateTime.ofInstant(instant(count, 1_000_000_000L), ZoneOffset.UTC)
        : (LocalDateTime) value;
  }

  private static long count(Instant instant, long perSecond) {
    long seconds = instant.getEpochSecond();
    long part = instant.getNano() / (1_000_000_000L / perSecond);
    // The whole seconds of the earliest count are out of range on their own.
    return seconds < 0
        ? Math.addExact(Math.multiplyExact(seconds + 1, perSecond), part - perSecond)
        : Math.addExact(Math.multiplyExact(seconds, perSecond), part);
  }

  private static Instant instant(long count, long perSecond) {
    long nanos = count % perSecond * (1_000_000_000L / perSecond);
    return Instant.ofEpochSecond(count / perSecond, nanos);
  }
}
