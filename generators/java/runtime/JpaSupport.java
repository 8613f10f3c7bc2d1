import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Converts the values that JPA has no type for. */
final class JpaSupport {
  /** How PostgreSQL prints an interval by default. */
  private static final Pattern INTERVAL = Pattern.compile(
      "(?:([0-9]+) years? ?)?(?:([0-9]+) mons? ?)?(?:([0-9]+) days? ?)?"
          + "(?:([0-9]+):([0-9]+):([0-9]+)(?:[.]([0-9]{1,3}))?)?");

  private JpaSupport() {}

  static long nanos(Instant instant) {
    return count(instant, 1_000_000_000L);
  }

  static Instant instant(long nanos) {
    return instant(nanos, 1_000_000_000L);
  }

  static long nanos(LocalDateTime time) {
    return nanos(time.toInstant(ZoneOffset.UTC));
  }

  static LocalDateTime local(long nanos) {
    return LocalDateTime.ofInstant(instant(nanos), ZoneOffset.UTC);
  }

  /** Returns a duration as PostgreSQL prints it. */
  static String interval(byte[] duration) {
    ByteBuffer parts = ByteBuffer.wrap(duration).order(ByteOrder.LITTLE_ENDIAN);
    long months = Integer.toUnsignedLong(parts.getInt());
    long days = Integer.toUnsignedLong(parts.getInt());
    long millis = Integer.toUnsignedLong(parts.getInt());
    String date = units(months / 12, "year") + units(months % 12, "mon") + units(days, "day");
    if (millis == 0 && !date.isEmpty()) {
      return date.strip();
    }
    String time = String.format(Locale.ROOT, "%02d:%02d:%02d.%03d",
        millis / 3_600_000, millis / 60_000 % 60, millis / 1000 % 60, millis % 1000);
    return date + time.replaceFirst("[.]?0*$", "");
  }

  private static String units(long count, String unit) {
    return count == 0 ? "" : count + " " + unit + (count == 1 ? " " : "s ");
  }

  static byte[] duration(String interval) {
    Matcher parts = INTERVAL.matcher(interval);
    if (!parts.matches()) {
      throw new IllegalArgumentException("The interval " + interval + " is no Avro duration");
    }
    long seconds = (part(parts, 4) * 60 + part(parts, 5)) * 60 + part(parts, 6);
    String fraction = parts.group(7) == null ? "000" : (parts.group(7) + "00").substring(0, 3);
    return ByteBuffer.allocate(12).order(ByteOrder.LITTLE_ENDIAN)
        .putInt(unsigned(part(parts, 1) * 12 + part(parts, 2)))
        .putInt(unsigned(part(parts, 3)))
        .putInt(unsigned(seconds * 1000 + Long.parseLong(fraction)))
        .array();
  }

  private static long part(Matcher parts, int group) {
    return parts.group(group) == null ? 0 : Long.parseLong(parts.group(group));
  }

  private static int unsigned(long count) {
    if (count >>> 32 != 0) {
      throw new IllegalArgumentException("An interval is too long for an Avro duration");
    }
    return (int) count;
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
