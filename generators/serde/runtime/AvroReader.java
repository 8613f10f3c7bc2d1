import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** Reads what one schema wrote as another. It works out the steps once, and is then immutable. */
final class AvroReader {
  private static final int MAX_EMPTY_ITEMS = 1_000_000;

  private final Map<Schema, Map<Schema, Step>> records = new IdentityHashMap<>();
  private final Step root;

  private interface Step {
    Object read(Input in);
  }

  AvroReader(Schema writer, Schema reader, Mapping mapping) {
    this.root = step(writer, reader, mapping);
  }

  Object read(ByteBuffer bytes) {
    return new Input(bytes).readAll(root);
  }

  /** Where the schemas do not match, the step fails: a value may never come that way. */
  private Step step(Schema writer, Schema reader, Mapping mapping) {
    if (writer.isUnion()) {
      Step[] steps = writer.getTypes().stream().map(type -> step(type, reader, mapping)).toArray(
          Step[]::new);
      return in -> steps[in.index(steps.length)].read(in);
    }
    if (reader.isUnion()) {
      return branch(writer, reader, mapping);
    }
    if (AvroMatching.rank(writer, reader) < 0 || !AvroMatching.meansTheSame(writer, reader)) {
      return mismatch(writer, reader);
    }
    boolean isInt = writer.getType() == Schema.Type.INT;
    boolean isWhole = isInt || writer.getType() == Schema.Type.LONG;
    Step whole = isInt ? in -> (long) in.readInt() : Input::readLong;
    return switch (reader.getType()) {
      case NULL -> in -> null;
      case BOOLEAN -> Input::readBoolean;
      case INT, LONG -> number(whole, reader);
      case FLOAT -> isWhole ? in -> ((Long) whole.read(in)).floatValue() : Input::readFloat;
      case DOUBLE -> isWhole
          ? in -> ((Long) whole.read(in)).doubleValue()
          : writer.getType() == Schema.Type.FLOAT ? in -> (double) in.readFloat()
              : Input::readDouble;
      case STRING -> AvroSerde.logicalName(reader).equals("uuid") ? in ->
          Mapping.uuid(in.readString()) : Input::readString;
      case BYTES -> bytes(Input::readBytes, reader, mapping);
      case FIXED -> bytes(in -> in.take(reader.getFixedSize()), reader, mapping);
      case ENUM -> enumeration(writer.getEnumSymbols(), reader, mapping);
      case ARRAY -> list(step(writer.getElementType(), reader.getElementType(), mapping.item()));
      case MAP -> map(step(writer.getValueType(), reader.getValueType(), mapping.item()));
      default -> record(writer, reader, mapping);
    };
  }

  private Step branch(Schema writer, Schema union, Mapping mapping) {
    List<Schema> types = union.getTypes().stream().filter(type ->
        type.getType() != Schema.Type.NULL).toList();
    if (writer.getType() == Schema.Type.NULL && union.isNullable()) {
      return in -> null;
    }
    int best = -1;
    int bestRank = -1;
    for (int i = 0; i < types.size(); i++) {
      int rank = AvroMatching.rank(writer, types.get(i));
      if (rank > bestRank) {
        best = i;
        bestRank = rank;
      }
    }
    if (best < 0) {
      return mismatch(writer, union);
    }
    if (mapping.branches().isEmpty()) {
      return step(writer, types.get(best), mapping);
    }
    Mapping.Branch branch = mapping.branches().get(best);
    Step value = step(writer, types.get(best), branch.mapping());
    return in -> branch.wrap().apply(value.read(in));
  }

  private static Step mismatch(Schema writer, Schema reader) {
    return in -> {
      throw new IllegalArgumentException(
          AvroMatching.meaning(writer) + " cannot be read as " + AvroMatching.meaning(reader));
    };
  }

