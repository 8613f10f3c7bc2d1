import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.UUID;

/** The bytes of one message. No length in them is believed before the bytes are there. */
public final class AvroInput {
  static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private final byte[] bytes;
  private int position;
  private int depth;
  private long emptyLeft;

  AvroInput(byte[] bytes, int start) {
    this.bytes = bytes;
    this.position = start;
    this.emptyLeft = AvroSerde.mostEmpty(bytes.length - start);
  }

  /** Returns the value, if it took all the bytes. */
  <T> T end(T value) {
    if (position < bytes.length) {
      throw new IllegalArgumentException(
          "Bytes are left after the value: " + (bytes.length - position));
    }
    return value;
  }

  /** Starts a record, a list or a map, and returns where it starts. */
  public int enter() {
    if (++depth > AvroSerde.MAX_DEPTH) {
      throw new IllegalArgumentException("The value has over " + AvroSerde.MAX_DEPTH + " levels");
    }
    return position;
  }

  /** Ends what {@link #enter} started, and returns its value. */
  public <T> T leave(int start, T value) {
    depth--;
    countIfEmpty(start, 1);
    return value;
  }

  /** Counts values that cost no bytes, since a short message could ask for billions of them. */
  void countIfEmpty(int start, int count) {
    if (position == start && (emptyLeft -= count) < 0) {
      throw new IllegalArgumentException(AvroSerde.TOO_MANY_EMPTY);
    }
  }

  /** Returns the number of items in the next block of a list or map, which is 0 at its end. */
  public long readCount() {
    long count = readLong();
    if (count < 0) {
      // A size follows, for readers that skip the block.
      require(readLong());
    }
    return Math.absExact(count);
  }

  /** Returns which of so many branches or symbols follows. */
  public int readIndex(int choices) {
    long index = readLong();
    if (index < 0 || index >= choices) {
      throw new IllegalArgumentException(
          "The index " + index + " is not one of " + choices + " choices");
    }
    return (int) index;
  }

  /** Reads the branch of a union of null and one type, and tells whether a value follows. */
  public boolean readPresence(int nullIndex) {
    return readIndex(2) != nullIndex;
  }

  public Void readNull() {
    countIfEmpty(position, 1);
    return null;
  }

  public boolean readBoolean() {
    byte flag = bytes[take(1)];
    if (flag != 0 && flag != 1) {
      throw new IllegalArgumentException(flag + " is no boolean");
    }
    return flag == 1;
  }

  public int readInt() {
    return Math.toIntExact(readLong());
  }

  public long readLong() {
    int first = bytes[take(1)];
    return first >= 0 ? (first >>> 1) ^ -(first & 1) : readLongAfter(first);
  }

  private long readLongAfter(int first) {
    long zigzag = first & 0x7F;
    for (int shift = 7; ; shift += 7) {
      int part = bytes[take(1)] & 0xFF;
      if (shift == 63 && part > 1) {
        throw new IllegalArgumentException("A number has over 64 bits");
      }
      zigzag |= (long) (part & 0x7F) << shift;
      if (part < 0x80) {
        return (zigzag >>> 1) ^ -(zigzag & 1);
      }
    }
  }

  public float readFloat() {
    return Float.intBitsToFloat((int) INTS.get(bytes, take(4)));
  }

  public double readDouble() {
    return Double.longBitsToDouble((long) LONGS.get(bytes, take(8)));
  }

  public byte[] readBytes() {
    return Arrays.copyOfRange(bytes, take(readLong()), position);
  }

  public byte[] readFixed(int size) {
    return Arrays.copyOfRange(bytes, skipFixed(size), position);
  }

  public String readString() {
    return textFrom(take(readLong()));
  }

  public <E> E readEnum(E[] constants) {
    return constants[readIndex(constants.length)];
  }

  public UUID readUuid() {
    int start = take(readLong());
    boolean hasDashes = position - start == 36
        && bytes[start + 8] == '-' && bytes[start + 13] == '-'
        && bytes[start + 18] == '-' && bytes[start + 23] == '-';
    if (!hasDashes) {
      return Mapping.uuid(textFrom(start));
    }
    return new UUID(
        hex(start, 8) << 32 | hex(start + 9, 4) << 16 | hex(start + 14, 4),
        hex(start + 19, 4) << 48 | hex(start + 24, 12));
  }

  public UUID readFixedUuid() {
    ByteBuffer halves = ByteBuffer.wrap(bytes, take(16), 16);
    return new UUID(halves.getLong(), halves.getLong());
  }

  public BigDecimal readDecimal(int scale) {
    return decimalFrom(take(readLong()), position, scale);
  }

  public BigDecimal readFixedDecimal(int size, int scale) {
    return decimalFrom(skipFixed(size), position, scale);
  }

  /** Its bytes hold those of a decimal, and then its scale. */
  public BigDecimal readBigDecimal() {
    AvroInput inner = new AvroInput(readBytes(), 0);
    int start = inner.take(inner.readLong());
    int end = inner.position;
    return inner.end(inner.decimalFrom(start, end, inner.readInt()));
  }

  public LocalDate readDate() {
    return LocalDate.ofEpochDay(readInt());
  }

  public LocalTime readTime(long perSecond) {
    return LocalTime.ofNanoOfDay(Math.multiplyExact(readLong(), 1_000_000_000L / perSecond));
  }

  public Instant readTimestamp(long perSecond) {
    return (Instant) Mapping.time(readLong(), perSecond, false);
  }

  public LocalDateTime readLocalTimestamp(long perSecond) {
    return (LocalDateTime) Mapping.time(readLong(), perSecond, true);
  }

  /** Moves past bytes or a string, and returns where they start. */
  int skipBytes() {
    return take(readLong());
  }

  /** Moves past a fixed value, and returns where it starts. */
  int skipFixed(int size) {
    int start = take(size);
    countIfEmpty(start, 1);
    return start;
  }

  private String textFrom(int start) {
    String text = new String(bytes, start, position - start, StandardCharsets.UTF_8);
    // The JDK puts this character in the place of bad bytes, but a text may also hold it.
    if (text.indexOf(0xFFFD) >= 0) {
      byte[] again = text.getBytes(StandardCharsets.UTF_8);
      if (!Arrays.equals(bytes, start, position, again, 0, again.length)) {
        throw new IllegalArgumentException("A text is not UTF-8");
      }
    }
    return text;
  }

  private BigDecimal decimalFrom(int start, int end, int scale) {
    if (end - start > Long.BYTES) {
      return new BigDecimal(new BigInteger(bytes, start, end - start), scale);
    }
    long digits = start < end ? bytes[start] : 0;
    for (int i = start + 1; i < end; i++) {
      digits = digits << 8 | bytes[i] & 0xFF;
    }
    return BigDecimal.valueOf(digits, scale);
  }

  private long hex(int start, int digits) {
    long number = 0;
    for (int i = start; i < start + digits; i++) {
      number = number << 4 | HexFormat.fromHexDigit(bytes[i] & 0xFF);
    }
    return number;
  }

  /** Moves past so many bytes, and returns where they start. */
  private int take(long length) {
    require(length);
    int start = position;
    position += (int) length;
    return start;
  }

  private void require(long length) {
    if (length < 0 || length > bytes.length - position) {
      throw tooShort(length);
    }
  }

  private IllegalArgumentException tooShort(long length) {
    return new IllegalArgumentException(
        "It takes " + length + " bytes, and " + (bytes.length - position) + " are left");
  }
}
