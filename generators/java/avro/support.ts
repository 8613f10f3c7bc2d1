import { capitalize, code } from "@sofa/cli/template";
import { paragraphs } from "../layout.ts";
import { qualified, type Support } from "../support.ts";
import { instantMethods, PER_SECOND } from "../times.ts";

/** What the `SpecificRecord`s of a package share: their schemas' assembly, and conversions. */
export const avroSupport: Support = {
  name: "AvroSupport",
  uses: qualified({
    "java.lang":
      "Class IllegalStateException Integer Long Math Object ReflectiveOperationException String",
    "java.math": "BigDecimal BigInteger",
    "java.nio": "ByteBuffer",
    "java.time": "Instant LocalDate LocalDateTime LocalTime ZoneOffset",
    "java.util":
      "ArrayDeque ArrayList Collection Deque HashSet Iterator LinkedHashMap List Map Set StringJoiner UUID",
    "java.util.function": "Function",
    "org.apache.avro": "AvroTypeException Conversions LogicalTypes Schema",
    "org.apache.avro.generic": "GenericFixed",
    "org.apache.avro.message": "BinaryMessageDecoder BinaryMessageEncoder",
    "org.apache.avro.specific": "SpecificData",
    "org.apache.avro.util": "TimePeriod",
  }),
  declaration: (name) =>
    code`
      /**
       * What the records of this package need to work with Apache Avro. Each write method gives a
       * value as Avro's writers take it. Each read method takes that, or what one of Avro's own
       * conversions makes of it. Null stays null.
       */
      final class ${name} {
        /** It has no conversions, so a record can tell which branch of a union was read. */
        static final SpecificData MODEL = new SpecificData(${name}.class.getClassLoader());

        private static final Conversions.DecimalConversion DECIMAL =
            new Conversions.DecimalConversion();
        private static final Conversions.BigDecimalConversion BIG_DECIMAL =
            new Conversions.BigDecimalConversion();
        private static final Conversions.UUIDConversion UUIDS = new Conversions.UUIDConversion();

        private ${name}() {}

        ${paragraphs(schemas(), containers(), scalars(), times())}
      }
    `,
};

function schemas(): string {
  return code`
    /** Parses the part of a record together with all the parts that it leads to. */
    static Schema schemaOf(Class<?> record) {
      StringJoiner json = new StringJoiner(",", "[", "]");
      Set<Class<?>> seen = new HashSet<>(Set.of(record));
      Deque<Part> path = new ArrayDeque<>(List.of(partOf(record)));
      // A part follows those that it uses, since the parser recurses into a forward reference.
      while (!path.isEmpty()) {
        if (!path.peek().uses().hasNext()) {
          json.add(path.pop().json());
        } else if (path.peek().uses().next() instanceof Class<?> used && seen.add(used)) {
          path.push(partOf(used));
        }
      }
      Schema all = new Schema.Parser().setValidateDefaults(false).parse(json.toString());
      return all.getTypes().get(seen.size() - 1);
    }

    private record Part(String json, Iterator<?> uses) {}

    /** A class with no part refers to no other, or comes from another compiler. */
    private static Part partOf(Class<?> type) {
      try {
        for (Class<?> nested : type.getDeclaredClasses()) {
          if (nested.getSimpleName().equals("Part$")) {
            List<?> uses = (List<?>) nested.getField("USES").get(null);
            return new Part((String) nested.getField("JSON").get(null), uses.iterator());
          }
        }
        return new Part(type.getField("SCHEMA$").get(null).toString(), List.of().iterator());
      } catch (ReflectiveOperationException e) {
        throw new IllegalStateException(type.getName() + " is no class of an Avro schema", e);
      }
    }

    /** The single-object encoding of a record, set up when it is first used. */
    static final class Codec<T> {
      private final Schema schema;
      private volatile BinaryMessageEncoder<T> encoder;
      private volatile BinaryMessageDecoder<T> decoder;

      Codec(Schema schema) {
        this.schema = schema;
      }

      BinaryMessageEncoder<T> encoder() {
        if (encoder == null) {
          encoder = new BinaryMessageEncoder<>(MODEL, schema);
        }
        return encoder;
      }

      /** All callers get the same one, since they may add schemas to it. */
      BinaryMessageDecoder<T> decoder() {
        if (decoder == null) {
          synchronized (this) {
            if (decoder == null) {
              decoder = new BinaryMessageDecoder<>(MODEL, schema);
            }
          }
        }
        return decoder;
      }
    }
  `;
}

