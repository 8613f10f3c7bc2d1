// Seeded random instances of the classes that the `java` generator writes, valid for their schema.
//
// Add `{ use: javaValues }` to a config, or write `javaValuesSource(records)` to RandomValues.java.
// In the default package, Java then has:
//
//   for (Class<?> type : RandomValues.CLASSES) { Object value = RandomValues.of(type, seed); }

import {
  code,
  defineGenerator,
  javaClass,
  JavaImports,
  nonNull,
  type RecordEntity,
  rowModel,
  type Type,
} from "@sofa/cli";
import { heights } from "./random_value.ts";

/** Writes RandomValues.java for the records of every `java` generator of the run. */
export const javaValues = defineGenerator({
  name: "values",
  naming: { filename: "RandomValues.java" },
  templates: {
    schema: ({ generators }) =>
      javaValuesSource(
        generators.filter(({ name }) => name === "java")
          .flatMap(({ entities, model, options }) =>
            options.shape === "entities"
              ? entities.flatMap((entity) => rowModel(model).of(entity) ?? [])
              : entities
          ).filter(({ kind }) => kind === "record"),
        generators,
      ),
  },
});

/** The class RandomValues, for records under the `java` generator's naming and all they refer to. */
export function javaValuesSource(records: readonly RecordEntity[], generators = []): string {
  const all = new Set(records);
  for (const record of all) {
    for (const needed of record.dependencies) if (needed.kind === "record") all.add(needed);
  }
  const height = heights(all);
  const finite = [...all].filter((record) => height(record) < Infinity);
  const index = new Map(finite.map((record, index) => [record, index]));
  const full = ({ namespace, name }) => namespace ? `${namespace}.${name}` : name;

  function value(type: Type, owner: RecordEntity): string {
    const logical = LOGICAL[type.logicalType];
    if (logical) return logical(type);
    switch (type.kind) {
      case "null":
        return "null";
      case "bytes":
        return "bytes(random.nextInt(12))";
      case "fixed":
        return `new ${full(type)}(bytes(${type.size}))`;
      case "enum":
        return `pick(${full(type)}.class.getEnumConstants())`;
      case "record":
        return `record${index.get(type)}()`;
      case "array":
      case "map": {
        const isFinite = height(type.elementType) < Infinity;
        const item = isFinite ? `() -> ${value(type.elementType, owner)}` : "null";
        return `${type.kind === "array" ? "list" : "map"}(${item})`;
      }
      case "union": {
        const { unions } = javaClass(owner, new JavaImports({ namespace: "", generators }));
        const union = unions.get(type);
        if (!union && !type.nullable && type.types.length) return value(nonNull(type), owner);
        const branches = type.types.filter((branch) => height(branch) < Infinity)
          .toSorted((a, b) => height(a) - height(b))
          .map((branch) => {
            const wrapper = union?.branches.find((each) => each.type === branch);
            const inner = value(branch, owner);
            return wrapper ? `new ${full(owner)}.${union.name}.${wrapper.name}(${inner})` : inner;
          });
        return `oneOf(${branches.map((branch) => `() -> ${branch}`).join(", ")})`;
      }
      default:
        return `${type.kind}Value()`;
    }
  }

  const methods = finite.map((record, index) => {
    const { properties } = javaClass(record, new JavaImports({ namespace: "", generators }));
    return code`
      private ${full(record)} record${index}() {
        budget--;
        ${full(record)} $ = new ${full(record)}();
        ${properties.map(({ field, setter }) => `$.${setter}(${value(field.type, record)});`)}
        return $;
      }
    `;
  });

  return new JavaImports({ namespace: "" }).file(code`
    import java.math.*;
    import java.time.*;
    import java.util.*;
    import java.util.function.Supplier;

    public final class RandomValues {
      /** Every record's class that has a value of finite size. */
      public static final List<Class<?>> CLASSES = List.of(new Class<?>[] {
        ${finite.map((record) => `${full(record)}.class,`)}
      });

      /** The same value for the same seed. */
      public static <T> T of(Class<T> type, long seed) {
        RandomValues values = new RandomValues(seed);
        switch (CLASSES.indexOf(type)) {
          ${finite.map((_, index) => `case ${index}: return type.cast(values.record${index}());`)}
          default: throw new IllegalArgumentException("No values of " + type);
        }
      }

      ${methods.join("\n\n")}

      ${SUPPORT}
    }
  `);
}

