import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.UUID;

/** The bytes of one message, while they are written. A failure names the field that it is given. */
public final class AvroOutput {
  private static final int LONGEST_NUMBER = 10;

  private byte[] bytes = new byte[256];
  private int size;
  private int depth;
  private long empty;

  /** Writes a record. If it is null, the failure names the field. */
  public interface Writer<T> {
    void write(T value, AvroOutput output, String field);
  }

  AvroOutput() {}

  /** Returns all the bytes, unless a reader would refuse those after the header. */
  byte[] end(int headerSize) {
    if (empty > AvroSerde.mostEmpty(size - headerSize)) {
      throw new IllegalArgumentException(AvroSerde.TOO_MANY_EMPTY);
    }
    return Arrays.copyOf(bytes, size);
  }

  /** Starts a record, a list or a map, and returns where it starts. */
  public int enter(Object value, String field) {
    required(value, field);
    if (++depth > AvroSerde.MAX_DEPTH) {
      throw failure(field, "The value holds itself, or has over " + AvroSerde.MAX_DEPTH + " levels");
    }
    return size;
  }

  /** Ends the record that {@link #enter} started. */
  public void leave(int start) {
    depth--;
    if (size == start) {
      empty++;
    }
  }

  /** Writes how many items a list or a map has. All of them follow in one block. */
  public void writeCount(int count) {
    if (count > 0) {
      writeLong(count);
    }
  }

  /** Ends the list or the map that {@link #enter} started. */
  public void leaveItems() {
    depth--;
    writeLong(0);
  }

  /** Writes the branch of a union of null and one type, and tells whether a value must follow. */
  public boolean writePresence(Object value, int nullIndex) {
    writeLong(value == null ? nullIndex : 1 - nullIndex);
    return value != null;
  }

  /** Returns the value, unless it is null. */
  public <T> T required(T value, String field) {
    if (value == null) {
      throw missing(field);
    }
    return value;
  }

  /** Returns the failure for a null where the schema has none. */
  public RuntimeException missing(String field) {
    return failure(field, "A required value is null");
  }

  public void writeNull() {
    empty++;
  }

  public void writeBoolean(boolean value) {
    reserve(1);
    bytes[size++] = (byte) (value ? 1 : 0);
  }

  public void writeInt(int value) {
    writeLong(value);
  }

  public void writeLong(long value) {
    reserve(LONGEST_NUMBER);
    byte[] target = bytes;
    int end = size;
    long zigzag = (value << 1) ^ (value >> 63);
    for (; (zigzag & ~0x7FL) != 0; zigzag >>>= 7) {
      target[end++] = (byte) (zigzag | 0x80);
    }
    target[end] = (byte) zigzag;
    size = end + 1;
  }

  public void writeFloat(float value) {
    reserve(Float.BYTES);
    AvroInput.INTS.set(bytes, size, Float.floatToRawIntBits(value));
    size += Float.BYTES;
  }

  public void writeDouble(double value) {
    reserve(Double.BYTES);
    AvroInput.LONGS.set(bytes, size, Double.doubleToRawLongBits(value));
    size += Double.BYTES;
  }

  public void writeBytes(byte[] value, String field) {
    writeLong(required(value, field).length);
    append(value);
  }

  public void writeFixed(byte[] value) {
    if (value.length == 0) {
      empty++;
    }
    append(value);
  }

  /** Most texts are ASCII, whose characters are their bytes. */
  public void writeString(String value, String field) {
    int start = size;
    int length = required(value, field).length();
    writeLong(length);
    reserve(length);
    byte[] target = bytes;
    int offset = size;
    for (int i = 0; i < length; i++) {
      char each = value.charAt(i);
      if (each >= 0x80) {
        size = start;
        writeBytes(utf8(value, field), field);
        return;
      }
      target[offset + i] = (byte) each;
    }
    size = offset + length;
  }

  public void writeEnum(Enum<?> value, String field) {
    writeLong(required(value, field).ordinal());
  }

  public void writeUuid(UUID value, String field) {
    writeString(required(value, field).toString(), field);
  }

  public void writeFixedUuid(UUID value, String field) {
    required(value, field);
    append(ByteBuffer.allocate(16)
        .putLong(value.getMostSignificantBits())
        .putLong(value.getLeastSignificantBits())
        .array());
  }

  public void writeDecimal(BigDecimal value, int precision, int scale, String field) {
    writeBytes(digits(value, precision, scale, field), field);
  }

  public void writeFixedDecimal(
      BigDecimal value, int width, int precision, int scale, String field) {
    byte[] digits = digits(value, precision, scale, field);
    byte[] padding = new byte[width - digits.length];
    Arrays.fill(padding, (byte) (value.signum() < 0 ? -1 : 0));
    append(padding);
    append(digits);
  }

  /** Its bytes hold those of a decimal, and then its scale. */
  public void writeBigDecimal(BigDecimal value, String field) {
    AvroOutput inner = new AvroOutput();
    inner.writeBytes(required(value, field).unscaledValue().toByteArray(), field);
    inner.writeInt(value.scale());
    writeBytes(inner.end(0), field);
  }

  public void writeDate(LocalDate value, String field) {
    long days = required(value, field).toEpochDay();
    if (days != (int) days) {
      throw failure(field, value + " is out of range: integer overflow");
    }
    writeLong(days);
  }

  public void writeTime(LocalTime value, long perSecond, String field) {
    writeLong(required(value, field).toNanoOfDay() / (1_000_000_000L / perSecond));
  }

  public void writeTimestamp(Instant value, long perSecond, String field) {
    writeUnits(value, perSecond, field);
  }

  public void writeLocalTimestamp(LocalDateTime value, long perSecond, String field) {
    writeUnits(value, perSecond, field);
  }

  private void writeUnits(Object time, long perSecond, String field) {
    try {
      writeLong(Mapping.count(required(time, field), perSecond));
    } catch (ArithmeticException e) {
      throw failure(field, time + " is out of range: " + e.getMessage());
    }
  }

  private byte[] digits(BigDecimal value, int precision, int scale, String field) {
    required(value, field);
    try {
      return Mapping.fit(value, precision, scale).unscaledValue().toByteArray();
    } catch (IllegalArgumentException e) {
      throw failure(field, e.getMessage());
    }
  }

  /** The JDK would write a question mark for half of a surrogate pair. */
  private static byte[] utf8(String text, String field) {
    byte[] utf8 = text.getBytes(StandardCharsets.UTF_8);
    for (byte each : utf8) {
      if (each == '?') {
        if (!new String(utf8, StandardCharsets.UTF_8).equals(text)) {
          throw failure(field, "The text has half of a surrogate pair");
        }
        break;
      }
    }
    return utf8;
  }

  private void append(byte[] value) {
    reserve(value.length);
    System.arraycopy(value, 0, bytes, size, value.length);
    size += value.length;
  }

  private void reserve(int count) {
    if (count > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, Math.max(Math.addExact(size, count), 2 * bytes.length));
    }
  }

  private static RuntimeException failure(String field, String cause) {
    return new IllegalArgumentException(field + ": " + cause);
  }
}
