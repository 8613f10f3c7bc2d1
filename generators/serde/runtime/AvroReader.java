import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** Reads what one schema wrote as another. It works out the steps once, and is then immutable. */
final class AvroReader {
  private final Map<Schema, Map<Schema, Step>> records = new IdentityHashMap<>();
  private final Step root;

  private interface Step {
    Object read(AvroInput in);
  }

  AvroReader(Schema writer, Schema reader, Mapping mapping) {
    this.root = step(writer, reader, mapping);
  }

  Object read(AvroInput in) {
    return in.end(root.read(in));
  }

  /** A null that is no branch of a union takes no bytes, so it is counted. */
  private Step step(Schema writer, Schema reader, Mapping mapping) {
    Step step = resolve(writer, reader, mapping);
    return writer.getType() != Schema.Type.NULL ? step : in -> {
      in.readNull();
      return step.read(in);
    };
  }

  /** Where the schemas do not match, the step fails: a value may never come that way. */
  private Step resolve(Schema writer, Schema reader, Mapping mapping) {
    if (writer.isUnion()) {
      Step[] steps = writer.getTypes().stream()
          .map(type -> resolve(type, reader, mapping))
          .toArray(Step[]::new);
      return in -> steps[in.readIndex(steps.length)].read(in);
    }
    if (reader.isUnion()) {
      return branch(writer, reader, mapping);
    }
    if (AvroMatching.rank(writer, reader) < 0 || !AvroMatching.meansTheSame(writer, reader)) {
      return mismatch(writer, reader);
    }
    boolean isInt = writer.getType() == Schema.Type.INT;
    boolean isWhole = isInt || writer.getType() == Schema.Type.LONG;
    Step whole = whole(isInt);
    return switch (reader.getType()) {
      case NULL -> in -> null;
      case BOOLEAN -> AvroInput::readBoolean;
      case INT, LONG -> number(isInt, reader);
      case FLOAT -> isWhole ? in -> ((Long) whole.read(in)).floatValue() : AvroInput::readFloat;
      case DOUBLE -> isWhole
          ? in -> ((Long) whole.read(in)).doubleValue()
          : writer.getType() == Schema.Type.FLOAT ? in -> (double) in.readFloat()
              : AvroInput::readDouble;
      case STRING -> AvroSerde.logicalName(reader).equals("uuid")
          ? AvroInput::readUuid
          : AvroInput::readString;
      case BYTES -> bytes(reader);
      case FIXED -> fixed(reader, mapping);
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
      return resolve(writer, types.get(best), mapping);
    }
    Mapping.Branch branch = mapping.branches().get(best);
    Step value = resolve(writer, types.get(best), branch.mapping());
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
    int defaults = reader.getFields().size() - filled.size();
    Step record = in -> {
      int start = in.enter();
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
      in.countIfEmpty(start, defaults);
      return in.leave(start, value);
    };
    known.put(reader, record);
    for (int i = 0; i < steps.length; i++) {
      Schema type = written.get(i).schema();
      steps[i] = targets[i] == null
          ? skipping(type)
          : step(type, targets[i].schema(), members[i].mapping());
    }
    return record;
  }

  private static Step skipping(Schema type) {
    return in -> {
      skip(type, in);
      return null;
    };
  }

  /** What is skipped is not checked for more than its length. */
  private static void skip(Schema type, AvroInput in) {
    switch (type.getType()) {
      case NULL -> in.readNull();
      case BOOLEAN -> in.readBoolean();
      case INT, LONG, ENUM -> in.readLong();
      case FLOAT -> in.readFloat();
      case DOUBLE -> in.readDouble();
      case STRING, BYTES -> in.skipBytes();
      case FIXED -> in.skipFixed(type.getFixedSize());
      case ARRAY -> items(in, () -> skip(type.getElementType(), in));
      case MAP -> items(in, () -> {
        in.skipBytes();
        skip(type.getValueType(), in);
      });
      case UNION -> {
        Schema branch = type.getTypes().get(in.readIndex(type.getTypes().size()));
        if (branch.getType() != Schema.Type.NULL) {
          skip(branch, in);
        }
      }
      case RECORD -> {
        int start = in.enter();
        for (Schema.Field field : type.getFields()) {
          skip(field.schema(), in);
        }
        in.leave(start, null);
      }
    }
  }

  private static Step list(Step item) {
    return in -> {
      List<Object> list = new ArrayList<>();
      items(in, () -> list.add(item.read(in)));
      return list;
    };
  }

  private static Step map(Step item) {
    return in -> {
      Map<String, Object> map = new LinkedHashMap<>();
      items(in, () -> map.put(in.readString(), item.read(in)));
      return map;
    };
  }

  private static void items(AvroInput in, Runnable readItem) {
    int start = in.enter();
    for (long count = in.readCount(); count > 0; count = in.readCount()) {
      for (long i = 0; i < count; i++) {
        readItem.run();
      }
    }
    in.leave(start, null);
  }

  private static Step enumeration(List<String> symbols, Schema reader, Mapping mapping) {
    Object[] constants = symbols.stream()
        .map(symbol -> reader.hasEnumSymbol(symbol) ? symbol : reader.getEnumDefault())
        .map(symbol -> symbol == null ? null : mapping.wrap(symbol))
        .toArray();
    return in -> {
      int index = in.readIndex(constants.length);
      return constants[index] != null ? constants[index] : mapping.wrap(symbols.get(index));
    };
  }

  private static Step number(boolean isInt, Schema reader) {
    String logical = AvroSerde.logicalName(reader);
    long perSecond = AvroSerde.perSecond(logical);
    return switch (logical) {
      case "date" -> AvroInput::readDate;
      case "time-millis", "time-micros" -> in -> in.readTime(perSecond);
      case "timestamp-millis", "timestamp-micros", "timestamp-nanos" ->
          in -> in.readTimestamp(perSecond);
      case "local-timestamp-millis", "local-timestamp-micros", "local-timestamp-nanos" ->
          in -> in.readLocalTimestamp(perSecond);
      default -> reader.getType() == Schema.Type.INT ? AvroInput::readInt : whole(isInt);
    };
  }

  private static Step whole(boolean isInt) {
    return isInt ? in -> (long) in.readInt() : AvroInput::readLong;
  }

  private static Step bytes(Schema reader) {
    if (reader.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      return in -> in.readDecimal(decimal.getScale());
    }
    boolean isBig = AvroSerde.logicalName(reader).equals("big-decimal");
    return isBig ? AvroInput::readBigDecimal : AvroInput::readBytes;
  }

  private static Step fixed(Schema reader, Mapping mapping) {
    int size = reader.getFixedSize();
    if (reader.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      return in -> in.readFixedDecimal(size, decimal.getScale());
    }
    boolean isUuid = AvroSerde.logicalName(reader).equals("uuid");
    return isUuid ? AvroInput::readFixedUuid : in -> mapping.wrap(in.readFixed(size));
  }
}
