import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

/** A table in a FlatBuffer that may be damaged. Each offset and length is checked before use. */
public final class FlatReader {
  /** How deep tables and vectors may nest. */
  static final int MOST_LEVELS = 1000;

  private final Source source;
  private final int level;
  private final int start;
  private final int vtable;
  private final int vtableSize;
  private final int size;

  private FlatReader(Source source, int start, int level) {
    if (level > MOST_LEVELS) {
      throw damaged("it nests over " + MOST_LEVELS + " levels deep");
    }
    source.spend(Integer.BYTES);
    this.source = source;
    this.level = level;
    this.start = start;
    this.vtable = source.check((long) start - source.bytes.getInt(start), 4);
    this.vtableSize = source.bytes.getChar(vtable);
    this.size = source.bytes.getChar(vtable + 2);
    if (vtableSize < 4 || vtableSize % 2 != 0 || size < 4) {
      throw damaged("there is no table at " + start);
    }
    source.check(vtable, vtableSize);
    source.check(start, size);
  }

  /** Reads a whole buffer, or throws IllegalArgumentException. */
  public static <T> T read(byte[] bytes, Function<FlatReader, T> root) {
    Source source = new Source(bytes);
    try {
      return root.apply(new FlatReader(source, source.follow(source.check(0, 4)), 1));
    } catch (ArithmeticException | BufferUnderflowException | DateTimeException e) {
      throw new IllegalArgumentException("Cannot read the FlatBuffer: a value is out of range", e);
    } catch (StackOverflowError e) {
      throw damaged("it nests too deep for this thread's stack");
    }
  }

  /** Makes the exception for a buffer that cannot be read. */
  public static IllegalArgumentException damaged(String reason) {
    return new IllegalArgumentException("Cannot read the FlatBuffer: " + reason);
  }

  /** Tells whether the table has a value with this id. */
  public boolean has(int id) {
    return offsetOf(id) != 0;
  }

  /** Returns the value with this id. The name is for the exception if there is none. */
  public Value get(int id, String name) {
    int offset = offsetOf(id);
    if (offset == 0) {
      throw damaged("it lacks " + name);
    }
    if (offset < 4 || offset >= size) {
      throw damaged(name + " is outside its table");
    }
    return new Value(start + offset, level);
  }

  public boolean getBoolean(int id, boolean ifAbsent) {
    return has(id) ? get(id, "a scalar").asBoolean() : ifAbsent;
  }

  public int getInt(int id, int ifAbsent) {
    return has(id) ? get(id, "a scalar").asInt() : ifAbsent;
  }

  public long getLong(int id, long ifAbsent) {
    return has(id) ? get(id, "a scalar").asLong() : ifAbsent;
  }

  public float getFloat(int id, float ifAbsent) {
    return has(id) ? get(id, "a scalar").asFloat() : ifAbsent;
  }

  public double getDouble(int id, double ifAbsent) {
    return has(id) ? get(id, "a scalar").asDouble() : ifAbsent;
  }

  /** Returns the tag of the union with this id, which is 0 if it has no value. */
  public int tagOf(int id) {
    return has(id - 1) ? get(id - 1, "a tag").asByte() : 0;
  }

  private int offsetOf(int id) {
    int entry = 4 + 2 * id;
    return entry < vtableSize ? source.bytes.getChar(vtable + entry) : 0;
  }

  /** A field of this table, or an item of one of its vectors. */
  public final class Value {
    private final int at;
    private final int level;

    private Value(int at, int level) {
      this.at = at;
      this.level = level;
    }

    private int asByte() {
      return source.bytes.get(at) & 0xFF;
    }

    public boolean asBoolean() {
      return asByte() != 0;
    }

    public int asInt() {
      return source.bytes.getInt(source.check(at, Integer.BYTES));
    }

    public long asLong() {
      return source.bytes.getLong(source.check(at, Long.BYTES));
    }

    public float asFloat() {
      return Float.intBitsToFloat(asInt());
    }

    public double asDouble() {
      return Double.longBitsToDouble(asLong());
    }

    public FlatReader asTable() {
      return new FlatReader(source, source.follow(at), level + 1);
    }

    public byte[] asBytes() {
      int vector = source.follow(at);
      int length = source.lengthOf(vector, 1);
      return Arrays.copyOfRange(source.bytes.array(), vector + 4, vector + 4 + length);
    }

