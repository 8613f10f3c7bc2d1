import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryEncoder;
import org.apache.avro.io.EncoderFactory;

/** Writes the values of one schema. It works out the steps once, and is then immutable. */
final class AvroWriter {
  private final Map<Schema, Step> records = new IdentityHashMap<>();
  private final byte[] header;
  private final Step root;

  private interface Step {
    void write(Object value, BinaryEncoder out, int depth) throws IOException;
  }

  AvroWriter(byte[] header, Schema schema, Mapping mapping) {
    this.header = header;
    this.root = step(schema, mapping);
  }

  byte[] write(Object value) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream(256);
    bytes.writeBytes(header);
    try {
      root.write(value, EncoderFactory.get().directBinaryEncoder(bytes, null), 0);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  private Step step(Schema schema, Mapping mapping) {
    return switch (schema.getType()) {
      case NULL -> (value, out, depth) -> {};
      case BOOLEAN -> (value, out, depth) -> out.writeBoolean((Boolean) required(value));
      case FLOAT -> (value, out, depth) -> out.writeFloat((Float) required(value));
      case DOUBLE -> (value, out, depth) -> out.writeDouble((Double) required(value));
      case ENUM -> (value, out, depth) -> out.writeEnum(((Enum<?>) required(value)).ordinal());
      case STRING -> (value, out, depth) -> out.writeBytes(utf8(required(value).toString()));
      case INT, LONG -> {
        Function<Object, Long> number = number(AvroSerde.logicalName(schema));
        yield (value, out, depth) -> out.writeLong(number.apply(required(value)));
      }
      case BYTES -> (value, out, depth) -> out.writeBytes(bytes(required(value), schema));
      case FIXED -> (value, out, depth) ->
          out.writeFixed(bytes(mapping.unwrap(required(value)), schema));
      case ARRAY -> list(step(schema.getElementType(), mapping.item()));
      case MAP -> map(step(schema.getValueType(), mapping.item()));
      case UNION -> union(schema.getTypes(), mapping);
      case RECORD -> records.containsKey(schema) ? records.get(schema) : record(schema, mapping);
    };
  }

  private Step record(Schema schema, Mapping mapping) {
    List<Mapping.Member> members = mapping.members();
    Step[] steps = new Step[members.size()];
    Step record = (value, out, depth) -> {
      required(value);
      int inside = deeper(depth);
      for (int i = 0; i < steps.length; i++) {
        try {
          steps[i].write(members.get(i).getter().apply(value), out, inside);
        } catch (RuntimeException e) {
          throw AvroSerde.in(schema, members.get(i).name(), e);
        }
      }
    };
    records.put(schema, record);
    for (int i = 0; i < steps.length; i++) {
      steps[i] = step(schema.getFields().get(i).schema(), members.get(i).mapping());
    }
    return record;
  }

  private Step union(List<Schema> types, Mapping mapping) {
    List<Mapping.Branch> branches = mapping.branches();
    int nullIndex = types.stream().map(Schema::getType).toList().indexOf(Schema.Type.NULL);
    List<Step> steps = new ArrayList<>();
    for (Schema type : types) {
      if (type.getType() != Schema.Type.NULL) {
        steps.add(step(type, branches.isEmpty() ? mapping : branches.get(steps.size()).mapping()));
      }
    }
    return (value, out, depth) -> {
      if (value == null && nullIndex >= 0) {
        out.writeIndex(nullIndex);
        return;
      }
      required(value);
      int index = branches.isEmpty() ? 0 : mapping.branchOf(value);
      out.writeIndex(nullIndex >= 0 && index >= nullIndex ? index + 1 : index);
      steps.get(index).write(branches.isEmpty() ? value : branches.get(index).unwrap().apply(value),
          out, depth);
    };
  }

  private static Step list(Step item) {
    return (value, out, depth) -> {
      List<?> list = (List<?>) required(value);
      int inside = deeper(depth);
      out.setItemCount(list.size());
      for (Object each : list) {
        item.write(each, out, inside);
      }
      out.writeArrayEnd();
    };
  }

  private static Step map(Step item) {
    return (value, out, depth) -> {
      Map<?, ?> map = (Map<?, ?>) required(value);
      int inside = deeper(depth);
      out.setItemCount(map.size());
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        out.writeBytes(utf8((String) required(entry.getKey())));
        item.write(entry.getValue(), out, inside);
      }
      out.writeMapEnd();
    };
  }

  private static Function<Object, Long> number(String logical) {
    long perSecond = AvroSerde.perSecond(logical);
    return switch (logical) {
      case "date" -> value -> (long) Math.toIntExact(((LocalDate) value).toEpochDay());
      case "time-millis", "time-micros" -> value ->
          ((LocalTime) value).toNanoOfDay() / (1_000_000_000L / perSecond);
      case "timestamp-millis", "timestamp-micros", "timestamp-nanos",
          "local-timestamp-millis", "local-timestamp-micros", "local-timestamp-nanos" ->
          value -> Mapping.count(value, perSecond);
      default -> value -> ((Number) value).longValue();
    };
  }

  private static byte[] bytes(Object value, Schema schema) throws IOException {
    if (value instanceof byte[] bytes) {
      return bytes;
    }
    if (value instanceof UUID id) {
      return ByteBuffer.allocate(16).putLong(id.getMostSignificantBits()).putLong(
          id.getLeastSignificantBits()).array();
    }
    BigDecimal number = (BigDecimal) value;
    if (!(schema.getLogicalType() instanceof LogicalTypes.Decimal decimal)) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      BinaryEncoder out = EncoderFactory.get().directBinaryEncoder(bytes, null);
      out.writeBytes(number.unscaledValue().toByteArray());
      out.writeInt(number.scale());
      return bytes.toByteArray();
    }
    byte[] digits = Mapping.fit(number, decimal.getPrecision(),
        decimal.getScale()).unscaledValue().toByteArray();
    if (schema.getType() == Schema.Type.BYTES) {
      return digits;
    }
    byte[] padded = new byte[schema.getFixedSize()];
    Arrays.fill(padded, (byte) (number.signum() < 0 ? -1 : 0));
    return ByteBuffer.wrap(padded).put(padded.length - digits.length, digits).array();
  }

  /** The JDK would write a question mark for half of a surrogate pair. */
  private static byte[] utf8(String text) {
    byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
    for (byte each : bytes) {
      if (each == '?') {
        if (!new String(bytes, StandardCharsets.UTF_8).equals(text)) {
          throw new IllegalArgumentException("The text has half of a surrogate pair");
        }
        break;
      }
    }
    return bytes;
  }

  private static Object required(Object value) {
    if (value == null) {
      throw new IllegalArgumentException("A required value is null");
    }
    return value;
  }

  private static int deeper(int depth) {
    if (depth == AvroSerde.MAX_DEPTH) {
      throw new IllegalArgumentException("The value holds itself, or has over " + depth
          + " levels");
    }
    return depth + 1;
  }
}
