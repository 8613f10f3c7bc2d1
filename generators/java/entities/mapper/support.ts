import { code } from "@sofa/cli/template";
import { jsonClass } from "./json_support.ts";
import { paragraphs } from "../../layout.ts";
import { qualified, type Support } from "../../support.ts";
import { instantMethods } from "../../times.ts";

/** What all mappers of a generator share, so that they need no library. */
export const mapperSupport: Support = {
  name: "MapperSupport",
  uses: qualified({
    "java.io": "ByteArrayOutputStream",
    "java.lang": `ArithmeticException Boolean Character Class Double Enum Float
      IllegalArgumentException IllegalStateException Integer Iterable Long Math Object String
      StringBuilder Void`,
    "java.math": "BigDecimal BigInteger MathContext RoundingMode",
    "java.nio": "ByteBuffer",
    "java.nio.charset": "StandardCharsets",
    "java.security": "MessageDigest NoSuchAlgorithmException",
    "java.time": "Instant LocalDate LocalDateTime LocalTime ZoneOffset",
    "java.util": `ArrayList Arrays Collection HashMap HashSet HexFormat LinkedHashMap List Map Set
      StringJoiner TreeMap UUID`,
    "java.util.function": "Function LongSupplier",
    "java.util.regex": "Matcher Pattern",
  }),
  declaration: (name) =>
    code`
      /** What the mappers share. It is public only so that those of other packages reach it. */
      public final class ${name} {
        private static final int MAX_DEPTH = 1000;

        private ${name}() {}

        ${paragraphs(checks(), twins(), numbers(), times(), ids(), index(), jsonClass())}
      }
    `,
};

function checks(): string {
  return code`
    public static <T> T required(T value, String place) {
      if (value == null) {
        throw new IllegalArgumentException(place + " is null, but the schema requires it");
      }
      return value;
    }

    /** Refuses half a surrogate pair, which UTF-8 would turn into a question mark. */
    public static String text(String text, String place) {
      if (text != null && text.codePoints().anyMatch(point -> point >= 0xD800 && point <= 0xDFFF)) {
        throw new IllegalArgumentException(place + " has a lone surrogate");
      }
      return text;
    }

    /** Refuses values that a flag says are not there. */
    public static void absent(String flag, Object... values) {
      for (Object value : values) {
        boolean isEmpty = value instanceof Collection<?> list
            ? list.isEmpty()
            : value instanceof Map<?, ?> map ? map.isEmpty() : value == null;
        if (!isEmpty) {
          throw new IllegalArgumentException(flag + " is false, but what it stands for has values");
        }
      }
    }

    public static <T> void put(Map<String, T> map, String key, T element, String link) {
      if (map.containsKey(required(key, "A map's key"))) {
        throw new IllegalArgumentException("A map of " + link + " has this key twice: " + key);
      }
      map.put(key, element);
    }

    public static void checkDepth(int depth) {
      if (depth > MAX_DEPTH) {
        throw new IllegalArgumentException("The value is beyond the limit of 1000 levels");
      }
    }
  `;
}

function twins(): string {
  return code`
    public static <A, B> B unlessNull(A value, Function<A, B> convert) {
      return value == null ? null : convert.apply(value);
    }

    /** Returns the same symbol in the enum of the other shape. */
    public static <E extends Enum<E>> E twin(Enum<?> constant, Class<E> type) {
      return constant == null ? null : type.getEnumConstants()[constant.ordinal()];
    }

    /** The symbols are given if Java reserves one of them. */
    public static String symbol(Enum<?> constant, String... symbols) {
      return symbols.length == 0 ? constant.name() : symbols[constant.ordinal()];
    }

    public static <E extends Enum<E>> E constant(String symbol, Class<E> type, String... symbols) {
      int ordinal = Arrays.asList(symbols).indexOf(symbol);
      return ordinal < 0 ? Enum.valueOf(type, symbol) : type.getEnumConstants()[ordinal];
    }
  `;
}

