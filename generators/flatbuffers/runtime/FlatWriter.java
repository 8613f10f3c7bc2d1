import com.google.flatbuffers.FlatBufferBuilder;
import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;

/** Writes one FlatBuffer. Methods that write a table, a vector or a string return its offset. */
public final class FlatWriter {
  // A default is written too: the builder would take -0.0 for 0.0, and an optional 0 for null.
  private final FlatBufferBuilder builder = new FlatBufferBuilder(256).forceDefaults(true);
  private int level;

  private FlatWriter() {}

  /** Writes a whole buffer, or throws IllegalArgumentException. */
  public static byte[] write(ToIntFunction<FlatWriter> root) {
    FlatWriter out = new FlatWriter();
    try {
      out.builder.finish(root.applyAsInt(out));
    } catch (ArithmeticException e) {
      throw invalid("a date or a time is out of its type's range");
    } catch (StackOverflowError e) {
      throw invalid("the value holds itself, or nests too deep for this thread's stack");
    }
    return out.builder.sizedByteArray();
  }

  /** Returns the value, which must not be null. */
  public static <T> T required(T value, String name) {
    if (value == null) {
      throw invalid(name + " has a null, which its type does not allow");
    }
    return value;
  }

  private static IllegalArgumentException invalid(String reason) {
    return new IllegalArgumentException("Cannot write the FlatBuffer: " + reason);
  }

  /** Returns the builder, to add the items of {@link #scalars}. */
  public FlatBufferBuilder builder() {
    return builder;
  }

  public int string(String text) {
    return builder.createString(text);
  }

  public int bytes(byte[] bytes) {
    return builder.createByteVector(bytes);
  }

  /** Writes a vector of items that are this many bytes wide. */
  public <T> int scalars(List<T> list, int width, Consumer<T> add) {
    List<T> items = new ArrayList<>(list);
    builder.startVector(width, items.size(), width);
    for (int i = items.size() - 1; i >= 0; i--) {
      add.accept(items.get(i));
    }
    return builder.endVector();
  }

  /** Writes a vector of tables or strings. */
  public <T> int list(List<T> list, ToIntFunction<T> write) {
    int[] offsets = new int[list.size()];
    int next = 0;
    level++;
    for (T item : list) {
      offsets[next++] = write.applyAsInt(item);
    }
    level--;
    return builder.createVectorOfTables(offsets);
  }

  /** Writes a map's entries, in its order. */
  public <T> int map(Map<String, T> map, ToIntFunction<Map.Entry<String, T>> write) {
    return list(new ArrayList<>(map.entrySet()), write);
  }

  public int uuid(UUID id) {
    ByteBuffer bytes = ByteBuffer.allocate(16);
    bytes.putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits());
    return bytes(bytes.array());
  }

  /** Writes the digits in two's complement, in at least this many bytes. It never rounds. */
  public int decimal(BigDecimal number, int precision, int scale, int size) {
    BigDecimal exact = number.scale() == scale ? number : number.stripTrailingZeros();
    long wholeDigits = (long) exact.precision() - exact.scale();
    if (exact.scale() > scale || (exact.signum() != 0 && wholeDigits > precision - scale)) {
      throw invalid(number + " does not fit decimal(" + precision + ", " + scale + ")");
    }
    byte[] digits = exact.setScale(scale).unscaledValue().toByteArray();
    byte[] padded = new byte[Math.max(size, digits.length)];
    Arrays.fill(padded, (byte) (number.signum() < 0 ? -1 : 0));
    ByteBuffer.wrap(padded).put(padded.length - digits.length, digits);
    return bytes(padded);
  }

  /** Writes a decimal with its scale, in Avro's encoding. */
  public int bigDecimal(BigDecimal number) {
    byte[] digits = number.unscaledValue().toByteArray();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    zigzag(bytes, digits.length);
    bytes.writeBytes(digits);
    zigzag(bytes, number.scale());
    return bytes(bytes.toByteArray());
  }

  private static void zigzag(ByteArrayOutputStream bytes, int number) {
    int bits = (number << 1) ^ (number >> 31);
    for (; (bits & ~0x7F) != 0; bits >>>= 7) {
      bytes.write(bits | 0x80);
    }
    bytes.write(bits);
  }

  /** Counts the whole parts of a second from the epoch. */
  public static long count(Instant instant, int perSecond) {
    long parts = instant.getNano() / (1_000_000_000 / perSecond);
    // Before the epoch, the whole seconds alone may be out of range while the sum is not.
    long borrowed = instant.getEpochSecond() < 0 ? 1 : 0;
    long whole = Math.multiplyExact(instant.getEpochSecond() + borrowed, perSecond);
    return Math.addExact(whole, parts - borrowed * perSecond);
  }

  public static long count(LocalDateTime time, int perSecond) {
    return count(time.toInstant(ZoneOffset.UTC), perSecond);
  }

  /** Starts a table with this many ids. */
  public Fields table(int ids) {
    if (++level > FlatReader.MOST_LEVELS) {
      throw invalid("the value holds itself, or nests over " + FlatReader.MOST_LEVELS + " levels");
    }
    return new Fields(ids);
  }

  /** Keeps a table's fields until its end, since what they refer to has to be written first. */
  public final class Fields {
    private static final byte BYTE = 1;
    private static final byte OFFSET = 2;
    private static final byte INT = 3;
    private static final byte LONG = 4;

    private final byte[] kinds;
    private final long[] values;

    private Fields(int ids) {
      kinds = new byte[ids];
      values = new long[ids];
    }

    public void putBoolean(int id, boolean value) {
      put(id, BYTE, value ? 1 : 0);
    }

    public void putInt(int id, int value) {
      put(id, INT, value);
    }

    public void putLong(int id, long value) {
      put(id, LONG, value);
    }

    public void putFloat(int id, float value) {
      put(id, INT, Float.floatToRawIntBits(value));
    }

    public void putDouble(int id, double value) {
      put(id, LONG, Double.doubleToRawLongBits(value));
    }

    public void putOffset(int id, int offset) {
      put(id, OFFSET, offset);
    }

    public void putUnion(int id, int tag, int offset) {
      put(id - 1, BYTE, tag);
      put(id, OFFSET, offset);
    }

    private void put(int id, byte kind, long value) {
      kinds[id] = kind;
      values[id] = value;
    }

    /** Writes the table, with the widest fields first so that it needs no padding. */
    public int end() {
      level--;
      builder.startTable(kinds.length);
      for (byte kind = LONG; kind >= BYTE; kind--) {
        for (int id = 0; id < kinds.length; id++) {
          if (kinds[id] == kind) {
            add(id);
          }
        }
      }
      return builder.endTable();
    }

    private void add(int id) {
      switch (kinds[id]) {
        case LONG -> builder.addLong(id, values[id], 0);
        case INT -> builder.addInt(id, (int) values[id], 0);
        case OFFSET -> builder.addOffset(id, (int) values[id], 0);
        default -> builder.addByte(id, (byte) values[id], 0);
      }
    }
  }
}
