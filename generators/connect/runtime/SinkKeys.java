import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.errors.DataException;

/** Finds the values of a record's primary fields in a Kafka key. */
final class SinkKeys {
  private final Schema schema;
  private final Mapping mapping;
  private final List<Field> primary;
  private final StructReader reader;

  SinkKeys(StructConverter<?> converter, List<String> primary, StructReader reader) {
    this.schema = converter.schema;
    this.mapping = converter.mapping;
    this.primary = primary.stream().map(schema::field).toList();
    this.reader = reader;
  }

  /** Reads a key that is the primary value, or a struct of the primary fields. */
  Object[] read(Object key, Schema keySchema) {
    if (key == null) {
      throw new DataException("A tombstone needs a key");
    }
    if (primary.size() == 1 && isValueOf(primary.get(0), key)) {
      Field field = primary.get(0);
      Object value = key instanceof String text ? ofText(text, field.schema()) : key;
      return new Object[] {read(field, value, value == key ? keySchema : null)};
    }
    if (!StructFields.hasFields(key)) {
      throw StructScalars.expected(
          "a key with the fields " + primary.stream().map(Field::name).toList(), key, keySchema);
    }
    StructFields.Given[] found = reader.fieldsOf(key, schema);
    return primary.stream().map(field -> {
      StructFields.Given given = found[field.index()];
      if (given == null) {
        throw new DataException("The key lacks the field " + field.name());
      }
      return read(field, given.value(), given.schema());
    }).toArray();
  }

  /** Whether a tombstone with this key would delete the message. */
  boolean identifies(Object key, Schema keySchema, Object message) {
    Object[] own = primary.stream()
        .map(field -> mapping.members().get(field.index()).getter().apply(message))
        .toArray();
    try {
      return Arrays.deepEquals(own, read(key, keySchema));
    } catch (DataException e) {
      return false;
    }
  }

  private Object read(Field field, Object value, Schema given) {
    try {
      Mapping inner = mapping.members().get(field.index()).mapping();
      if (field.schema().type() == Schema.Type.STRUCT) {
        requireAll(value, field.schema());
      }
      return reader.read(value, given, field.schema(), inner, 1);
    } catch (RuntimeException e) {
      throw StructReader.in(schema, field, e);
    }
  }

  /** A default in the place of a part of the key would delete another message. */
  private void requireAll(Object value, Schema record) {
    StructFields.Given[] found = reader.fieldsOf(value, record);
    for (Field field : record.fields()) {
      if (found[field.index()] == null) {
        throw new DataException("The key lacks the field " + field.name());
      }
      if (field.schema().type() == Schema.Type.STRUCT) {
        requireAll(found[field.index()].value(), field.schema());
      }
    }
  }

  /** A primary field that is a record comes as a struct too, with or without another around it. */
  private boolean isValueOf(Field field, Object key) {
    if (!StructFields.hasFields(key)) {
      return true;
    }
    if (field.schema().type() != Schema.Type.STRUCT) {
      return false;
    }
    StructFields.Given inner = new StructFields(key).takeFor(schema)[field.index()];
    return inner == null || !StructFields.hasFields(inner.value());
  }

  /** Many producers write a key as a text, whatever its type. */
  private static Object ofText(String text, Schema wanted) {
    return switch (wanted.type()) {
      case INT32, INT64 -> wanted.name() == null && text.matches("0|-?[1-9][0-9]{0,18}")
          ? new BigDecimal(text) : text;
      case BOOLEAN -> text.matches("true|false") ? (Object) Boolean.valueOf(text) : text;
      default -> {
        if (wanted.type() == Schema.Type.BYTES && wanted.name() == null) {
          throw new DataException("The key is bytes, and a converter has made a text of them");
        }
        yield text;
      }
    };
  }
}
