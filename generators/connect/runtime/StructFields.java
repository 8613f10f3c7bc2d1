import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.kafka.connect.data.ConnectSchema;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.DataException;

/** The fields of a given struct, or of a map with no schema, and which of ours they are. */
final class StructFields {
  /** A parameter of a struct's schema. The alias follows, and the value is the field's name. */
  private static final String ALIAS = "sofa.alias.";

  /** The fields of a union that hold no named type: as in Avro, or as Confluent numbers them. */
  private static final Pattern UNNAMED_BRANCH = Pattern.compile(
      "boolean|int|long|float|double|string|bytes|array|map"
          + "|(connect_union_field_|io[.]confluent[.]connect[.]json[.]OneOf[.]field[.])[0-9]+");

  private final Schema schema;
  private final Map<String, Given> fields = new LinkedHashMap<>();

  /** A value under the name that its sender gave it. Its schema may be null. */
  record Given(String name, Object value, Schema schema) {}

  StructFields(Object value) {
    if (value instanceof Map<?, ?> map) {
      schema = null;
      map.forEach((name, item) -> add(StructScalars.as(String.class, name), item, null));
      return;
    }
    Struct struct = StructScalars.as(Struct.class, value);
    schema = struct.schema();
    for (Field field : schema.fields()) {
      // Struct.get would put the default in the place of a null that was meant.
      boolean isOptional = field.schema().isOptional();
      add(field.name(), isOptional ? struct.getWithoutDefault(field.name()) : struct.get(field),
          field.schema());
    }
  }

  /** Whether a value is made of fields. Debezium's decimal is a struct only in form. */
  static boolean hasFields(Object value) {
    return value instanceof Map || value instanceof Struct && !StructScalars.isDecimal(value);
  }

  private void add(String name, Object value, Schema type) {
    fields.put(name, new Given(name, value, type));
  }

  /** Takes out what belongs to each field of a record, with null where nothing does. */
  Given[] takeFor(Schema record) {
    Map<String, String> aliases = aliasesOf(record);
    Map<String, String> moves = aliases.isEmpty() ? Map.of() : moves(record, aliases);
    Given[] found = new Given[record.fields().size()];
    moves.forEach((name, alias) -> found[record.field(name).index()] = fields.remove(alias));
    for (Field field : record.fields()) {
      if (found[field.index()] == null) {
        found[field.index()] = fields.remove(field.name());
      }
    }
    aliases.forEach((alias, name) -> {
      if (found[record.field(name).index()] == null) {
        found[record.field(name).index()] = fields.remove(alias);
      }
    });
    return found;
  }

  /** Refuses a value that was not taken, unless its field is among those that may be dropped. */
  void refuseRest(Schema record, Set<String> dropped) {
    for (Given rest : fields.values()) {
      if (rest.value() != null && !dropped.contains(record.name() + "." + rest.name())) {
        throw new DataException(
            record.name() + " has no field " + rest.name() + ", whose value would be lost");
      }
    }
  }

  /** Returns the one field of a union that is set. */
  Given branch() {
    List<Given> set = fields.values().stream().filter(each -> each.value() != null).toList();
    if (set.size() != 1) {
      throw new DataException("A union has one field set, and this one has " + set.size());
    }
    return set.get(0);
  }

  /** Returns the name of each field that takes the data of an alias, with that alias. */
  private Map<String, String> moves(Schema record, Map<String, String> aliases) {
    Map<String, String> shared = aliasesOf(schema);
    Map<String, String> moves = new HashMap<>();
    aliases.forEach((alias, name) -> {
      if (fields.containsKey(alias) && !alias.equals(name) && !shared.containsKey(alias)) {
        // Of several, one that no field is called any more has nowhere else to go.
        moves.merge(name, alias, (first, next) ->
            record.field(first) != null && record.field(next) == null ? next : first);
      }
    });
    // A field stays where it is if no other takes the data of its name. Then it frees its alias.
    for (boolean isFreed = true; isFreed; ) {
      Set<String> taken = Set.copyOf(moves.values());
      isFreed = moves.keySet().removeIf(name -> fields.containsKey(name) && !taken.contains(name));
    }
    moves.forEach((name, alias) -> {
      for (String next = alias; next != null; next = moves.get(next)) {
        if (next.equals(name)) {
          throw new DataException(record.name() + " has swapped the names of " + name + " and "
              + alias + ", and the struct does not tell whether it is from before or after that");
        }
      }
    });
    return moves;
  }

  /** Returns the field of a union for a branch, or for a value that was sent outside a union. */
  static Field branchFor(Given given, Schema union) {
    String type = given.schema() == null ? null : given.schema().name();
    Field named = type == null ? null : only(union, each -> type.equals(each.schema().name()));
    if (named != null) {
      return named;
    }
    Map<String, String> aliases = aliasesOf(union);
    List<String> names = new ArrayList<>();
    for (String name : new String[] {type, given.name()}) {
      if (name != null) {
        names.addAll(List.of(name, aliases.getOrDefault(name, name)));
      }
    }
    List<String> simple = names.stream().map(StructFields::simple).toList();
    names.addAll(simple);
    aliases.forEach((alias, name) -> {
      if (simple.contains(simple(alias))) {
        names.add(name);
      }
    });
    if ("fixed".equals(given.name())) {
      // Confluent's converter may leave out which fixed type it is.
      Field fixed = only(union, each ->
          each.schema().type() == Schema.Type.BYTES && !each.name().equals("bytes"));
      names.add(fixed == null ? "" : fixed.name());
    } else if ((type == null || StructScalars.isLogical(type))
        && (given.name() == null || UNNAMED_BRANCH.matcher(given.name()).matches())) {
      names.addAll(avroTypes(given));
    }
    return names.stream().map(union::field).filter(field -> field != null).findFirst()
        .orElseThrow(() -> new DataException("The union has no branch for "
            + (given.name() != null ? given.name() : StructScalars.describe(given.value(), type))));
  }

  /** Returns a value's type in Avro, and then those to which Avro promotes it. */
  private static List<String> avroTypes(Given given) {
    Schema.Type type = given.schema() != null ? given.schema().type()
        : given.value() instanceof List ? Schema.Type.ARRAY
        : ConnectSchema.schemaType(given.value().getClass());
    return type == null ? List.of() : switch (type) {
      case INT8, INT16, INT32 -> List.of("int", "long", "float", "double");
      case INT64 -> List.of("long", "float", "double");
      case FLOAT32 -> List.of("float", "double");
      case FLOAT64 -> List.of("double");
      case STRING -> List.of("string", "bytes");
      case BYTES -> List.of("bytes", "string");
      case BOOLEAN, ARRAY, MAP -> List.of(type.getName());
      case STRUCT -> StructScalars.isDecimal(given.value()) ? List.of("bytes") : List.of();
    };
  }

  private static Field only(Schema union, Predicate<Field> fits) {
    List<Field> found = union.fields().stream().filter(fits).toList();
    return found.size() == 1 ? found.get(0) : null;
  }

  private static String simple(String name) {
    return name.substring(name.lastIndexOf('.') + 1);
  }

  private static Map<String, String> aliasesOf(Schema struct) {
    if (struct == null || struct.parameters() == null) {
      return Map.of();
    }
    Map<String, String> aliases = new LinkedHashMap<>();
    struct.parameters().forEach((key, name) -> {
      if (key.startsWith(ALIAS)) {
        aliases.put(key.substring(ALIAS.length()), name);
      }
    });
    return aliases;
  }
}
