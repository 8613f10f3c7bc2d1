import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.UUID;
import org.apache.kafka.connect.data.Decimal;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;

/** Converts a single value exactly, by the name of the schema that it came with, or refuses it. */
final class StructScalars {
  private static final String DEBEZIUM_DECIMAL = "io.debezium.data.VariableScaleDecimal";

  private StructScalars() {}

  /** Reads a value that came with the schema `given`, or with none, as one of `wanted`. */
  static Object read(Object value, Schema given, Schema wanted) {
    String name = wanted.name() == null ? "" : wanted.name();
    if (StructTimes.isTime(name)) {
      return StructTimes.read(value, given, wanted);
    }
    return switch (name) {
      case Decimal.LOGICAL_NAME -> fit(decimal(value, given), wanted);
      case "sofa.big-decimal" ->
          isBytes(value) && isPlain(given) ? bigDecimal(bytes(value)) : decimal(value, given);
      case "sofa.uuid" ->
          isBytes(value) ? uuid(bytes(value)) : Mapping.uuid(as(String.class, value));
      case "sofa.duration" -> StructTimes.duration(value, given);
      case "sofa.null" -> throw new DataException("It can only be null");
      default -> plain(value, given, wanted);
    };
  }

  private static Object plain(Object value, Schema given, Schema wanted) {
    // Avro lets a text become bytes, and bytes a text. With no schema, a text may be base64.
    boolean mayTurn = isPlain(given) && wanted.name() == null;
    try {
      return switch (wanted.type()) {
        case BOOLEAN -> as(Boolean.class, value);
        case INT32 -> value instanceof Integer ? value : whole(value, given).intValueExact();
        case INT64 -> value instanceof Long ? value : whole(value, given).longValueExact();
        case FLOAT32 -> value instanceof Float ? value : (Object) single(fraction(value, given));
        case FLOAT64 -> fraction(value, given);
        case BYTES -> bytes(mayTurn && value instanceof String text
            ? StandardCharsets.UTF_8.newEncoder().encode(CharBuffer.wrap(text)) : value);
        default -> mayTurn && isBytes(value)
            ? StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes(value))).toString()
            : as(String.class, value);
      };
    } catch (ArithmeticException e) {
      throw new DataException(value + " does not fit " + wanted.type() + " exactly", e);
    } catch (CharacterCodingException e) {
      throw new DataException("It is no text in UTF-8", e);
    }
  }

  private static BigDecimal whole(Object value, Schema given) {
    if (value instanceof String) {
      throw expected("a number", value, given);
    }
    return value instanceof java.util.Date date ? BigDecimal.valueOf(StructTimes.count(date, given))
        : decimal(value, given);
  }

  private static double fraction(Object value, Schema given) {
    if (value instanceof Double || value instanceof Float) {
      return ((Number) value).doubleValue();
    }
    BigDecimal number = whole(value, given);
    double near = number.doubleValue();
    if (Double.isInfinite(near) || new BigDecimal(near).compareTo(number) != 0) {
      throw new ArithmeticException();
    }
    return near;
  }

  private static float single(double number) {
    if (Double.compare((float) number, number) != 0) {
      throw new ArithmeticException();
    }
    return (float) number;
  }

  /** A float is refused, since its digits may have been rounded on the way here. */
  private static BigDecimal decimal(Object value, Schema given) {
    if (value instanceof BigDecimal number) {
      return number;
    }
    if (isDecimal(value)) {
      Struct parts = (Struct) value;
      return new BigDecimal(new BigInteger(bytes(parts.get("value"))), parts.getInt32("scale"));
    }
    if (isWhole(value)) {
      return BigDecimal.valueOf(((Number) value).longValue());
    }
    if (!(value instanceof String text)) {
      throw expected("an exact number", value, given);
    }
    try {
      return new BigDecimal(text);
    } catch (NumberFormatException e) {
      throw new DataException(text + " is no decimal", e);
    }
  }

  /** Avro's own form: the length of the unscaled number, its bytes, and the scale. */
  private static BigDecimal bigDecimal(byte[] bytes) {
    ByteBuffer parts = ByteBuffer.wrap(bytes);
    int length = varint(parts);
    if (length > 0 && length < parts.remaining()) {
      BigInteger digits = new BigInteger(bytes, parts.position(), length);
      int scale = varint(parts.position(parts.position() + length));
      if (!parts.hasRemaining()) {
        return new BigDecimal(digits, scale);
      }
    }
    throw new DataException("The bytes are no big-decimal");
  }

  private static int varint(ByteBuffer bytes) {
    int bits = 0;
    for (int shift = 0; shift < 32 && bytes.hasRemaining(); shift += 7) {
      byte next = bytes.get();
      bits |= (next & 0x7F) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
    throw new DataException("The bytes are no big-decimal");
  }

  private static UUID uuid(byte[] bytes) {
    if (bytes.length != 16) {
      throw new DataException("A UUID has 16 bytes, not " + bytes.length);
    }
    ByteBuffer halves = ByteBuffer.wrap(bytes);
    return new UUID(halves.getLong(), halves.getLong());
  }

  static BigDecimal fit(BigDecimal number, Schema schema) {
    int precision = Integer.parseInt(schema.parameters().get("connect.decimal.precision"));
    return Mapping.fit(number, precision,
        Integer.parseInt(schema.parameters().get(Decimal.SCALE_FIELD)));
  }

  static byte[] bytes(Object value) {
    if (!(value instanceof ByteBuffer buffer)) {
      return as(byte[].class, value);
    }
    byte[] bytes = new byte[buffer.remaining()];
    buffer.duplicate().get(bytes);
    return bytes;
  }

  static boolean isBytes(Object value) {
    return value instanceof byte[] || value instanceof ByteBuffer;
  }

  static boolean isWhole(Object value) {
    return value instanceof Long || value instanceof Integer || value instanceof Short
        || value instanceof Byte;
  }

  static boolean isDecimal(Object value) {
    return value instanceof Struct struct && DEBEZIUM_DECIMAL.equals(struct.schema().name());
  }

  /** Whether a schema's name gives a meaning, where that of an enum or a record gives a type. */
  static boolean isLogical(String name) {
    return name.startsWith("org.apache.kafka.connect.data.") || name.startsWith("io.debezium.")
        || name.startsWith("sofa.");
  }

  /** Whether there is a schema, and it has no name. */
  static boolean isPlain(Schema given) {
    return given != null && given.name() == null;
  }

  static <V> V as(Class<V> type, Object value) {
    if (!type.isInstance(value)) {
      throw expected(type.getSimpleName(), value, null);
    }
    return type.cast(value);
  }

  static DataException expected(String what, Object value, Schema given) {
    return new DataException(
        "Expected " + what + ", and found " + describe(value, given == null ? null : given.name()));
  }

  static String describe(Object value, String schemaName) {
    return schemaName != null ? schemaName
        : value == null ? "null" : value.getClass().getSimpleName();
  }
}