function numbers(): string {
  return code`
    /** Gives a decimal its scale, and refuses one that would have to be rounded. */
    public static BigDecimal decimal(BigDecimal number, int precision, int scale, String place) {
      if (number == null) {
        return null;
      }
      BigDecimal shortest = number.stripTrailingZeros();
      long whole = number.signum() == 0 ? 0 : (long) shortest.precision() - shortest.scale();
      if (shortest.scale() > scale || whole > precision - scale) {
        throw new IllegalArgumentException(
            place + " is " + number + ", which is no decimal(" + precision + ", " + scale + ")");
      }
      return shortest.setScale(scale);
    }

    /** Refuses a negative scale, as in 1E+3, which a database would not give back. */
    public static BigDecimal plain(BigDecimal number, String place) {
      if (number != null && number.scale() < 0) {
        throw new IllegalArgumentException(place + " is " + number + ", but cannot have an exponent");
      }
      return number;
    }

    /** Returns the bytes of a decimal, padded to a size. */
    public static byte[] digits(BigDecimal number, int precision, int scale, int size) {
      byte[] digits = decimal(number, precision, scale, "A value").unscaledValue().toByteArray();
      byte[] padded = new byte[Math.max(size, digits.length)];
      Arrays.fill(padded, (byte) (number.signum() < 0 ? -1 : 0));
      ByteBuffer.wrap(padded).put(padded.length - digits.length, digits);
      return padded;
    }

    public static BigDecimal decimal(byte[] digits, int scale) {
      return new BigDecimal(digits.length == 0 ? BigInteger.ZERO : new BigInteger(digits), scale);
    }

    /** Returns the digits and then the scale, in Avro's binary encoding. */
    public static byte[] bigDigits(BigDecimal number) {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      byte[] digits = number.unscaledValue().toByteArray();
      writeInt(out, digits.length);
      out.writeBytes(digits);
      writeInt(out, number.scale());
      return out.toByteArray();
    }

    public static BigDecimal bigDecimal(byte[] bytes) {
      ByteBuffer in = ByteBuffer.wrap(bytes);
      int length = readInt(in);
      if (length < 0 || length > in.remaining()) {
        throw new IllegalArgumentException("These bytes are no big-decimal");
      }
      byte[] digits = new byte[length];
      in.get(digits);
      return decimal(digits, readInt(in));
    }

    private static void writeInt(ByteArrayOutputStream out, int number) {
      int zigzag = (number << 1) ^ (number >> 31);
      for (; (zigzag & ~0x7F) != 0; zigzag >>>= 7) {
        out.write(zigzag & 0x7F | 0x80);
      }
      out.write(zigzag);
    }

    private static int readInt(ByteBuffer in) {
      int zigzag = 0;
      for (int shift = 0; shift < 32 && in.hasRemaining(); shift += 7) {
        byte next = in.get();
        zigzag |= (next & 0x7F) << shift;
        if (next >= 0) {
          return (zigzag >>> 1) ^ -(zigzag & 1);
        }
      }
      throw new IllegalArgumentException("These bytes are no big-decimal");
    }

    public static byte[] bytes(UUID id) {
      ByteBuffer bytes = ByteBuffer.allocate(16);
      return bytes.putLong(id.getMostSignificantBits()).putLong(id.getLeastSignificantBits()).array();
    }

    public static UUID uuid(byte[] bytes) {
      if (bytes.length != 16) {
        throw new IllegalArgumentException("A UUID has 16 bytes, not " + bytes.length);
      }
      ByteBuffer halves = ByteBuffer.wrap(bytes);
      return new UUID(halves.getLong(), halves.getLong());
    }

    public static UUID uuid(String text) {
      return UUID.fromString(text);
    }
  `;
}

function times(): string {
  const exactMethods = ["Instant", "LocalDateTime", "LocalTime"].map((type) =>
    code`
      /** Refuses a time that a count of the schema's unit cannot hold. */
      public static ${type} exact(${type} time, long perSecond, String place) {
        if (time != null) {
          checkUnit(time, time.getNano(), perSecond, place);
          ${type !== "LocalTime" && "checkRange(time, () -> count(time, perSecond), place);"}
        }
        return time;
      }
    `
  );
  return code`
    public static int days(LocalDate date) {
      return Math.toIntExact(date.toEpochDay());
    }

    public static LocalDate date(int days) {
      return LocalDate.ofEpochDay(days);
    }

    ${instantMethods("public static")}

    public static long count(LocalDateTime time, long perSecond) {
      return count(time.toInstant(ZoneOffset.UTC), perSecond);
    }

    public static LocalDateTime local(long count, long perSecond) {
      return LocalDateTime.ofInstant(instant(count, perSecond), ZoneOffset.UTC);
    }

    public static long count(LocalTime time, long perSecond) {
      return time.toNanoOfDay() / (1_000_000_000L / perSecond);
    }

    public static LocalTime time(long count, long perSecond) {
      return LocalTime.ofNanoOfDay(Math.multiplyExact(count, 1_000_000_000L / perSecond));
    }

    ${paragraphs(...exactMethods)}

    private static void checkUnit(Object time, int nanos, long perSecond, String place) {
      if (nanos % (1_000_000_000L / perSecond) != 0) {
        String unit = perSecond == 1_000L ? "MILLIS" : "MICROS";
        throw new IllegalArgumentException(place + " is " + time
            + ", which is finer than its schema allows. Use truncatedTo(ChronoUnit." + unit + ")");
      }
    }

    private static void checkRange(Object time, LongSupplier count, String place) {
      try {
        count.getAsLong();
      } catch (ArithmeticException e) {
        throw new IllegalArgumentException(place + " is " + time + ", which is out of range", e);
      }
    }
  `;
}

