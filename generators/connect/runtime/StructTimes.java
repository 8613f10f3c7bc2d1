import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.connect.data.Date;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Time;
import org.apache.kafka.connect.data.Timestamp;
import org.apache.kafka.connect.errors.DataException;

/** Converts dates, times and durations between the units that their schemas' names stand for. */
final class StructTimes {
  private static final long MILLIS = 1_000L, MICROS = 1_000_000L, NANOS = 1_000_000_000L;
  private static final String DEBEZIUM = "io.debezium.time.";
  private static final Pattern DURATION = Pattern.compile(
      "P(?=.)(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?"
          + "(?:T(?=.)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:[.][0-9]+)?)S)?)?");

  private enum Kind {
    DATE("a date"),
    TIME("a time of day"),
    INSTANT("a timestamp"),
    LOCAL("a local timestamp"),
    /** Counted as if in UTC, and sent for timestamps both with and without a zone. */
    EITHER("a timestamp");

    final String words;

    Kind(String words) {
      this.words = words;
    }
  }

  /** What a value is, and how many of its units make a second. A date counts days. */
  private record Meaning(Kind kind, long perSecond) {}

  private static final Map<String, Meaning> MEANINGS = Map.ofEntries(
      entry(Date.LOGICAL_NAME, Kind.DATE, 1),
      entry(Time.LOGICAL_NAME, Kind.TIME, MILLIS),
      entry(Timestamp.LOGICAL_NAME, Kind.EITHER, MILLIS),
      entry("sofa.time-micros", Kind.TIME, MICROS),
      entry("sofa.timestamp-micros", Kind.INSTANT, MICROS),
      entry("sofa.timestamp-nanos", Kind.INSTANT, NANOS),
      entry("sofa.local-timestamp-micros", Kind.LOCAL, MICROS),
      entry("sofa.local-timestamp-nanos", Kind.LOCAL, NANOS),
      entry(DEBEZIUM + "Date", Kind.DATE, 1),
      entry(DEBEZIUM + "IsoDate", Kind.DATE, 1),
      entry(DEBEZIUM + "Time", Kind.TIME, MILLIS),
      entry(DEBEZIUM + "MicroTime", Kind.TIME, MICROS),
      entry(DEBEZIUM + "NanoTime", Kind.TIME, NANOS),
      entry(DEBEZIUM + "IsoTime", Kind.TIME, NANOS),
      entry(DEBEZIUM + "ZonedTime", Kind.TIME, NANOS),
      entry(DEBEZIUM + "Timestamp", Kind.EITHER, MILLIS),
      entry(DEBEZIUM + "MicroTimestamp", Kind.EITHER, MICROS),
      entry(DEBEZIUM + "NanoTimestamp", Kind.EITHER, NANOS),
      entry(DEBEZIUM + "IsoTimestamp", Kind.EITHER, NANOS),
      entry(DEBEZIUM + "ZonedTimestamp", Kind.INSTANT, NANOS));

  private StructTimes() {}

  private static Map.Entry<String, Meaning> entry(String name, Kind kind, long perSecond) {
    return Map.entry(name, new Meaning(kind, perSecond));
  }

  /** Whether one of our own schemas with this name is a date, a time or a timestamp. */
  static boolean isTime(String name) {
    return MEANINGS.containsKey(name) && !name.startsWith(DEBEZIUM);
  }

  /** Reads a value that came with the schema `given`, or with none, as one of `wanted`. */
  static Object read(Object value, Schema given, Schema wanted) {
    Meaning to = meaningOf(wanted);
    Kind kind = to.kind() == Kind.EITHER ? Kind.INSTANT : to.kind();
    // Confluent's converter gives the number as it is where Connect has no type for it.
    Meaning from = given == null || given.name() == null ? new Meaning(kind, to.perSecond())
        : meaningOf(given);
    boolean isMoment = kind == Kind.INSTANT || kind == Kind.LOCAL;
    if (from == null || from.kind() != kind && !(from.kind() == Kind.EITHER && isMoment)) {
      throw StructScalars.expected(kind.words, value, given);
    }
    try {
      Object time = value instanceof String text ? parse(text, from.kind(), kind)
          : ofCount(count(value, given, kind), from.perSecond(), kind);
      int nanos = time instanceof LocalTime clock ? clock.getNano()
          : time instanceof LocalDateTime local ? local.getNano()
          : time instanceof Instant instant ? instant.getNano() : 0;
      if (nanos % (NANOS / to.perSecond()) != 0) {
        throw new DataException(time + " is finer than the field's "
            + (to.perSecond() == MILLIS ? "milliseconds" : "microseconds"));
      }
      // Avro must be able to count it.
      if (isMoment) {
        Mapping.count(time, to.perSecond());
      } else if (time instanceof LocalDate day) {
        Math.toIntExact(day.toEpochDay());
      }
      return time;
    } catch (ArithmeticException | DateTimeException e) {
      throw new DataException(value + " is not " + kind.words + " that the field can hold", e);
    }
  }

