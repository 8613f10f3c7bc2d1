import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;

/** Makes the value of a generated class from what any converter or connector gives, or refuses. */
final class StructReader {
  /** Drops no field. */
  static final StructReader STRICT = new StructReader(Set.of());

  /** For records inside themselves. A level can take a kilobyte of a thread's one megabyte. */
  private static final int MAX_DEPTH = 400;

  /** What Confluent's converters call a struct that stands for a union. */
  private static final Pattern UNION = Pattern.compile(
      "io[.]confluent[.]connect[.](avro[.]Union|json[.]OneOf)|connect_union_[0-9]+");

  private final Set<String> dropped;

  /** Takes the fields that a record lacks and whose values may go, such as "shop.Item.color". */
  StructReader(Set<String> dropped) {
    this.dropped = dropped;
  }

  /** A record inside itself. Our structs have the bytes of its Serde, and others a struct. */
  static final class Recursive<V> extends Mapping {
    private final Serde<V> serde;
    private final Supplier<StructConverter<V>> converter;

    Recursive(Serde<V> serde, Supplier<StructConverter<V>> converter) {
      this.serde = serde;
      this.converter = converter;
    }

    @Override
    @SuppressWarnings("unchecked")
    Object unwrap(Object value) {
      return serde.serializer().serialize(null, (V) value);
    }

    @Override
    Object wrap(Object bytes) {
      return serde.deserializer().deserialize(null, (byte[]) bytes);
    }
  }

  /** Reads a value that came with the schema `given`, or with none, as one of `wanted`. */
  Object read(Object value, Schema given, Schema wanted, Mapping mapping, int depth) {
    if (value == null) {
      return nullIn(wanted);
    }
    Schema sent = value instanceof Struct struct ? struct.schema() : given;
    if (!mapping.branches().isEmpty()) {
      return union(value, sent, wanted, mapping, depth);
    }
    if (isUnion(value) && !sent.name().equals(wanted.name())) {
      StructFields.Given branch = new StructFields(value).branch();
      return read(branch.value(), branch.schema(), wanted, mapping, depth + 1);
    }
    if (mapping instanceof Recursive<?> recursive && StructFields.hasFields(value)) {
      if (depth > MAX_DEPTH) {
        throw new DataException("Over " + MAX_DEPTH + " values lie inside each other");
      }
      StructConverter<?> inner = recursive.converter.get();
      return record(value, inner.schema, inner.mapping, depth);
    }
    return switch (wanted.type()) {
      case ARRAY -> StructConverter.copy((List<?>) StructScalars.as(List.class, value), item ->
          read(item, itemOf(sent), wanted.valueSchema(), mapping.item(), depth + 1));
      case MAP -> StructConverter.copy((Map<?, ?>) StructScalars.as(Map.class, value), item ->
          read(item, itemOf(sent), wanted.valueSchema(), mapping.item(), depth + 1));
      case STRUCT -> record(value, wanted, mapping, depth);
      default -> mapping.wrap(StructScalars.read(value, sent, wanted));
    };
  }

  /** Returns what is given for each field of a record, and refuses what would be left over. */
  StructFields.Given[] fieldsOf(Object value, Schema record) {
    StructFields fields = new StructFields(value);
    StructFields.Given[] found = fields.takeFor(record);
    fields.refuseRest(record, dropped);
    return found;
  }

  private Object record(Object value, Schema wanted, Mapping mapping, int depth) {
    StructFields.Given[] found = fieldsOf(value, wanted);
    Object record = mapping.create();
    for (Field field : wanted.fields()) {
      Mapping.Member member = mapping.members().get(field.index());
      StructFields.Given given = found[field.index()];
      try {
        if (given != null) {
          member.setter().accept(record,
              read(given.value(), given.schema(), field.schema(), member.mapping(), depth + 1));
        } else if (!member.hasDefault()) {
          member.setter().accept(record, nullIn(field.schema()));
        }
      } catch (RuntimeException e) {
        throw in(wanted, field, e);
      }
    }
    return record;
  }

  private Object union(Object value, Schema sent, Schema wanted, Mapping mapping, int depth) {
    // An earlier version may have had only one of the branches, and no union around it.
    boolean isWrapped = isUnion(value) || (sent == null ? value instanceof Map
        : value instanceof Struct && (sent.name() == null || hasOnlyBranches(sent, wanted)));
    StructFields.Given given = isWrapped ? new StructFields(value).branch()
        : new StructFields.Given(null, value, sent);
    Field field = StructFields.branchFor(given, wanted);
    Mapping.Branch branch = mapping.branches().get(field.index());
    return branch.wrap().apply(
        read(given.value(), given.schema(), field.schema(), branch.mapping(), depth));
  }

  /** Whether a struct with a name of its own is the union, and not a record in it. */
  private static boolean hasOnlyBranches(Schema sent, Schema union) {
    return !sent.fields().isEmpty()
        && union.fields().stream().noneMatch(each -> sent.name().equals(each.schema().name()))
        && sent.fields().stream().allMatch(each -> union.field(each.name()) != null);
  }

  private static boolean isUnion(Object value) {
    return value instanceof Struct struct && struct.schema().name() != null
        && UNION.matcher(struct.schema().name()).matches();
  }

  private static Schema itemOf(Schema collection) {
    return collection == null ? null : collection.valueSchema();
  }

  static Object nullIn(Schema schema) {
    if (!schema.isOptional()) {
      throw new DataException("A required value is missing");
    }
    return null;
  }

  /** Adds the innermost field to a failure. */
  static RuntimeException in(Schema record, Field field, RuntimeException cause) {
    return cause instanceof FieldException ? cause
        : new FieldException(record.name() + "." + field.name(), cause);
  }

  private static final class FieldException extends DataException {
    private static final long serialVersionUID = 1L;

    FieldException(String field, RuntimeException cause) {
      super(field + ": " + cause.getMessage(), cause);
    }
  }
}