  private Step record(Schema writer, Schema reader, Mapping mapping) {
    Map<Schema, Step> known = records.computeIfAbsent(writer, key -> new IdentityHashMap<>());
    if (known.containsKey(reader)) {
      return known.get(reader);
    }
    List<Schema.Field> written = writer.getFields();
    Schema.Field[] targets = AvroMatching.targets(writer, reader);
    Set<Integer> filled = new HashSet<>();
    Mapping.Member[] members = new Mapping.Member[targets.length];
    for (int i = 0; i < targets.length; i++) {
      if (targets[i] != null) {
        members[i] = mapping.members().get(targets[i].pos());
        filled.add(targets[i].pos());
      }
    }
    for (Schema.Field field : reader.getFields()) {
      Mapping.Member member = mapping.members().get(field.pos());
      boolean isUnset = !filled.contains(field.pos())
          && (
              !member.hasDefault() || !field.schema().isNullable() && member.getter().apply(
                  mapping.create()) == null);
      if (isUnset) {
        return in -> {
          throw AvroSerde.in(reader, field.name(),
              new IllegalArgumentException("The writer had no such field, and it has no default"));
        };
      }
    }

    Step[] steps = new Step[targets.length];
    Step record = in -> {
      in.enter();
      Object value = mapping.create();
      for (int i = 0; i < steps.length; i++) {
        try {
          Object item = steps[i].read(in);
          if (members[i] != null) {
            members[i].setter().accept(value, item);
          }
        } catch (RuntimeException e) {
          throw AvroSerde.in(writer, written.get(i).name(), e);
        }
      }
      return in.leave(value);
    };
    known.put(reader, record);
    for (int i = 0; i < steps.length; i++) {
      Schema type = written.get(i).schema();
      steps[i] = targets[i] == null ? in -> skip(type, in)
          : step(type, targets[i].schema(), members[i].mapping());
    }
    return record;
  }

  private static Object skip(Schema type, Input in) {
    return switch (type.getType()) {
      case NULL -> null;
      case BOOLEAN -> in.readBoolean();
      case INT, LONG, ENUM -> in.readLong();
      case FLOAT -> in.readFloat();
      case DOUBLE -> in.readDouble();
      case STRING, BYTES -> in.readBytes();
      case FIXED -> in.take(type.getFixedSize());
      case ARRAY -> list(each -> skip(type.getElementType(), each)).read(in);
      case MAP -> map(each -> skip(type.getValueType(), each)).read(in);
      case UNION -> skip(type.getTypes().get(in.index(type.getTypes().size())), in);
      case RECORD -> {
        in.enter();
        for (Schema.Field field : type.getFields()) {
          skip(field.schema(), in);
        }
        yield in.leave(null);
      }
    };
  }

  private static Step list(Step item) {
    return in -> {
      in.enter();
      List<Object> list = new ArrayList<>();
      for (long left = in.block(); left > 0; left = left > 1 ? left - 1 : in.block()) {
        int before = in.bytes.position();
        list.add(item.read(in));
        if (in.bytes.position() == before && ++in.emptyItems > MAX_EMPTY_ITEMS) {
          throw new IllegalArgumentException("The value has over a million items of no width");
        }
      }
      return in.leave(list);
    };
  }

  private static Step map(Step item) {
    return in -> {
      in.enter();
      Map<String, Object> map = new LinkedHashMap<>();
      for (long left = in.block(); left > 0; left = left > 1 ? left - 1 : in.block()) {
        map.put(in.readString(), item.read(in));
      }
      return in.leave(map);
    };
  }

  private static Step enumeration(List<String> symbols, Schema reader, Mapping mapping) {
    Object[] constants = symbols.stream()
        .map(symbol -> reader.hasEnumSymbol(symbol) ? symbol : reader.getEnumDefault())
        .map(symbol -> symbol == null ? null : mapping.wrap(symbol))
        .toArray();
    return in -> {
      int index = in.index(constants.length);
      return constants[index] != null ? constants[index] : mapping.wrap(symbols.get(index));
    };
  }

  private static Step number(Step whole, Schema reader) {
    String logical = AvroSerde.logicalName(reader);
    long perSecond = AvroSerde.perSecond(logical);
    return switch (logical) {
      case "date" -> in -> LocalDate.ofEpochDay(in.readInt());
      case "time-millis", "time-micros" ->
          in ->
              LocalTime.ofNanoOfDay(
                  Math.multiplyExact((Long) whole.read(in), 1_000_000_000L / perSecond));
      case "timestamp-millis", "timestamp-micros", "timestamp-nanos" ->
          in -> Mapping.time((Long) whole.read(in), perSecond, false);
      case "local-timestamp-millis", "local-timestamp-micros", "local-timestamp-nanos" ->
          in -> Mapping.time((Long) whole.read(in), perSecond, true);
      default -> reader.getType() == Schema.Type.INT ? Input::readInt : whole;
    };
  }