    public String asString() {
      int vector = source.follow(at);
      int length = source.lengthOf(vector, 1);
      String text = new String(source.bytes.array(), vector + 4, length, StandardCharsets.UTF_8);
      // Bytes that are not UTF-8 have become this character, which a text may also really hold.
      if (text.indexOf(0xFFFD) >= 0) {
        try {
          StandardCharsets.UTF_8.newDecoder().decode(source.bytes.slice(vector + 4, length));
        } catch (CharacterCodingException e) {
          throw damaged("a string is not UTF-8");
        }
      }
      return text;
    }

    /** Reads a vector whose items are this many bytes wide. */
    public <T> List<T> asList(int width, Function<Value, T> item) {
      int vector = source.follow(at);
      int length = source.lengthOf(vector, width);
      List<T> list = new ArrayList<>(length);
      for (int i = 0; i < length; i++) {
        list.add(item.apply(new Value(vector + 4 + i * width, level + 1)));
      }
      return list;
    }

    /** Reads a vector of tables that have their key at id 0. */
    public <T> Map<String, T> asMap(Function<FlatReader, T> value) {
      Map<String, T> map = new LinkedHashMap<>();
      for (FlatReader entry : asList(4, Value::asTable)) {
        map.put(entry.get(0, "the key of a map").asString(), value.apply(entry));
      }
      return map;
    }

    public UUID asUuid() {
      ByteBuffer bytes = ByteBuffer.wrap(asBytes());
      if (bytes.remaining() != 16) {
        throw damaged("a uuid has " + bytes.remaining() + " bytes");
      }
      return new UUID(bytes.getLong(), bytes.getLong());
    }

    public BigDecimal asDecimal(int scale) {
      return new BigDecimal(new BigInteger(asBytes()), scale);
    }

    /** Reads a decimal that has its scale with it, in Avro's encoding. */
    public BigDecimal asBigDecimal() {
      ByteBuffer bytes = ByteBuffer.wrap(asBytes());
      int length = zigzag(bytes);
      if (length < 1 || length > bytes.remaining()) {
        throw damaged("a big-decimal is cut short");
      }
      byte[] digits = new byte[length];
      bytes.get(digits);
      return new BigDecimal(new BigInteger(digits), zigzag(bytes));
    }
  }

  /** Returns the instant that is so many parts of a second from the epoch. */
  public static Instant instant(long count, int perSecond) {
    long nanos = Math.floorMod(count, perSecond) * (1_000_000_000L / perSecond);
    return Instant.ofEpochSecond(Math.floorDiv(count, perSecond), nanos);
  }

  public static LocalDateTime localDateTime(long count, int perSecond) {
    return LocalDateTime.ofInstant(instant(count, perSecond), ZoneOffset.UTC);
  }

  private static int zigzag(ByteBuffer bytes) {
    int bits = 0;
    for (int shift = 0; shift < 32; shift += 7) {
      byte next = bytes.get();
      bits |= (next & 0x7F) << shift;
      if (next >= 0) {
        return (bits >>> 1) ^ -(bits & 1);
      }
    }
    throw damaged("a big-decimal has a number that does not end");
  }

  private static final class Source {
    private final ByteBuffer bytes;
    /** Offsets can share their target, so a few bytes could stand for a huge value. */
    private long allowance;

    Source(byte[] bytes) {
      this.bytes = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
      this.allowance = 16L * bytes.length + (1 << 20);
    }

    int check(long position, long length) {
      if (position < 0 || position + length > bytes.limit()) {
        throw damaged("it has " + bytes.limit() + " bytes, and needs " + length + " at "
            + position);
      }
      return (int) position;
    }

    int follow(int position) {
      int offset = bytes.getInt(check(position, 4));
      if (offset < 4) {
        throw damaged("the offset at " + position + " does not lead forward");
      }
      return check((long) position + offset, 4);
    }

    int lengthOf(int vector, int width) {
      long length = Integer.toUnsignedLong(bytes.getInt(vector));
      check(vector + 4L, length * width);
      spend(4 + length * width);
      return (int) length;
    }

    void spend(long count) {
      allowance -= count;
      if (allowance < 0) {
        throw damaged("its shared parts add up to over 16 times its size");
      }
    }
  }
}
