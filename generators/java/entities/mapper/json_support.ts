import { code } from "@sofa/cli/template";
import { paragraphs } from "../../layout.ts";

/** The class in the mappers' support that writes and parses JSON. It writes what `toRows` does. */
export function jsonClass(): string {
  return code`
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

      ${paragraphs(writing(), floats(), reading(), parsing())}
    }
  `;
}

function writing(): string {
  return code`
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
      StringBuilder json = new StringBuilder("\\"");
      for (char unit : text(required(text, "A text"), "A text").toCharArray()) {
        int escape = "\\"\\\\\\b\\f\\n\\r\\t".indexOf(unit);
        if (escape >= 0) {
          json.append('\\\\').append("\\"\\\\bfnrt".charAt(escape));
        } else if (unit < ' ') {
          json.append('\\\\').append('u').append(HexFormat.of().toHexDigits(unit));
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
      return "{\\"" + name + "\\":" + json + "}";
    }

    public static <T> String optional(T value, String name, Function<T, String> write) {
      return value == null ? "null" : branch(name, write.apply(value));
    }
  `;
}

function floats(): string {
  return code`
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
        return "\\"" + number + "\\"";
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
  `;
}

function reading(): string {
  return code`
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
      return new IllegalArgumentException("A JSON column does not fit its schema: expected " + what);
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
  `;
}

function parsing(): string {
  return code`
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
          string.append(unit == '\\\\' ? escaped(next()) : unit);
        }
        return string.toString();
      }

      char escaped(char letter) {
        if (letter == 'u') {
          char[] digits = {next(), next(), next(), next()};
          return (char) HexFormat.fromHexDigits(new String(digits));
        }
        int escape = "\\"\\\\/bfnrt".indexOf(letter);
        check(escape >= 0);
        return "\\"\\\\/\\b\\f\\n\\r\\t".charAt(escape);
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
        while (at < text.length() && " \\t\\r\\n".indexOf(text.charAt(at)) >= 0) {
          at++;
        }
      }

      void check(boolean isFine) {
        if (!isFine) {
          throw new IllegalArgumentException("A JSON column holds no JSON at character " + (at + 1));
        }
      }
    }
  `;
}