  private static Step bytes(Function<Input, byte[]> raw, Schema reader, Mapping mapping) {
    if (reader.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      return in -> new BigDecimal(digits(raw.apply(in)), decimal.getScale());
    }
    return switch (AvroSerde.logicalName(reader)) {
      case "big-decimal" -> in -> new Input(ByteBuffer.wrap(raw.apply(in)))
          .readAll(inner -> new BigDecimal(digits(inner.readBytes()), inner.readInt()));
      case "uuid" -> in -> {
        ByteBuffer halves = ByteBuffer.wrap(raw.apply(in));
        return new UUID(halves.getLong(), halves.getLong());
      };
      default -> in -> mapping.wrap(raw.apply(in));
    };
  }

  private static BigInteger digits(byte[] bytes) {
    return bytes.length == 0 ? BigInteger.ZERO : new BigInteger(bytes);
  }

  /** The bytes of one message. No length in them is believed before the bytes are there. */
  private static final class Input {
    final ByteBuffer bytes;
    int emptyItems;
    private int depth;

    Input(ByteBuffer bytes) {
      this.bytes = bytes;
    }

    Object readAll(Step step) {
      Object value = step.read(this);
      if (bytes.hasRemaining()) {
        throw new IllegalArgumentException("Bytes are left after the value: " + bytes.remaining());
      }
      return value;
    }

    void enter() {
      if (++depth > AvroSerde.MAX_DEPTH) {
        throw new IllegalArgumentException("The value has over " + AvroSerde.MAX_DEPTH + " levels");
      }
    }

    Object leave(Object value) {
      depth--;
      return value;
    }

    boolean readBoolean() {
      byte flag = need(1).get();
      if (flag != 0 && flag != 1) {
        throw new IllegalArgumentException(flag + " is no boolean");
      }
      return flag == 1;
    }

    long readLong() {
      long zigzag = 0;
      for (int shift = 0; ; shift += 7) {
        int part = need(1).get() & 0xFF;
        if (shift == 63 && part > 1) {
          throw new IllegalArgumentException("A number has over 64 bits");
        }
        zigzag |= (long) (part & 0x7F) << shift;
        if (part < 0x80) {
          return (zigzag >>> 1) ^ -(zigzag & 1);
        }
      }
    }

    int readInt() {
      return Math.toIntExact(readLong());
    }

    float readFloat() {
      return need(4).getFloat();
    }

    double readDouble() {
      return need(8).getDouble();
    }

    byte[] readBytes() {
      return take(readLong());
    }

    String readString() {
      byte[] utf8 = readBytes();
      String text = new String(utf8, StandardCharsets.UTF_8);
      if (
          text.indexOf(0xFFFD) >= 0 && !Arrays.equals(utf8,
              text.getBytes(StandardCharsets.UTF_8))) {
        throw new IllegalArgumentException("A text is not UTF-8");
      }
      return text;
    }

    byte[] take(long length) {
      need(length);
      byte[] taken = new byte[(int) length];
      bytes.get(taken);
      return taken;
    }

    int index(int choices) {
      long index = readLong();
      if (index < 0 || index >= choices) {
        throw new IllegalArgumentException("The index " + index + " is not one of " + choices
            + " choices");
      }
      return (int) index;
    }

    /** Returns the number of items in the next block. A negative one is followed by a size. */
    long block() {
      long count = readLong();
      if (count < 0) {
        need(readLong());
      }
      return Math.absExact(count);
    }

    private ByteBuffer need(long length) {
      if (length < 0 || length > bytes.remaining()) {
        throw new IllegalArgumentException(
            "It takes " + length + " bytes, and " + bytes.remaining() + " are left");
      }
      return bytes;
    }
  }
}