  private static Meaning meaningOf(Schema schema) {
    boolean isLocal = schema.parameters() != null && schema.parameters().containsKey("sofa.local");
    return isLocal ? new Meaning(Kind.LOCAL, MILLIS) : MEANINGS.get(schema.name());
  }

  private static long count(Object value, Schema given, Kind kind) {
    boolean isNamed = given != null && given.name() != null;
    if (value instanceof java.util.Date date && isNamed) {
      return count(date, given);
    }
    if (!StructScalars.isWhole(value)) {
      throw StructScalars.expected(kind.words, value, null);
    }
    if (given == null) {
      throw new DataException("The number " + value + " has no schema that would tell its unit");
    }
    return ((Number) value).longValue();
  }

  /** Returns the number that stands for one of Connect's own dates, times and timestamps. */
  static long count(java.util.Date date, Schema given) {
    return switch (given == null || given.name() == null ? "" : given.name()) {
      case Date.LOGICAL_NAME -> Date.fromLogical(given, date);
      case Time.LOGICAL_NAME, Timestamp.LOGICAL_NAME -> {
        if (date instanceof java.sql.Timestamp fine && fine.getNanos() % MICROS != 0) {
          throw new DataException(fine.toInstant() + " is finer than its schema's milliseconds");
        }
        yield date.getTime();
      }
      default -> throw StructScalars.expected("a number", date, null);
    };
  }

  private static Object ofCount(long count, long perSecond, Kind kind) {
    return switch (kind) {
      case DATE -> LocalDate.ofEpochDay(count);
      case TIME -> LocalTime.ofNanoOfDay(Math.multiplyExact(count, NANOS / perSecond));
      default -> Mapping.time(count, perSecond, kind == Kind.LOCAL);
    };
  }

  private static Object parse(String text, Kind from, Kind to) {
    // Debezium ends a date or a time with a Z. Any other offset would be lost.
    String bare = text.endsWith("Z") ? text.substring(0, text.length() - 1) : text;
    return switch (to) {
      case DATE -> LocalDate.parse(bare);
      case TIME -> LocalTime.parse(bare);
      case LOCAL -> from != Kind.EITHER ? LocalDateTime.parse(text)
          : LocalDateTime.ofInstant(OffsetDateTime.parse(text).toInstant(), ZoneOffset.UTC);
      default -> OffsetDateTime.parse(text).toInstant();
    };
  }

  /** Returns the 12 bytes of an Avro duration: its months, days and milliseconds. */
  static byte[] duration(Object value, Schema given) {
    if (StructScalars.isBytes(value) && StructScalars.bytes(value).length == 12) {
      return StructScalars.bytes(value);
    }
    String name = given == null ? null : given.name();
    int scale = (DEBEZIUM + "MicroDuration").equals(name) ? 6
        : (DEBEZIUM + "NanoDuration").equals(name) ? 9 : 0;
    String text = scale > 0 && value instanceof Long count
        ? "PT" + BigDecimal.valueOf(count, scale).toPlainString() + "S"
        : StructScalars.as(String.class, value);
    Matcher parts = DURATION.matcher(text);
    try {
      if (parts.matches()) {
        return ByteBuffer.allocate(12).order(ByteOrder.LITTLE_ENDIAN)
            .putInt(sum(parts, 1, 12, 1))
            .putInt(sum(parts, 3, 1))
            .putInt(sum(parts, 4, 3_600_000, 60_000, 1_000))
            .array();
      }
    } catch (ArithmeticException | NumberFormatException e) {
      throw new DataException(text + " is too long or too fine for a duration", e);
    }
    throw new DataException(text + " is no duration such as P1M2DT3.004S");
  }

  /** Adds some groups from `first` on, each times its weight, to an unsigned int. */
  private static int sum(Matcher parts, int first, int... weights) {
    BigDecimal sum = BigDecimal.ZERO;
    for (int i = 0; i < weights.length; i++) {
      if (parts.group(first + i) != null) {
        sum = sum.add(new BigDecimal(parts.group(first + i)).multiply(new BigDecimal(weights[i])));
      }
    }
    return Integer.parseUnsignedInt(sum.toBigIntegerExact().toString());
  }
}