/** Databases hold these ids, and `toRows` gives the same. `ColumnPurpose` describes their bytes. */
function ids(): string {
  return code`
    /** Returns values as one text: each after its length in UTF-8. */
    public static String key(Object... values) {
      StringBuilder key = new StringBuilder();
      for (Object value : values) {
        String text = value instanceof byte[] bytes
            ? HexFormat.of().formatHex(bytes)
            : value instanceof BigDecimal number
                ? number.toPlainString()
                : required(value, "A key").toString();
        key.append(text.getBytes(StandardCharsets.UTF_8).length).append(':').append(text);
      }
      return key.toString();
    }

    /** The version 5 UUIDs of the elements of one list or map, or of one message. */
    public static final class Ids {
      private static final byte[] NAMESPACE =
          bytes(UUID.fromString("3f1c9a52-7b0e-4d86-9c35-50fa0a7e1d64"));

      private final String start;
      private final Map<String, Integer> repeats = new HashMap<>();

      public Ids(String link, String ownerKey) {
        start = key(link) + ownerKey;
      }

      public UUID ofKey(String primary) {
        int before = repeats.merge(primary, 1, Integer::sum) - 1;
        return of(key("key") + primary + key(before));
      }

      public UUID ofPosition(int position) {
        return of(key("position", position));
      }

      public UUID ofEntry(String mapKey) {
        return of(key("entry", mapKey));
      }

      private UUID of(String end) {
        try {
          MessageDigest sha1 = MessageDigest.getInstance("SHA-1");
          sha1.update(NAMESPACE);
          byte[] hash = sha1.digest((start + end).getBytes(StandardCharsets.UTF_8));
          hash[6] = (byte) (hash[6] & 0x0F | 0x50);
          hash[8] = (byte) (hash[8] & 0x3F | 0x80);
          return uuid(Arrays.copyOf(hash, 16));
        } catch (NoSuchAlgorithmException e) {
          throw new IllegalStateException("Every JDK has SHA-1", e);
        }
      }
    }
  `;
}

function index(): string {
  return code`
    /** Entities that are being joined, by their owners. */
    public static final class Index {
      private final List<Object> entities = new ArrayList<>();
      private final Map<String, Map<String, List<Object>>> links = new HashMap<>();
      private final Set<List<String>> visited = new HashSet<>();

      public Index(Iterable<?> entities) {
        entities.forEach(this.entities::add);
      }

      public <T> List<T> all(Class<T> type) {
        return entities.stream().filter(type::isInstance).map(type::cast).toList();
      }

      /** Returns the elements of one owner's list or map, in their order. */
      public <T> List<T> elements(
          String link,
          String owner,
          Class<T> type,
          Function<T, String> ownerOf,
          Function<T, Integer> positionOf) {
        Map<String, List<Object>> owners = links.computeIfAbsent(link, absent -> group(type, ownerOf));
        Map<Integer, T> elements = new TreeMap<>();
        for (Object each : owners.getOrDefault(owner, List.of())) {
          int position = required(positionOf.apply(type.cast(each)), "An element's position");
          if (elements.put(position, type.cast(each)) != null) {
            throw new IllegalArgumentException(
                "A list of " + link + " has the position " + position + " twice");
          }
        }
        return new ArrayList<>(elements.values());
      }

      public void visit(String table, String key) {
        if (!visited.add(List.of(table, key))) {
          throw new IllegalArgumentException("Two entities of " + table + " have the same key");
        }
      }

      private <T> Map<String, List<Object>> group(Class<T> type, Function<T, String> ownerOf) {
        Map<String, List<Object>> owners = new HashMap<>();
        for (T entity : all(type)) {
          owners.computeIfAbsent(ownerOf.apply(entity), absent -> new ArrayList<>()).add(entity);
        }
        return owners;
      }
    }
  `;
}
