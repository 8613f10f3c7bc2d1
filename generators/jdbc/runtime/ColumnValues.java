import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The three forms of a scalar. A value is what a message holds, but an enum is its symbol and a
 * fixed type its bytes. What Avro stores is a Boolean, a Number, a String or bytes. A cell is what
 * the database gets and gives: a String, a Double or bytes.
 */
final class ColumnValues {
  private static final Pattern MOMENT =
      Pattern.compile("([-+]?\\d{4,9})-(\\d\\d)-(\\d\\d)(?:T([\\d:.]+)Z?)?( BC)?");
  private static final Pattern DURATION = Pattern.compile("P(\\d+)M(\\d+)DT([\\d.]+)S");

  private ColumnValues() {}

  /** Returns what Avro stores for a value. Refuses one that this would change. */
  static Object stored(TablePlan.Type type, Object value) {
    MapperSupport.required(value, "it");
    long unit = perSecond(type);
    return switch (type.logical()) {
      case "decimal" -> MapperSupport.digits(
          decimal(type, value), type.precision(), type.scale(), Math.max(0, type.size()));
      case "big-decimal" -> MapperSupport.bigDigits((BigDecimal) value);
      case "uuid" -> type.kind().equals("fixed") ? MapperSupport.bytes((UUID) value)
          : ((UUID) value).toString();
      case "date" -> MapperSupport.days((LocalDate) value);
      case "time-millis", "time-micros" ->
          MapperSupport.count(MapperSupport.exact((LocalTime) value, unit, "it"), unit);
      case "timestamp-millis", "timestamp-micros", "timestamp-nanos" ->
          MapperSupport.count(MapperSupport.exact((Instant) value, unit, "it"), unit);
      case "local-timestamp-millis", "local-timestamp-micros", "local-timestamp-nanos" ->
          MapperSupport.count(MapperSupport.exact((LocalDateTime) value, unit, "it"), unit);
      default -> switch (type.kind()) {
        case "boolean" -> Boolean.class.cast(value);
        case "int" -> Integer.class.cast(value);
        case "long" -> value instanceof Integer ? value : Long.class.cast(value);
        case "string", "enum" -> MapperSupport.text((String) value, "it");
        case "bytes", "fixed" -> sized(type, ((byte[]) value).clone());
        default -> value;
      };
    };
  }

  /** The way back from {@link #stored}. */
  static Object value(TablePlan.Type type, Object stored) {
    long unit = perSecond(type);
    if (stored instanceof byte[] bytes) {
      sized(type, bytes);
    }
    return switch (type.logical()) {
      case "decimal" -> decimal(type, MapperSupport.decimal((byte[]) stored, type.scale()));
      case "big-decimal" -> MapperSupport.bigDecimal((byte[]) stored);
      case "uuid" -> stored instanceof byte[] bytes ? MapperSupport.uuid(bytes)
          : Mapping.uuid((String) stored);
      case "date" -> MapperSupport.date((Integer) stored);
      case "time-millis", "time-micros" -> MapperSupport.time(((Number) stored).longValue(), unit);
      case "timestamp-millis", "timestamp-micros", "timestamp-nanos" ->
          MapperSupport.instant((Long) stored, unit);
      case "local-timestamp-millis", "local-timestamp-micros", "local-timestamp-nanos" ->
          MapperSupport.local((Long) stored, unit);
      default -> stored;
    };
  }

  /** Returns a value as it goes into the id of a row. */
  static Object inId(TablePlan.Type type, Object value) {
    return switch (type.logical()) {
      case "uuid" -> value;
      case "decimal" -> text(decimal(type, value));
      default -> stored(type, value);
    };
  }

  /** Returns the cell for a value. Refuses one that the database would not give back. */
  static Object toCell(TablePlan.Column column, Object value, SqlDialect dialect) {
    TablePlan.Type type = column.type();
    Object stored = stored(type, value);
    Object cell = switch (type.logical()) {
      case "decimal" -> text(decimal(type, value));
      case "big-decimal" -> text((BigDecimal) value);
      case "uuid" -> value.toString();
      case "date" -> dialect.date((LocalDate) value, "");
      case "time-millis", "time-micros" -> text((LocalTime) value, type);
      case "timestamp-millis", "timestamp-micros" ->
          text(LocalDateTime.ofInstant((Instant) value, ZoneOffset.UTC), type, "Z", dialect);
      case "local-timestamp-millis", "local-timestamp-micros" ->
          text((LocalDateTime) value, type, "", dialect);
      case "duration" -> durationText((byte[]) stored);
      default -> switch (type.kind()) {
        case "boolean" -> (Boolean) stored ? "1" : "0";
        case "float", "double" -> Double.valueOf(((Number) stored).doubleValue());
        case "bytes", "fixed" -> stored;
        default -> stored.toString();
      };
    };
    if (cell instanceof String text && text.indexOf(0) >= 0) {
      throw new IllegalArgumentException("it has a NUL character, which SQL text cannot hold");
    }
    if (column.length() >= 0) {
      MapperSupport.atMost(column.length(), (String) cell, "it");
    }
    dialect.check(type.logical(), cell);
    return cell;
  }

