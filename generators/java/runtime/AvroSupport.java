import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.AbstractList;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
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
import org.apache.avro.AvroMissingFieldException;
import org.apache.avro.AvroTypeException;
import org.apache.avro.Conversions;
import org.apache.avro.LogicalTypes;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.UnresolvedUnionException;
import org.apache.avro.data.RecordBuilder;
import org.apache.avro.generic.GenericFixed;
import org.apache.avro.message.BinaryMessageDecoder;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.avro.specific.SpecificData;
import org.apache.avro.specific.SpecificRecord;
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
    Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION);
    Schema all = parser.setValidateDefaults(false).parse(json.toString());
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
    private final SpecificData model;
    private final Schema schema;
    private volatile BinaryMessageEncoder<T> encoder;
    private volatile BinaryMessageDecoder<T> decoder;

    Codec(SpecificData model, Schema schema) {
      this.model = model;
      this.schema = schema;
    }

    BinaryMessageEncoder<T> encoder() {
      if (encoder == null) {
        encoder = new BinaryMessageEncoder<>(model, schema);
      }
      return encoder;
    }

    /** All callers get the same one, since they may add schemas to it. */
    BinaryMessageDecoder<T> decoder() {
      if (decoder == null) {
        synchronized (this) {
          if (decoder == null) {
            decoder = new BinaryMessageDecoder<>(model, schema);
          }
        }
      }
      return decoder;
    }
  }

  static <T> List<Object> viewList(
      List<T> list, Function<T, Object> write, Function<Object, T> read) {
    return list == null ? null : new ListView<>(list, write, read);
  }

  /** A view that comes back gives the list behind it, so that it stays a view of the field. */
  @SuppressWarnings("unchecked")
  static <T> List<T> readList(Object value, Function<Object, T> read) {
    List<T> list = value == null ? null : copy((Collection<?>) value, read);
    return value instanceof ListView<?> view && same(view.items, list)
        ? (List<T>) view.items
        : list;
  }

  static <T> Map<Object, Object> viewMap(
      Map<String, T> map, Function<T, Object> write, Function<Object, T> read) {
    return map == null ? null : new MapView<>(map, write, read);
  }

  @SuppressWarnings("unchecked")
  static <T> Map<String, T> readMap(Object value, Function<Object, T> read) {
    Map<String, T> map = value == null ? null : copy((Map<?, ?>) value, read);
    return value instanceof MapView<?> view && same(view.items.values(), map.values())
        ? (Map<String, T>) view.items
        : map;
  }

  private static boolean same(Collection<?> some, Collection<?> others) {
    return Arrays.deepEquals(some.toArray(), others.toArray());
  }

  /** A list as Avro takes it. A change to it is a change to the list. */
  private static final class ListView<T> extends AbstractList<Object> {
    private final List<T> items;
    private final Function<T, Object> write;
    private final Function<Object, T> read;

    ListView(List<T> items, Function<T, Object> write, Function<Object, T> read) {
      this.items = items;
      this.write = write;
      this.read = read;
    }

    @Override
    public int size() {
      return items.size();
    }

    @Override
    public Object get(int index) {
      return write.apply(items.get(index));
    }

    @Override
    public Object set(int index, Object item) {
      return write.apply(items.set(index, read.apply(item)));
    }

    @Override
    public void add(int index, Object item) {
      items.add(index, read.apply(item));
    }

    @Override
    public Object remove(int index) {
      return write.apply(items.remove(index));
    }

    @Override
    public void clear() {
      items.clear();
    }

    @Override
    public Iterator<Object> iterator() {
      return converting(items.iterator(), write);
    }
  }

  /** A map as Avro takes it, with any CharSequence as a key. A change to it changes the map. */
  private static final class MapView<T> extends AbstractMap<Object, Object> {
    private final Map<String, T> items;
    private final Function<T, Object> write;
    private final Function<Object, T> read;

    MapView(Map<String, T> items, Function<T, Object> write, Function<Object, T> read) {
      this.items = items;
      this.write = write;
      this.read = read;
    }

    @Override
    public boolean containsKey(Object key) {
      return key instanceof CharSequence && items.containsKey(key.toString());
    }

    @Override
    public Object get(Object key) {
      return containsKey(key) ? write.apply(items.get(key.toString())) : null;
    }

    @Override
    public Object put(Object key, Object item) {
      return write.apply(items.put(key.toString(), read.apply(item)));
    }

    @Override
    public Object remove(Object key) {
      return containsKey(key) ? write.apply(items.remove(key.toString())) : null;
    }

    @Override
    public void clear() {
      items.clear();
    }

    @Override
    public Set<Map.Entry<Object, Object>> entrySet() {
      return new AbstractSet<>() {
        @Override
        public int size() {
          return items.size();
        }

        @Override
        public Iterator<Map.Entry<Object, Object>> iterator() {
          return converting(items.entrySet().iterator(), MapView.this::view);
        }
      };
    }

    private Map.Entry<Object, Object> view(Map.Entry<String, T> entry) {
      return new AbstractMap.SimpleEntry<>(entry.getKey(), write.apply(entry.getValue())) {
        private static final long serialVersionUID = 1L;

        @Override
        public Object setValue(Object item) {
          entry.setValue(read.apply(item));
          return super.setValue(item);
        }
      };
    }
  }

  private static <A, B> Iterator<B> converting(Iterator<A> items, Function<A, B> convert) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return items.hasNext();
      }

      @Override
      public B next() {
        return convert.apply(items.next());
      }

      @Override
      public void remove() {
        items.remove();
      }
    };
  }

  static <T> List<T> copyList(List<T> list) {
    return list == null ? null : new ArrayList<>(list);
  }

  static <T> List<T> copyList(List<T> list, Function<T, T> copyItem) {
    return list == null ? null : copy(list, copyItem);
  }

  static <T> Map<String, T> copyMap(Map<String, T> map) {
    return map == null ? null : new LinkedHashMap<>(map);
  }

  static <T> Map<String, T> copyMap(Map<String, T> map, Function<T, T> copyItem) {
    return map == null ? null : copy(map, copyItem);
  }

  /** For a class that may come from another compiler, and may have conversions of its own. */
  static <T extends SpecificRecord> T copyRecord(T record) {
    if (record == null) {
      return null;
    }
    return SpecificData.getForClass(record.getClass()).deepCopy(record.getSchema(), record);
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

  static <T> T unresolved(Object value, Schema.Field field) {
    if (value != null) {
      throw new UnresolvedUnionException(field.schema(), field, value);
    }
    return null;
  }

  static void require(boolean isSet, Schema.Field field) {
    if (!isSet) {
      throw new AvroMissingFieldException(
          "Field " + field + " not set and has no default value", field);
    }
  }

  /** Builds the record in a field. If that lacks a value, the failure has the path to it. */
  static <T> T build(RecordBuilder<T> builder, Schema.Field field) {
    try {
      return builder.build();
    } catch (AvroMissingFieldException e) {
      e.addParentField(field);
      throw e;
    }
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
