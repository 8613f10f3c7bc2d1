import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.avro.LogicalTypes;
import org.apache.avro.Schema;

/** Which of a writer's types and fields are which of a reader's. */
final class AvroMatching {
  /** On an earlier row: the name that each field's column has today, or "" if it is gone. */
  private static final String COLUMNS = "sofa.columns";

  private AvroMatching() {}

  /** Returns how well a type reads another: the higher, the better, and -1 if it does not. */
  static int rank(Schema writer, Schema reader) {
    Schema.Type wanted = reader.getType();
    if (writer.getType() != wanted) {
      return promotes(writer.getType(), wanted) ? 0 : -1;
    }
    if (wanted == Schema.Type.FIXED && writer.getFixedSize() != reader.getFixedSize()) {
      return -1;
    }
    String written = writer.getFullName();
    if (written.equals(reader.getFullName()) || writer.getObjectProp(COLUMNS) != null) {
      return 5;
    }
    if (reader.getAliases().contains(written)) {
      return 4;
    }
    String stem = withoutVersion(written);
    if (writer.getName().equals(reader.getName())) {
      return stem.equals(withoutVersion(reader.getFullName())) ? 3 : 2;
    }
    return reader.getAliases().stream().anyMatch(it -> stem.equals(withoutVersion(it))) ? 1 : -1;
  }

  /** A number or bytes may gain or lose a meaning and stay what they are. A text may not. */
  static boolean meansTheSame(Schema writer, Schema reader) {
    if (hasMeaning(writer) && hasMeaning(reader)) {
      return meaning(writer).equals(meaning(reader));
    }
    boolean isText =
        writer.getType() == Schema.Type.STRING || reader.getType() == Schema.Type.STRING;
    return !isText || hasMeaning(writer) == hasMeaning(reader);
  }

  /** Returns a type as a message names it. */
  static String meaning(Schema schema) {
    if (schema.getLogicalType() instanceof LogicalTypes.Decimal decimal) {
      return "a decimal of scale " + decimal.getScale();
    }
    return hasMeaning(schema) ? schema.getLogicalType().getName() : schema.getFullName();
  }

  /** Returns the reader's field for each of the writer's, or null for one that it skips. */
  static Schema.Field[] targets(Schema writer, Schema reader) {
    if (writer.getObjectProp(COLUMNS) instanceof List<?> names) {
      return names.stream().map(it -> reader.getField((String) it)).toArray(Schema.Field[]::new);
    }
    Map<String, String> moves = moves(writer, reader);
    Schema.Field[] targets = new Schema.Field[writer.getFields().size()];
    boolean[] isFilled = new boolean[reader.getFields().size()];
    for (Schema.Field field : reader.getFields()) {
      if (moves.containsKey(field.name())) {
        targets[writer.getField(moves.get(field.name())).pos()] = field;
        isFilled[field.pos()] = true;
      }
    }
    for (Schema.Field field : reader.getFields()) {
      isFilled[field.pos()] = isFilled[field.pos()] || take(writer, field.name(), field, targets);
    }
    // What is left goes to any alias of it, since that takes nothing from another field.
    for (Schema.Field field : reader.getFields()) {
      for (String alias : field.aliases()) {
        isFilled[field.pos()] = isFilled[field.pos()] || take(writer, alias, field, targets);
      }
    }
    return targets;
  }

  private static boolean take(
      Schema writer, String name, Schema.Field field, Schema.Field[] targets) {
    Schema.Field source = writer.getField(name);
    if (source == null || targets[source.pos()] != null) {
      return false;
    }
    targets[source.pos()] = field;
    return true;
  }

  /** Returns the name of each field that takes the data of an alias, with that alias. */
  private static Map<String, String> moves(Schema writer, Schema reader) {
    Map<String, String> moves = new HashMap<>();
    Map<String, String> takers = new HashMap<>();
    for (int i = reader.getFields().size() - 1; i >= 0; i--) {
      Schema.Field field = reader.getFields().get(i);
      List<String> gained = field.aliases().stream()
          .filter(alias -> !takers.containsKey(alias) && isGained(alias, field, writer))
          .toList();
      if (!gained.isEmpty()) {
        // Of several, one that no field is called any more has nowhere else to go.
        String alias = gained.stream()
            .filter(name -> reader.getField(name) == null)
            .findFirst()
            .orElse(gained.get(0));
        takers.put(alias, field.name());
        moves.put(field.name(), alias);
      }
    }

    // A field stays where it is if no other takes the data of its name. Then it frees its alias.
    Deque<String> staying = new ArrayDeque<>(moves.keySet());
    staying.removeIf(name -> writer.getField(name) == null || takers.containsKey(name));
    while (!staying.isEmpty()) {
      String alias = moves.remove(staying.remove());
      if (moves.containsKey(alias)) {
        staying.add(alias);
      }
    }
    return moves;
  }

  /** An alias moves nothing if the writer's version of the field has it too. */
  private static boolean isGained(String alias, Schema.Field field, Schema writer) {
    String name = field.name();
    if (alias.equals(name) || writer.getField(alias) == null) {
      return false;
    }
    return writer.getFields().stream().filter(old -> old.aliases().contains(alias)).noneMatch(
        old -> old.name().equals(name)
            || !old.name().equals(alias) && field.aliases().contains(old.name())
            || writer.getField(name) == null && old.aliases().contains(name));
  }

  private static boolean promotes(Schema.Type written, Schema.Type wanted) {
    boolean isFraction = wanted == Schema.Type.FLOAT || wanted == Schema.Type.DOUBLE;
    return switch (written) {
      case INT -> isFraction || wanted == Schema.Type.LONG;
      case LONG, FLOAT -> isFraction;
      case STRING -> wanted == Schema.Type.BYTES;
      case BYTES -> wanted == Schema.Type.STRING;
      default -> false;
    };
  }

  /** A UUID in a string is only that string. */
  private static boolean hasMeaning(Schema schema) {
    return schema.getLogicalType() != null && schema.getType() != Schema.Type.STRING;
  }

  private static String withoutVersion(String fullName) {
    return fullName.replaceAll("\\d+(?=.*\\.)", "");
  }
}
