import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;

/** How to take a value of a generated class apart, and put it together again. */
public class Mapping {
  private static final Mapping PLAIN = new Mapping();

  Mapping() {}

  /** A record. Its fields are listed when they are first needed, so records may form cycles. */
  public static <T> Mapping record(Supplier<T> create, Consumer<Fields<T>> lister) {
    return new Mapping() {
      private volatile List<Member> members;

      @Override
      Object create() {
        return create.get();
      }

      @Override
      List<Member> members() {
        if (members == null) {
          Fields<T> fields = new Fields<>();
          lister.accept(fields);
          members = fields.members;
        }
        return members;
      }
    };
  }

  /** An enum. Its symbols are given only if they differ from the names of its constants. */
  public static Mapping enumeration(Class<? extends Enum<?>> type, String... symbols) {
    Map<String, Object> constants = new HashMap<>();
    Function<Enum<?>, String> symbol = each -> symbols.length == 0 ? each.name()
        : symbols[each.ordinal()];
    for (Enum<?> constant : type.getEnumConstants()) {
      constants.put(symbol.apply(constant), constant);
    }
    return wrapper(symbol, (String name) -> {
      if (!constants.containsKey(name)) {
        throw new IllegalArgumentException(type.getSimpleName() + " has no symbol " + name);
      }
      return constants.get(name);
    });
  }

  /** A class that stands for bytes. */
  public static <T> Mapping bytes(Function<byte[], T> wrap, Function<T, byte[]> unwrap) {
    return wrapper(unwrap, wrap);
  }

  /** A list or a map. */
  public static Mapping each(Mapping item) {
    return new Mapping() {
      @Override
      Mapping item() {
        return item;
      }
    };
  }

  /** A union of several types, with each branch but null, in order. */
  public static Mapping union(Branch... branches) {
    List<Branch> all = List.of(branches);
    return new Mapping() {
      @Override
      List<Branch> branches() {
        return all;
      }
    };
  }

  public static <B, V> Branch branch(Class<B> type, Function<B, V> unwrap, Function<V, B> wrap) {
    return branch(type, unwrap, wrap, PLAIN);
  }

  public static <B, V> Branch branch(
      Class<B> type, Function<B, V> unwrap, Function<V, B> wrap, Mapping value) {
    return new Branch(type, untyped(unwrap), untyped(wrap), value);
  }

  /** A branch of a union. */
  public record Branch(
      Class<?> type, Function<Object, Object> unwrap, Function<Object, Object> wrap,
          Mapping mapping) {}

  /** A field of a record. If it has a default, a new record holds that. */
  record Member(
      String name,
      boolean hasDefault,
      Function<Object, Object> getter,
      BiConsumer<Object, Object> setter,
      Mapping mapping) {}

  /** Takes the fields of a record, in the schema's order. */
  public static final class Fields<T> {
    private final List<Member> members = new ArrayList<>();

    private Fields() {}

    public <V> void add(String name, Function<T, V> getter, BiConsumer<T, V> setter) {
      add(name, getter, setter, PLAIN);
    }

    public <V> void add(String name, Function<T, V> getter, BiConsumer<T, V> setter,
    Mapping value) {
      members.add(new Member(name, false, untyped(getter), untyped(setter), value));
    }

    public <V> void addWithDefault(String name, Function<T, V> getter, BiConsumer<T, V> setter) {
      addWithDefault(name, getter, setter, PLAIN);
    }

    public <V> void addWithDefault(
        String name, Function<T, V> getter, BiConsumer<T, V> setter, Mapping value) {
      members.add(new Member(name, true, untyped(getter), untyped(setter), value));
    }
  }

  /** Returns the symbol of an enum or the bytes of a fixed value, and any other value as it is. */
  Object unwrap(Object value) {
    return value;
  }

  Object wrap(Object value) {
    return value;
  }

  Mapping item() {
    return PLAIN;
  }

  List<Branch> branches() {
    return List.of();
  }

  List<Member> members() {
    return List.of();
  }

  Object create() {
    throw new IllegalStateException("Only a record can be created");
  }

  /** Returns the place in {@link #branches} of a union's value. */
  final int branchOf(Object value) {
    int index = 0;
    while (!branches().get(index).type().isInstance(value)) {
      index++;
    }
    return index;
  }

  /** Returns the number at a decimal type's scale, or throws if that would change it. */
  static BigDecimal fit(BigDecimal number, int precision, int scale) {
    if (number.signum() == 0) {
      return BigDecimal.valueOf(0, scale);
    }
    boolean isTooFine = number.scale() > scale && number.stripTrailingZeros().scale() > scale;
    if (isTooFine || (long) number.precision() - number.scale() > precision - scale) {
      throw new IllegalArgumentException(number + " is no decimal(" + precision + ", " + scale
          + ")");
    }
    return number.setScale(scale);
  }

  /** Counts the whole units since 1970 of an Instant, or of a LocalDateTime taken as UTC. */
  static long count(Object time, long perSecond) {
    Instant instant = time instanceof LocalDateTime local ? local.toInstant(ZoneOffset.UTC)
        : (Instant) time;
    long seconds = instant.getEpochSecond();
    long part = instant.getNano() / (1_000_000_000L / perSecond);
    // Borrowing a second keeps the product in range at the far end of the past.
    long borrowed = seconds < 0 ? 1 : 0;
    return Math.addExact(Math.multiplyExact(seconds + borrowed, perSecond),
        part - borrowed * perSecond);
  }

  /** The reverse of {@link #count}. */
  static Object time(long count, long perSecond, boolean isLocal) {
    Instant instant = Instant.ofEpochSecond(count / perSecond,
        count % perSecond * (1_000_000_000L / perSecond));
    return isLocal ? LocalDateTime.ofInstant(instant, ZoneOffset.UTC) : instant;
  }

  /** Unlike the JDK's own parser, this one refuses a text such as 1-2-3-4-5. */
  static UUID uuid(String text) {
    UUID id = UUID.fromString(text);
    if (!id.toString().equalsIgnoreCase(text)) {
      throw new IllegalArgumentException(text + " is no UUID");
    }
    return id;
  }

  private static Mapping wrapper(Function<?, ?> unwrap, Function<?, ?> wrap) {
    Function<Object, Object> opener = untyped(unwrap);
    Function<Object, Object> closer = untyped(wrap);
    return new Mapping() {
      @Override
      Object unwrap(Object value) {
        return opener.apply(value);
      }

      @Override
      Object wrap(Object value) {
        return closer.apply(value);
      }
    };
  }

  @SuppressWarnings("unchecked")
  private static <F> F untyped(Object function) {
    return (F) function;
  }
}