const local = (perSecond: string) => () =>
  `LocalDateTime.ofInstant(instant(${perSecond}), ZoneOffset.UTC)`;

const LOGICAL = {
  "decimal": ({ precision, scale }) => `decimal(${precision}, ${scale ?? 0})`,
  "big-decimal": () => "decimal(40, random.nextInt(30) - 5)",
  "uuid": () => "new UUID(longValue(), longValue())",
  "date": () => "LocalDate.ofEpochDay(intValue())",
  "time-millis": () => "time(1_000_000)",
  "time-micros": () => "time(1_000)",
  "timestamp-millis": () => "instant(1_000)",
  "timestamp-micros": () => "instant(1_000_000)",
  "timestamp-nanos": () => "instant(1_000_000_000)",
  "local-timestamp-millis": local("1_000"),
  "local-timestamp-micros": local("1_000_000"),
  "local-timestamp-nanos": local("1_000_000_000"),
};

const SUPPORT = String.raw`private final SplittableRandom random;
/** Once it is spent, lists are empty and unions take their smallest branch. */
private int budget = 60;

private RandomValues(long seed) {
  random = new SplittableRandom(seed);
}

private <T> T pick(T[] choices) {
  return choices[random.nextInt(choices.length)];
}

@SafeVarargs
private <T> T oneOf(Supplier<? extends T>... branches) {
  return branches[budget > 0 ? random.nextInt(branches.length) : 0].get();
}

private <T> List<T> list(Supplier<? extends T> item) {
  List<T> list = new ArrayList<>();
  for (int left = random.nextInt(4); item != null && left > 0 && budget > 0; left--) {
    list.add(item.get());
  }
  return list;
}

private <T> Map<String, T> map(Supplier<? extends T> item) {
  Map<String, T> map = new LinkedHashMap<>();
  for (T value : this.<T>list(item)) map.put(stringValue(), value);
  return map;
}

private boolean booleanValue() {
  return random.nextBoolean();
}

private int intValue() {
  if (random.nextInt(3) > 0) return random.nextInt() >> random.nextInt(32);
  return pick(new Integer[] {0, 1, -1, Integer.MIN_VALUE, Integer.MAX_VALUE});
}

private long longValue() {
  if (random.nextInt(3) > 0) return random.nextLong() >> random.nextInt(64);
  return pick(new Long[] {0L, 1L, -1L, Long.MIN_VALUE, Long.MAX_VALUE});
}

private float floatValue() {
  if (random.nextInt(3) > 0) return Float.intBitsToFloat(random.nextInt());
  return pick(new Float[] {0f, -0f, Float.NaN, -1 / 0f, Float.MIN_VALUE, Float.MAX_VALUE});
}

private double doubleValue() {
  if (random.nextInt(3) > 0) return Double.longBitsToDouble(random.nextLong());
  return pick(new Double[] {0d, -0d, Double.NaN, 1 / 0d, Double.MIN_VALUE, Double.MAX_VALUE});
}

private String stringValue() {
  String[] parts = {"a", "Z", " ", "\"", "\\", "\n", "\0", "é", "中", "😀", "null", "__proto__"};
  StringBuilder text = new StringBuilder();
  for (int left = random.nextInt(6); left > 0; left--) text.append(pick(parts));
  return text.toString();
}

private byte[] bytes(int size) {
  byte[] bytes = new byte[size];
  random.nextBytes(bytes);
  return bytes;
}

private BigDecimal decimal(int precision, int scale) {
  BigInteger limit = BigInteger.TEN.pow(precision);
  BigInteger any = new BigInteger(1, bytes(1 + random.nextInt(precision))).mod(limit);
  BigInteger size = pick(new BigInteger[] {any, any, BigInteger.ZERO, limit.subtract(BigInteger.ONE)});
  return new BigDecimal(random.nextBoolean() ? size : size.negate(), scale);
}

private LocalTime time(long nanosPerUnit) {
  return LocalTime.ofNanoOfDay(Math.floorMod(longValue(), 86_400_000_000_000L / nanosPerUnit) * nanosPerUnit);
}

private Instant instant(long perSecond) {
  long count = longValue();
  return Instant.ofEpochSecond(
      Math.floorDiv(count, perSecond), Math.floorMod(count, perSecond) * (1_000_000_000 / perSecond));
}`;