  /** Returns the value of a cell. PostgreSQL gives bytes, and the bits of a double, in hex. */
  static Object fromCell(TablePlan.Type type, Object cell) {
    MapperSupport.required(cell, "it");
    Object value = switch (type.logical()) {
      case "decimal" -> decimal(type, new BigDecimal((String) cell));
      case "big-decimal" -> new BigDecimal((String) cell);
      case "uuid" -> Mapping.uuid((String) cell);
      case "date" -> moment((String) cell).toLocalDate();
      case "time-millis", "time-micros" -> LocalTime.parse((String) cell);
      case "timestamp-millis", "timestamp-micros" -> moment((String) cell).toInstant(ZoneOffset.UTC);
      case "local-timestamp-millis", "local-timestamp-micros" -> moment((String) cell);
      case "duration" -> durationBytes((String) cell);
      default -> value(type, switch (type.kind()) {
        case "boolean" -> truth(cell);
        case "int" -> Integer.valueOf((String) cell);
        case "long" -> Long.valueOf((String) cell);
        case "float" -> narrow(real(cell));
        case "double" -> real(cell);
        case "bytes", "fixed" -> cell instanceof String hex ? HexFormat.of().parseHex(hex) : cell;
        default -> cell;
      });
    };
    // Someone else may have written what the schema does not allow.
    stored(type, value);
    return value;
  }

  static boolean truth(Object cell) {
    if (!"1".equals(cell) && !"0".equals(cell)) {
      throw new IllegalArgumentException(cell + " is no boolean");
    }
    return cell.equals("1");
  }

  /** Returns something that is equal for equal cells. */
  static List<Object> identity(Object[] cells) {
    return Arrays.stream(cells)
        .map(cell -> cell instanceof byte[] bytes ? ByteBuffer.wrap(bytes) : cell).toList();
  }

  private static long perSecond(TablePlan.Type type) {
    return type.logical().endsWith("millis") ? 1_000L
        : type.logical().endsWith("micros") ? 1_000_000L : 1_000_000_000L;
  }

  private static byte[] sized(TablePlan.Type type, byte[] bytes) {
    if (type.size() >= 0 && bytes.length != type.size()) {
      throw new IllegalArgumentException("it has " + bytes.length + " bytes, not " + type.size());
    }
    return bytes;
  }

  private static BigDecimal decimal(TablePlan.Type type, Object value) {
    return MapperSupport.decimal((BigDecimal) value, type.precision(), type.scale(), "it");
  }

  private static double real(Object cell) {
    return cell instanceof String hex ? Double.longBitsToDouble(HexFormat.fromHexDigitsToLong(hex))
        : (Double) cell;
  }

  private static float narrow(double number) {
    if (Double.isFinite(number) && Float.isInfinite((float) number)) {
      throw new IllegalArgumentException(number + " is too large for a float");
    }
    return (float) number;
  }

  private static String text(BigDecimal number) {
    long scale = number.scale();
    return scale >= 0 && scale <= 1000 ? number.toPlainString()
        : number.unscaledValue() + (scale < 0 ? "E+" : "E") + -scale;
  }

  private static String text(LocalTime time, TablePlan.Type type) {
    String fraction = SqlDialect.digits(time.getNano(), 9);
    return SqlDialect.digits(time.getHour(), 2) + ":" + SqlDialect.digits(time.getMinute(), 2) + ":"
        + SqlDialect.digits(time.getSecond(), 2) + "."
        + fraction.substring(0, perSecond(type) == 1_000L ? 3 : 6);
  }

  private static String text(
      LocalDateTime time, TablePlan.Type type, String zone, SqlDialect dialect) {
    long days = time.toLocalDate().toEpochDay();
    if (days != (int) days) {
      throw new IllegalArgumentException(time + " is not within five million years");
    }
    return dialect.date(time.toLocalDate(), "T" + text(time.toLocalTime(), type) + zone);
  }

  private static LocalDateTime moment(String text) {
    Matcher parts = MOMENT.matcher(text);
    if (!parts.matches()) {
      throw new DateTimeException(text + " is no date or timestamp");
    }
    int year = Integer.parseInt(parts.group(1));
    return LocalDate.of(parts.group(5) == null ? year : 1 - year, Integer.parseInt(parts.group(2)),
            Integer.parseInt(parts.group(3)))
        .atTime(parts.group(4) == null ? LocalTime.MIDNIGHT : LocalTime.parse(parts.group(4)));
  }

  private static String durationText(byte[] bytes) {
    ByteBuffer parts = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    BigDecimal seconds = BigDecimal.valueOf(Integer.toUnsignedLong(parts.getInt(8)), 3);
    return "P" + Integer.toUnsignedString(parts.getInt(0)) + "M"
        + Integer.toUnsignedString(parts.getInt(4)) + "DT"
        + seconds.stripTrailingZeros().toPlainString() + "S";
  }

  private static byte[] durationBytes(String text) {
    Matcher parts = DURATION.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(text + " is no duration");
    }
    String millis = new BigDecimal(parts.group(3)).movePointRight(3).toBigIntegerExact().toString();
    ByteBuffer bytes = ByteBuffer.allocate(12).order(ByteOrder.LITTLE_ENDIAN);
    for (String part : List.of(parts.group(1), parts.group(2), millis)) {
      bytes.putInt(Integer.parseUnsignedInt(part));
    }
    return bytes.array();
  }
}
