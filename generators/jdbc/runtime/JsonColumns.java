import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** Between a message's values and the texts of JSON columns, which are in Avro's JSON encoding. */
final class JsonColumns {
  private final TablePlan plan;

  JsonColumns(TablePlan plan) {
    this.plan = plan;
  }

  String write(TablePlan.Type type, Mapping mapping, Object value, int depth) {
    if (type.kind().equals("null")) {
      return "null";
    }
    if (type.kind().equals("union")) {
      return writeBranch(type, mapping, value, depth);
    }
    MapperSupport.required(value, "it");
    if (!type.isJson()) {
      return scalar(ColumnValues.stored(type, mapping.unwrap(value)));
    }
    MapperSupport.checkDepth(depth + 1);
    StringJoiner json = type.kind().equals("array") ? new StringJoiner(",", "[", "]")
        : new StringJoiner(",", "{", "}");
    String step = "";
    try {
      if (type.kind().equals("array")) {
        int index = 0;
        for (Object item : (List<?>) value) {
          step = "[" + index++ + "]";
          json.add(write(type.item(), mapping.item(), item, depth + 1));
        }
      } else if (type.kind().equals("map")) {
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
          String key = MapperSupport.Json.of((String) entry.getKey());
          step = "[" + key + "]";
          json.add(key + ":" + write(type.item(), mapping.item(), entry.getValue(), depth + 1));
        }
      } else {
        int index = 0;
        for (TablePlan.Field field : plan.records.get(type.name())) {
          step = "." + field.name();
          Mapping.Member member = mapping.members().get(index++);
          json.add("\"" + field.name() + "\":"
              + write(field.type(), member.mapping(), member.getter().apply(value), depth + 1));
        }
      }
    } catch (RuntimeException e) {
      throw UnfitValue.at(step, e);
    }
    return json.toString();
  }

  Object read(TablePlan.Type type, Mapping mapping, MapperSupport.Json json) {
    return switch (type.kind()) {
      case "null" -> json.asNull();
      case "array" -> json.asList(item -> read(type.item(), mapping.item(), item));
      case "map" -> json.asMap(item -> read(type.item(), mapping.item(), item));
      case "record" -> readRecord(plan.records.get(type.name()), mapping, json);
      case "union" -> readBranch(type, mapping, json);
      default -> mapping.wrap(ColumnValues.value(type, switch (type.kind()) {
        case "boolean" -> json.asBoolean();
        case "int" -> json.asInt();
        case "long" -> json.asLong();
        case "float" -> json.asFloat();
        case "double" -> json.asDouble();
        case "bytes", "fixed" -> json.asBytes();
        default -> json.asString();
      }));
    };
  }

  private static String scalar(Object stored) {
    if (stored instanceof String text) {
      return MapperSupport.Json.of(text);
    }
    if (stored instanceof byte[] bytes) {
      return MapperSupport.Json.of(bytes);
    }
    if (stored instanceof Float number) {
      return MapperSupport.Json.of(number.floatValue());
    }
    return stored instanceof Double number ? MapperSupport.Json.of(number.doubleValue())
        : stored.toString();
  }

  private String writeBranch(TablePlan.Type union, Mapping mapping, Object value, int depth) {
    List<TablePlan.Type> types = withoutNull(union);
    if (value == null && types.size() < union.branches().size()) {
      return "null";
    }
    MapperSupport.required(value, "it");
    if (types.size() == 1) {
      return MapperSupport.Json.branch(
          types.get(0).name(), write(types.get(0), mapping, value, depth));
    }
    int index = mapping.branchOf(value);
    Mapping.Branch branch = mapping.branches().get(index);
    return MapperSupport.Json.branch(types.get(index).name(),
        write(types.get(index), branch.mapping(), branch.unwrap().apply(value), depth));
  }

  private Object readBranch(TablePlan.Type union, Mapping mapping, MapperSupport.Json json) {
    List<TablePlan.Type> types = withoutNull(union);
    String name = json.branchName();
    if (name.equals("null") && types.size() < union.branches().size()) {
      return null;
    }
    int index = types.stream().map(TablePlan.Type::name).toList().indexOf(name);
    if (index < 0) {
      throw json.expected("a branch of its union");
    }
    if (types.size() == 1) {
      return read(types.get(0), mapping, json.field(name));
    }
    Mapping.Branch branch = mapping.branches().get(index);
    return branch.wrap().apply(read(types.get(index), branch.mapping(), json.field(name)));
  }

  private Object readRecord(List<TablePlan.Field> fields, Mapping mapping, MapperSupport.Json json) {
    json.allow(fields.stream().map(TablePlan.Field::name).toArray(String[]::new));
    Object made = mapping.create();
    for (int i = 0; i < fields.size(); i++) {
      TablePlan.Field field = fields.get(i);
      Mapping.Member member = mapping.members().get(i);
      MapperSupport.Json given = json.has(field.name()) || field.fallback() == null
          ? json.field(field.name())
          : MapperSupport.Json.parse(field.fallback());
      member.setter().accept(made, read(field.type(), member.mapping(), given));
    }
    return made;
  }

  private static List<TablePlan.Type> withoutNull(TablePlan.Type union) {
    return union.branches().stream().filter(type -> !type.kind().equals("null")).toList();
  }
}