function containers(): string {
  return code`
    static <T> List<Object> writeList(List<T> list, Function<T, Object> write) {
      return list == null ? null : copy(list, write);
    }

    static <T> List<T> readList(Object value, Function<Object, T> read) {
      return value == null ? null : copy((Collection<?>) value, read);
    }

    static <T> Map<String, Object> writeMap(Map<String, T> map, Function<T, Object> write) {
      return map == null ? null : copy(map, write);
    }

    static <T> Map<String, T> readMap(Object value, Function<Object, T> read) {
      return value == null ? null : copy((Map<?, ?>) value, read);
    }

    private static <A, B> List<B> copy(Collection<? extends A> items, Function<A, B> convert) {
      List<B> copy = new ArrayList<>(items.size());
      for (A item : items) {
        copy.add(convert.apply(item));
      }
      return copy;
    }

    private static <A, B> Map<String, B> copy(Map<?, ? extends A> map, Function<A, B> convert) {
      Map<String, B> copy = new LinkedHashMap<>();
      map.forEach((key, item) -> copy.put(key.toString(), convert.apply(item)));
      return copy;
    }

    static boolean isFixed(Object value, String name) {
      return value instanceof GenericFixed fixed && fixed.getSchema().getFullName().equals(name);
    }

    static <T> T noBranch(Object value) {
      if (value != null) {
        throw new AvroTypeException("The union has no branch for a " + value.getClass().getName());
      }
      return null;
    }
  `;
}

function scalars(): string {
  return code`
    static String readString(Object value) {
      return value == null ? null : value.toString();
    }

    static ByteBuffer writeBytes(byte[] bytes) {
      return bytes == null ? null : ByteBuffer.wrap(bytes);
    }

    static byte[] readBytes(Object value) {
      if (value instanceof ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(buffer.position(), bytes);
        return bytes;
      }
      return value instanceof GenericFixed fixed ? fixed.bytes() : (byte[]) value;
    }

    static ByteBuffer writeDecimal(BigDecimal number, int precision, int scale) {
      return number == null
          ? null
          : DECIMAL.toBytes(number, null, LogicalTypes.decimal(precision, scale));
    }

    static GenericFixed writeDecimal(BigDecimal number, Schema fixed) {
      return number == null ? null : DECIMAL.toFixed(number, fixed, fixed.getLogicalType());
    }

    static BigDecimal readDecimal(Object value, int scale) {
      if (value == null || value instanceof BigDecimal) {
        return (BigDecimal) value;
      }
      byte[] digits = readBytes(value);
      return new BigDecimal(digits.length == 0 ? BigInteger.ZERO : new BigInteger(digits), scale);
    }

    static ByteBuffer writeBigDecimal(BigDecimal number) {
      return number == null ? null : BIG_DECIMAL.toBytes(number, null, null);
    }

    static BigDecimal readBigDecimal(Object value) {
      if (value == null || value instanceof BigDecimal) {
        return (BigDecimal) value;
      }
      return BIG_DECIMAL.fromBytes(ByteBuffer.wrap(readBytes(value)), null, null);
    }

    static String writeUuid(UUID id) {
      return readString(id);
    }

    static GenericFixed writeUuid(UUID id, Schema fixed) {
      return id == null ? null : UUIDS.toFixed(id, fixed, null);
    }

    static UUID readUuid(Object value) {
      if (value == null || value instanceof UUID) {
        return (UUID) value;
      }
      return value instanceof GenericFixed fixed
          ? UUIDS.fromFixed(fixed, null, null)
          : UUID.fromString(value.toString());
    }
  `;
}

/** Not left to Avro, whose conversion gives a wrong count of nanoseconds before 1970. */
function times(): string {
  const timestamps = Object.entries(PER_SECOND).map(([unit, perSecond]) =>
    code`
      static Long writeTimestamp${capitalize(unit)}(Instant instant) {
        return instant == null ? null : count(instant, ${perSecond});
      }

      static Instant readTimestamp${capitalize(unit)}(Object value) {
        return value instanceof Long count ? instant(count, ${perSecond}) : (Instant) value;
      }

      static Long writeLocalTimestamp${capitalize(unit)}(LocalDateTime time) {
        return time == null ? null : count(time.toInstant(ZoneOffset.UTC), ${perSecond});
      }

      static LocalDateTime readLocalTimestamp${capitalize(unit)}(Object value) {
        return value instanceof Long count
            ? LocalDateTime.ofInstant(instant(count, ${perSecond}), ZoneOffset.UTC)
            : (LocalDateTime) value;
      }
    `
  );
  return code`
    static <T> T readDuration(Object value, Function<byte[], T> make) {
      if (value instanceof TimePeriod period) {
        return make.apply(new Conversions.DurationConversion().toFixed(period, null, null).bytes());
      }
      return value == null ? null : make.apply(readBytes(value));
    }

    static Integer writeDate(LocalDate date) {
      return date == null ? null : Math.toIntExact(date.toEpochDay());
    }

    static LocalDate readDate(Object value) {
      return value instanceof Integer days ? LocalDate.ofEpochDay(days) : (LocalDate) value;
    }

    static Integer writeTimeMillis(LocalTime time) {
      return time == null ? null : (int) (time.toNanoOfDay() / 1_000_000L);
    }

    static LocalTime readTimeMillis(Object value) {
      return value instanceof Integer millis
          ? LocalTime.ofNanoOfDay(millis * 1_000_000L)
          : (LocalTime) value;
    }

    static Long writeTimeMicros(LocalTime time) {
      return time == null ? null : time.toNanoOfDay() / 1_000L;
    }

    static LocalTime readTimeMicros(Object value) {
      return value instanceof Long micros
          ? LocalTime.ofNanoOfDay(Math.multiplyExact(micros, 1_000L))
          : (LocalTime) value;
    }

    ${paragraphs(...timestamps)}

    ${instantMethods("private static")}
  `;
}
