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
import java.util.function.Supplier;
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
  final Class<T> type;
  final Schema schema;
  final Mapping mapping;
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
  protected static <V> Mapping serialized(Serde<V> serde, Supplier<StructConverter<V>> converter) {
    return new StructReader.Recursive<>(serde, converter);
  }

  protected static SchemaBuilder builderOf(Schema struct) {
    SchemaBuilder builder = named(struct);
    struct.fields().forEach(field -> builder.field(field.name(), field.schema()));
    return builder;
  }

  /**
   * Gives the fields their defaults. An optional one gets none, since a struct would return it in
   * the place of null. Nor does a struct, whose default would have to hold its own schema.
   */
  protected static Schema withDefaults(Schema struct, Mapping mapping) {
    SchemaBuilder builder = named(struct).doc(struct.doc());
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
    return struct == null ? null : StructReader.STRICT.read(struct, null, schema, mapping, 0);
  }

  private static SchemaBuilder named(Schema struct) {
    SchemaBuilder builder = SchemaBuilder.struct().name(struct.name());
    return struct.parameters() == null ? builder : builder.parameters(struct.parameters());
  }

  private static Object toConnect(Object value, Schema schema, Mapping mapping) {
    if (value == null) {
      return StructReader.nullIn(schema);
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

  private static Struct fromRecord(Object value, Schema schema, Mapping mapping) {
    Struct struct = new Struct(schema);
    for (Field field : schema.fields()) {
      Mapping.Member member = mapping.members().get(field.index());
      try {
        struct.put(field,
            toConnect(member.getter().apply(value), field.schema(), member.mapping()));
      } catch (RuntimeException e) {
        throw StructReader.in(schema, field, e);
      }
    }
    return struct;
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

  private static Object toScalar(Object value, Schema schema) {
    return switch (schema.name() == null ? "" : schema.name()) {
      case Decimal.LOGICAL_NAME -> StructScalars.fit((BigDecimal) value, schema);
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

  private static String durationText(byte[] bytes) {
    ByteBuffer parts = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    return "P" + Integer.toUnsignedString(parts.getInt()) + "M"
        + Integer.toUnsignedString(parts.getInt())
        + "DT" + BigDecimal.valueOf(Integer.toUnsignedLong(parts.getInt()), 3) + "S";
  }

  static List<Object> copy(List<?> items, Function<Object, Object> convert) {
    List<Object> copy = new ArrayList<>(items.size());
    items.forEach(item -> copy.add(convert.apply(item)));
    return copy;
  }

  static Map<String, Object> copy(Map<?, ?> items, Function<Object, Object> convert) {
    Map<String, Object> copy = new LinkedHashMap<>();
    items.forEach((key, item) -> copy.put(StructScalars.as(String.class, key), convert.apply(item)));
    return copy;
  }
}
