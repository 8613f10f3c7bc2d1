import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.storage.Converter;

/** Converts between a topic's bytes and structs, by way of a generated class. Null is a tombstone. */
public abstract class StructConverter<T> implements Converter {
  private static final Pattern DURATION = Pattern.compile(
      "P([0-9]+)M([0-9]+)DT([0-9]+(?:[.][0-9]{1,3})?)S");

  private final Class<T> type;
  private final Schema schema;
  private final Mapping mapping;
  private final Serde<T> serde;

  protected StructConverter(Class<T> type, Schema schema, Mapping mapping, Serde<T> serde) {
    this.type = type;
    this.schema = schema;
    this.mapping = mapping;
    this.serde = serde;
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {
    serde.configure(configs, isKey);
  }

  @Override
  public byte[] fromConnectData(String topic, Schema given, Object struct) {
    try {
      return serde.serializer().serialize(topic, type.cast(valueOf(struct, schema, mapping)));
    } catch (SerializationException e) {
      throw new DataException(e.getMessage(), e);
    }
  }

  @Override
  public SchemaAndValue toConnectData(String topic, byte[] bytes) {
    if (bytes == null) {
      return SchemaAndValue.NULL;
    }
    try {
      return new SchemaAndValue(schema,
          structOf(serde.deserializer().deserialize(topic, bytes), schema, mapping));
    } catch (SerializationException e) {
      throw new DataException(e.getMessage(), e);
    }
  }

  /** A record inside itself, for which Connect has no schema, is the bytes of its Serde. */
  protected static <V> Mapping serialized(Serde<V> serde) {
    return Mapping.<V>bytes(
        bytes -> serde.deserializer().deserialize(null, bytes),
        value -> serde.serializer().serialize(null, value));
  }

  protected static SchemaBuilder builderOf(Schema struct) {
    SchemaBuilder builder = SchemaBuilder.struct().name(struct.name());
    struct.fields().forEach(field -> builder.field(field.name(), field.schema()));
    return builder;
  }

  /**
   * Gives the fields their defaults. An optional one gets none, since a struct would return it in
   * the place of null. Nor does a struct, whose default would have to hold its own schema.
   */
  protected static Schema withDefaults(Schema struct, Mapping mapping) {
    SchemaBuilder builder = SchemaBuilder.struct().name(struct.name()).doc(struct.doc());
    Object blank = mapping.create();
    for (Field field : struct.fields()) {
      Mapping.Member member = mapping.members().get(field.index());
      Schema schema = field.schema();
      Object value = member.hasDefault() ? member.getter().apply(blank) : null;
      if (value != null && !schema.isOptional() && schema.type() != Schema.Type.STRUCT) {
        boolean isMap = schema.type() == Schema.Type.MAP;
        schema = new ConnectSchema(
            schema.type(), false, toConnect(value, schema, member.mapping()),
            schema.name(), schema.version(), schema.doc(), schema.parameters(), null,
            isMap ? schema.keySchema() : null,
            isMap || schema.type() == Schema.Type.ARRAY ? schema.valueSchema() : null);
      }
      builder.field(field.name(), schema);
    }
    return builder.build();
  }

  protected static Struct structOf(Object value, Schema schema, Mapping mapping) {
    return value == null ? null : (Struct) toConnect(value, schema, mapping);
  }

  protected static Object valueOf(Object struct, Schema schema, Mapping mapping) {
    return struct == null ? null : fromConnect(struct, schema, mapping);
  }

  private static Object toConnect(Object value, Schema schema, Mapping mapping) {
    if (value == null) {
      return nullIn(schema);
    }
    return switch (schema.type()) {
      case ARRAY ->
          copy((List<?>) value, item -> toConnect(item, schema.valueSchema(), mapping.item()));
      case MAP ->
          copy((Map<?, ?>) value, item -> toConnect(item, schema.valueSchema(), mapping.item()));
      case STRUCT -> mapping.branches().isEmpty() ? fromRecord(value, schema, mapping)
          : fromUnion(value, schema, mapping);
      default -> toScalar(mapping.unwrap(value), schema);
    };
  }

  private static Object fromConnect(Object value, Schema schema, Mapping mapping) {
    if (value == null) {
      return nullIn(schema);
    }
    return switch (schema.type()) {
      case ARRAY ->
          copy((List<?>) as(List.class, value), item ->
              fromConnect(item, schema.valueSchema(), mapping.item()));
      case MAP ->
          copy((Map<?, ?>) as(Map.class, value), item ->
              fromConnect(item, schema.valueSchema(), mapping.item()));
      case STRUCT -> {
        Struct struct = as(Struct.class, value);
        refuseOtherFields(struct, schema);
        yield mapping.branches().isEmpty() ? toRecord(struct, schema, mapping)
            : toUnion(struct, schema, mapping);
      }
      default -> mapping.wrap(fromScalar(value, schema));
    };
  }

  private static Struct fromRecord(Object value, Schema schema, Mapping mapping) {
    Struct struct = new Struct(schema);
    for (Field field : schema.fields()) {
      Mapping.Member member = mapping.members().get(field.index());
      try {
        struct.put(field,
            toConnect(member.getter().apply(value), field.schema(), member.mapping()));
      } catch (RuntimeException e) {
        throw in(schema, field, e);
      }
    }
    return struct;
  }

  private static Object toRecord(Struct struct, Schema schema, Mapping mapping) {
    Object value = mapping.create();
    for (Field field : schema.fields()) {
      Mapping.Member member = mapping.members().get(field.index());
      boolean isGiven = struct.schema().field(field.name()) != null;
      Object item = !isGiven ? null
          : field.schema().isOptional() ? struct.getWithoutDefault(field.name())
              : struct.get(field.name());
      try {
        if (isGiven || !member.hasDefault()) {
          member.setter().accept(value, fromConnect(item, field.schema(), member.mapping()));
        }
      } catch (RuntimeException e) {
        throw in(schema, field, e);
      }
    }
    return value;
  }

  private static Struct fromUnion(Object value, Schema schema, Mapping mapping) {
    Field field = schema.fields().get(mapping.branchOf(value));
    Mapping.Branch branch = mapping.branches().get(field.index());
    Object inner = branch.unwrap().apply(value);
    if (inner == null) {
      throw new DataException("The branch " + field.name() + " holds null");
    }
    return new Struct(schema).put(field, toConnect(inner, field.schema(), branch.mapping()));
  }

  private static Object toUnion(Struct struct, Schema schema, Mapping mapping) {
    List<Field> set = struct.schema().fields().stream()
        .filter(field -> struct.getWithoutDefault(field.name()) != null)
        .toList();
    if (set.size() != 1) {
      throw new DataException("A union has one field set, and this one has " + set.size());
    }
    Field field = schema.field(set.get(0).name());
    Mapping.Branch branch = mapping.branches().get(field.index());
    return branch.wrap().apply(
        fromConnect(struct.get(set.get(0)), field.schema(), branch.mapping()));
  }

  private static void refuseOtherFields(Struct struct, Schema schema) {
    for (Field field : struct.schema().fields()) {
      if (schema.field(field.name()) == null && struct.getWithoutDefault(field.name()) != null) {
        String owner = schema.name() == null ? "The union" : schema.name();
        throw new DataException(owner + " has no field " + field.name()
            + ", whose value would be lost");
      }
    }
  }

  private static Object toScalar(Object value, Schema schema) {
    return switch (schema.name() == null ? "" : schema.name()) {
      case Decimal.LOGICAL_NAME -> fit((BigDecimal) value, schema);
      case Date.LOGICAL_NAME ->
          Date.toLogical(schema, Math.toIntExact(((LocalDate) value).toEpochDay()));
      case Time.LOGICAL_NAME ->
          Time.toLogical(schema, (int) (((LocalTime) value).toNanoOfDay() / 1_000_000));
      case Timestamp.LOGICAL_NAME -> Timestamp.toLogical(schema, Mapping.count(value, 1_000));
      case "sofa.uuid", "sofa.big-decimal" -> value.toString();
      case "sofa.time-micros" ->
          DateTimeFormatter.ISO_LOCAL_TIME.format(
              ((LocalTime) value).truncatedTo(ChronoUnit.MICROS));
      case "sofa.timestamp-micros" -> ((Instant) value).truncatedTo(ChronoUnit.MICROS).toString();
      case "sofa.local-timestamp-micros" ->
          DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(
              ((LocalDateTime) value).truncatedTo(ChronoUnit.MICROS));
      case "sofa.timestamp-nanos", "sofa.local-timestamp-nanos" ->
          Mapping.count(value, 1_000_000_000);
      case "sofa.duration" -> durationText((byte[]) value);
      default -> value;
    };
  }

  private static Object fromScalar(Object value, Schema schema) {
    return switch (schema.name() == null ? "" : schema.name()) {
      case Decimal.LOGICAL_NAME -> fit(as(BigDecimal.class, value), schema);
      case Date.LOGICAL_NAME ->
          LocalDate.ofEpochDay(Date.fromLogical(schema, as(java.util.Date.class, value)));
      case Time.LOGICAL_NAME ->
          LocalTime.ofNanoOfDay(
              Time.fromLogical(schema, as(java.util.Date.class, value)) * 1_000_000L);
      case Timestamp.LOGICAL_NAME -> Mapping.time(
          as(java.util.Date.class, value).getTime(), 1_000,
          schema.parameters() != null && schema.parameters().containsKey("sofa.local"));
      case "sofa.uuid" -> Mapping.uuid(as(String.class, value));
      case "sofa.big-decimal" -> value instanceof BigDecimal ? value
          : new BigDecimal(as(String.class, value));
      case "sofa.time-micros" -> LocalTime.parse(as(String.class, value));
      case "sofa.timestamp-micros" -> Instant.parse(as(String.class, value));
      case "sofa.local-timestamp-micros" -> LocalDateTime.parse(as(String.class, value));
      case "sofa.timestamp-nanos" -> Mapping.time(as(Long.class, value), 1_000_000_000, false);
      case "sofa.local-timestamp-nanos" -> Mapping.time(as(Long.class, value), 1_000_000_000, true);
      case "sofa.duration" -> durationBytes(as(String.class, value));
      case "sofa.null" -> throw new DataException("It can only be null");
      default -> fromPlain(value, schema.type());
    };
  }

  /** A source may have narrower numbers than the schema, and bytes in a buffer. */
  private static Object fromPlain(Object value, Schema.Type type) {
    boolean isNarrow = value instanceof Byte || value instanceof Short || value instanceof Integer;
    return switch (type) {
      case INT32 -> isNarrow ? Integer.valueOf(((Number) value).intValue())
          : as(Integer.class, value);
      case INT64 -> isNarrow ? Long.valueOf(((Number) value).longValue()) : as(Long.class, value);
      case FLOAT32 -> as(Float.class, value);
      case FLOAT64 -> value instanceof Float single ? Double.valueOf(single)
          : as(Double.class, value);
      case BOOLEAN -> as(Boolean.class, value);
      case BYTES -> {
        if (!(value instanceof ByteBuffer buffer)) {
          yield as(byte[].class, value);
        }
        byte[] bytes = new byte[buffer.remaining()];
        buffer.duplicate().get(bytes);
        yield bytes;
      }
      default -> as(String.class, value);
    };
  }

  private static BigDecimal fit(BigDecimal number, Schema schema) {
    int precision = Integer.parseInt(schema.parameters().get("connect.decimal.precision"));
    return Mapping.fit(number, precision,
        Integer.parseInt(schema.parameters().get(Decimal.SCALE_FIELD)));
  }

  private static String durationText(byte[] bytes) {
    ByteBuffer parts = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    return "P" + Integer.toUnsignedString(parts.getInt()) + "M"
        + Integer.toUnsignedString(parts.getInt())
        + "DT" + BigDecimal.valueOf(Integer.toUnsignedLong(parts.getInt()), 3) + "S";
  }

  private static byte[] durationBytes(String text) {
    Matcher parts = DURATION.matcher(text);
    if (!parts.matches()) {
      throw new DataException(text + " is no duration such as P1M2DT3.004S");
    }
    return ByteBuffer.allocate(12).order(ByteOrder.LITTLE_ENDIAN)
        .putInt(Integer.parseUnsignedInt(parts.group(1)))
        .putInt(Integer.parseUnsignedInt(parts.group(2)))
        .putInt(
            Integer.parseUnsignedInt(
                new BigDecimal(parts.group(3)).movePointRight(3).toPlainString()))
        .array();
  }

  private static List<Object> copy(List<?> items, Function<Object, Object> convert) {
    List<Object> copy = new ArrayList<>(items.size());
    items.forEach(item -> copy.add(convert.apply(item)));
    return copy;
  }

  private static Map<String, Object> copy(Map<?, ?> items, Function<Object, Object> convert) {
    Map<String, Object> copy = new LinkedHashMap<>();
    items.forEach((key, item) -> copy.put(as(String.class, key), convert.apply(item)));
    return copy;
  }

  private static Object nullIn(Schema schema) {
    if (!schema.isOptional()) {
      throw new DataException("A required value is missing");
    }
    return null;
  }

  private static <V> V as(Class<V> type, Object value) {
    if (!type.isInstance(value)) {
      String found = value == null ? "null" : value.getClass().getSimpleName();
      throw new DataException("Expected " + type.getSimpleName() + ", and found " + found);
    }
    return type.cast(value);
  }

  /** Adds the innermost field to a failure. */
  private static RuntimeException in(Schema record, Field field, RuntimeException cause) {
    return cause instanceof FieldException ? cause
        : new FieldException(record.name() + "." + field.name(), cause);
  }

  private static final class FieldException extends DataException {
    private static final long serialVersionUID = 1L;

    FieldException(String field, RuntimeException cause) {
      super(field + ": " + cause.getMessage(), cause);
    }
  }
}
