import java.io.ByteArrayOutputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What mappers and stores share. It is public only so that other packages reach it. */
public final class MapperSupport {
  private static final int MAX_DEPTH = 1000;

  private MapperSupport() {}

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

  /** Refuses a text over its column's length. A database would cut it, if only spaces are over. */
  public static String atMost(int length, String text, String place) {
    if (text != null && text.codePointCount(0, text.length()) > length) {
      throw new IllegalArgumentException(place + " has more than " + length + " characters");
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

  public static int days(LocalDate date) {
    return Math.toIntExact(date.toEpochDay());
  }

  public static LocalDate date(int days) {
    return LocalDate.ofEpochDay(days);
  }

  public static long count(Instant instant, long perSecond) {
    long seconds = instant.getEpochSecond();
    long part = instant.getNano() / (1_000_000_000L / perSecond);
    // The whole seconds of the earliest count are out of range on their own.
    return seconds < 0
        ? Math.addExact(Math.multiplyExact(seconds + 1, perSecond), part - perSecond)
        : Math.addExact(Math.multiplyExact(seconds, perSecond), part);
  }

  public static Instant instant(long count, long perSecond) {
    long nanos = count % perSecond * (1_000_000_000L / perSecond);
    return Instant.ofEpochSecond(count / perSecond, nanos);
  }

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

  /** Refuses a time that a count of the schema's unit cannot hold. */
  public static Instant exact(Instant time, long perSecond, String place) {
    if (time != null) {
      checkUnit(time, time.getNano(), perSecond, place);
      checkRange(time, () -> count(time, perSecond), place);
    }
    return time;
  }

  /** Refuses a time that a count of the schema's unit cannot hold. */
  public static LocalDateTime exact(LocalDateTime time, long perSecond, String place) {
    if (time != null) {
      checkUnit(time, time.getNano(), perSecond, place);
      checkRange(time, () -> count(time, perSecond), place);
    }
    return time;
  }

  /** Refuses a time that a count of the schema's unit cannot hold. */
  public static LocalTime exact(LocalTime time, long perSecond, String place) {
    if (time != null) {
      checkUnit(time, time.getNano(), perSecond, place);
    }
    return time;
  }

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
      Map<String,
          List<Object>> owners = links.computeIfAbsent(link, absent -> group(type, ownerOf));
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

  /** Writes Avro's JSON encoding, and holds a value that was parsed from it. */
  public static final class Json {
    /** A list or map of others, a string, or null. */
    private final Object value;
    /** How a number, true, false or null is spelled; empty for any other value. */
    private final String word;

    private Json(Object value, String word) {
      this.value = value;
      this.word = word;
    }

    public static String of(boolean flag) {
      return String.valueOf(flag);
    }

    public static String of(long number) {
      return String.valueOf(number);
    }

    public static String of(byte[] bytes) {
      return of(new String(bytes, StandardCharsets.ISO_8859_1));
    }

    public static String of(String text) {
      StringBuilder json = new StringBuilder("\"");
      for (char unit : text(required(text, "A text"), "A text").toCharArray()) {
        int escape = "\"\\\b\f\n\r\t".indexOf(unit);
        if (escape >= 0) {
          json.append('\\').append("\"\\bfnrt".charAt(escape));
        } else if (unit < ' ') {
          json.append('\\').append('u').append(HexFormat.of().toHexDigits(unit));
        } else {
          json.append(unit);
        }
      }
      return json.append('"').toString();
    }

    public static <T> String array(List<T> items, Function<T, String> write) {
      StringJoiner json = new StringJoiner(",", "[", "]");
      for (T item : items) {
        json.add(write.apply(item));
      }
      return json.toString();
    }

    public static <T> String map(Map<String, T> items, Function<T, String> write) {
      StringJoiner json = new StringJoiner(",", "{", "}");
      items.forEach((key, item) -> json.add(of(key) + ":" + write.apply(item)));
      return json.toString();
    }

    public static String branch(String name, String json) {
      return "{\"" + name + "\":" + json + "}";
    }

    public static <T> String optional(T value, String name, Function<T, String> write) {
      return value == null ? "null" : branch(name, write.apply(value));
    }

    public static String of(float number) {
      if (number == 0 || !Float.isFinite(number)) {
        return of((double) number);
      }
      for (int digits = 1; ; digits++) {
        BigDecimal near = new BigDecimal(number).round(new MathContext(digits));
        if ((float) Double.parseDouble(near.toString()) == number) {
          return spell(near);
        }
      }
    }

    /** Writes the fewest digits that are still this number, on every version of Java. */
    public static String of(double number) {
      if (!Double.isFinite(number)) {
        return "\"" + number + "\"";
      }
      if (number == 0) {
        return 1 / number < 0 ? "-0.0" : "0";
      }
      BigDecimal exact = new BigDecimal(number);
      for (int digits = Math.abs(number) < Double.MIN_NORMAL ? 1 : 15; ; digits++) {
        // A power of two has more room above it than below.
        for (RoundingMode mode : List.of(RoundingMode.HALF_EVEN, RoundingMode.UP)) {
          BigDecimal near = exact.round(new MathContext(digits, mode));
          if (Double.parseDouble(near.toString()) == number) {
            return spell(near);
          }
        }
      }
    }

    /** As in JavaScript, only a very large or very small number has an exponent. */
    private static String spell(BigDecimal number) {
      BigDecimal digits = number.stripTrailingZeros();
      int exponent = digits.precision() - digits.scale() - 1;
      if (exponent >= -6 && exponent < 21) {
        return digits.toPlainString();
      }
      String mantissa = digits.scaleByPowerOfTen(-exponent).toPlainString();
      return mantissa + (exponent < 0 ? "e" : "e+") + exponent;
    }

    public Void asNull() {
      if (!word.equals("null")) {
        throw expected("null");
      }
      return null;
    }

    public boolean asBoolean() {
      if (!word.equals("true") && !word.equals("false")) {
        throw expected("true or false");
      }
      return word.equals("true");
    }

    public int asInt() {
      long number = asLong();
      if (number != (int) number) {
        throw expected("an int");
      }
      return (int) number;
    }

    public long asLong() {
      return Long.parseLong(number());
    }

    public float asFloat() {
      return (float) asDouble();
    }

    public double asDouble() {
      boolean isSpecial = value instanceof String text && text.matches("NaN|-?Infinity");
      return Double.parseDouble(isSpecial ? asString() : number());
    }

    public String asString() {
      if (value instanceof String text) {
        return text;
      }
      throw expected("a string");
    }

    public byte[] asBytes() {
      if (asString().chars().anyMatch(unit -> unit > 0xFF)) {
        throw expected("one character for each byte");
      }
      return asString().getBytes(StandardCharsets.ISO_8859_1);
    }

    public <T> List<T> asList(Function<Json, T> read) {
      if (!(value instanceof List<?> items)) {
        throw expected("a list");
      }
      List<T> list = new ArrayList<>();
      items.forEach(item -> list.add(read.apply((Json) item)));
      return list;
    }

    public <T> Map<String, T> asMap(Function<Json, T> read) {
      Map<String, T> map = new LinkedHashMap<>();
      members().forEach((key, item) -> map.put((String) key, read.apply((Json) item)));
      return map;
    }

    public <T> T asOptional(String name, Function<Json, T> read) {
      return branchName().equals("null") ? null : read.apply(field(name));
    }

    public String branchName() {
      if (word.equals("null")) {
        return word;
      }
      if (members().size() != 1 || has("null")) {
        throw expected("one branch of a union");
      }
      return (String) members().keySet().iterator().next();
    }

    /**
     * Gives a union's branch the name that its type has today. Each of the named branches is its
     * full name and then its aliases, with spaces between. Namespaces do not count for old names.
     */
    public Json renamed(String... branches) {
      String key = branchName();
      String old = "." + key.substring(key.lastIndexOf('.') + 1);
      List<String> heirs = new ArrayList<>();
      for (String branch : branches) {
        String[] names = branch.split(" ");
        if (names[0].equals(key)) {
          return this;
        }
        if (word.isEmpty() && Arrays.stream(names).anyMatch(name -> ("." + name).endsWith(old))) {
          heirs.add(names[0]);
        }
      }
      return heirs.size() == 1 ? new Json(Map.of(heirs.get(0), field(key)), "") : this;
    }

    public boolean has(String name) {
      return members().containsKey(name);
    }

    public Json field(String name) {
      if (!has(name)) {
        throw expected("the key " + name);
      }
      return (Json) members().get(name);
    }

    /** Refuses a field that the record does not have, since its value would be lost. */
    public void allow(String... names) {
      Set<Object> unknown = new HashSet<>(members().keySet());
      Arrays.stream(names).forEach(unknown::remove);
      if (!unknown.isEmpty()) {
        throw expected("a record without the fields " + unknown);
      }
    }

    public IllegalArgumentException expected(String what) {
      return new IllegalArgumentException("A JSON column does not fit its schema: expected "
          + what);
    }

    private Map<?, ?> members() {
      if (value instanceof Map<?, ?> members) {
        return members;
      }
      throw expected("an object");
    }

    private String number() {
      if (word.isEmpty() || Character.isLetter(word.charAt(0))) {
        throw expected("a number");
      }
      return word;
    }

    public static Json parse(String text) {
      Parser parser = new Parser(text);
      Json json = parser.value(0);
      parser.skipSpace();
      parser.check(parser.at == text.length());
      return json;
    }

    private static final class Parser {
      private static final Pattern WORD =
          Pattern.compile("true|false|null|-?(0|[1-9][0-9]*)([.][0-9]+)?([eE][-+]?[0-9]+)?");

      private final String text;
      private int at;

      Parser(String text) {
        this.text = text;
      }

      Json value(int depth) {
        // A branch of a union is a level here, and none in the value.
        checkDepth(depth / 2);
        if (take('"')) {
          return new Json(string(), "");
        }
        if (take('[')) {
          List<Json> items = new ArrayList<>();
          while (!take(']')) {
            check(items.isEmpty() || take(','));
            items.add(value(depth + 1));
          }
          return new Json(items, "");
        }
        if (take('{')) {
          Map<String, Json> members = new LinkedHashMap<>();
          while (!take('}')) {
            check((members.isEmpty() || take(',')) && take('"'));
            String key = string();
            check(take(':'));
            members.put(key, value(depth + 1));
          }
          return new Json(members, "");
        }
        Matcher word = WORD.matcher(text).region(at, text.length());
        check(word.lookingAt());
        at = word.end();
        return new Json(null, word.group());
      }

      String string() {
        StringBuilder string = new StringBuilder();
        for (char unit = next(); unit != '"'; unit = next()) {
          string.append(unit == '\\' ? escaped(next()) : unit);
        }
        return string.toString();
      }

      char escaped(char letter) {
        if (letter == 'u') {
          char[] digits = {next(), next(), next(), next()};
          return (char) HexFormat.fromHexDigits(new String(digits));
        }
        int escape = "\"\\/bfnrt".indexOf(letter);
        check(escape >= 0);
        return "\"\\/\b\f\n\r\t".charAt(escape);
      }

      char next() {
        check(at < text.length());
        return text.charAt(at++);
      }

      boolean take(char mark) {
        skipSpace();
        boolean isThere = at < text.length() && text.charAt(at) == mark;
        at += isThere ? 1 : 0;
        return isThere;
      }

      void skipSpace() {
        while (at < text.length() && " \t\r\n".indexOf(text.charAt(at)) >= 0) {
          at++;
        }
      }

      void check(boolean isFine) {
        if (!isFine) {
          throw new IllegalArgumentException("A JSON column holds no JSON at character "
              + (at + 1));
        }
      }
    }
  }
}
