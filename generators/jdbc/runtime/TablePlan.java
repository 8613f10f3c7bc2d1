import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Where a root's fields go, and the SQL for that. It is public only for the stores. */
public final class TablePlan {
  final Mapping mapping;
  /** The root's full name in Avro. */
  final String name;
  final List<Table> tables = new ArrayList<>();
  final Table root;
  /** The fields of each record that a JSON column can hold. */
  final Map<String, List<Field>> records = new HashMap<>();

  private final Map<String, String> finds = new HashMap<>();
  private final Map<String, List<Step>> writes = new HashMap<>();

  /** An Avro type. Its name is its kind, unless it has one of its own. */
  record Type(
      String kind, String name, String logical, int precision, int scale, int size, Type item,
      List<Type> branches) {
    boolean isJson() {
      return switch (kind) {
        case "null", "array", "map", "union", "record" -> true;
        default -> false;
      };
    }
  }

  /** A field inside JSON. Its default is JSON too, and null if it has none. */
  record Field(String name, Type type, String fallback) {}

  record Column(String name, String purpose, Type type, int length) {}

  /** Columns are given by their places, here and below; -1 is none. */
  record Table(
      int index, String name, List<Integer> key, List<Integer> primary, List<Column> columns,
      List<Member> members) {
    boolean hasId() {
      return columns.get(0).purpose().equals("id");
    }

    int columnFor(String purpose) {
      for (int place = 0; place < columns.size(); place++) {
        if (columns.get(place).purpose().equals(purpose)) {
          return place;
        }
      }
      return -1;
    }
  }

  /** A field: one column, or a record with members in the same row, or a link to other rows. */
  record Member(
      String name, boolean nullable, int column, int presence, List<Member> members, Link link) {}

  /** A list or map of records, with the columns by which its rows point to their owner. */
  record Link(String name, boolean isMap, boolean nullable, int table, List<Integer> columns) {}

  /** A statement, and the name of the rows that it works on if it takes any. */
  record Step(String given, String sql) {}

  public TablePlan(Mapping mapping, String layout) {
    MapperSupport.Json json = MapperSupport.Json.parse(layout);
    this.mapping = mapping;
    name = text(json, "name", null);
    for (MapperSupport.Json table : list(json, "tables", each -> each)) {
      tables.add(new Table(tables.size(), text(table, "name", null),
          list(table, "key", MapperSupport.Json::asInt),
          list(table, "primary", MapperSupport.Json::asInt),
          list(table, "columns", TablePlan::column), list(table, "members", TablePlan::member)));
    }
    root = tables.get(number(json, "root"));
    for (MapperSupport.Json held : list(json, "records", each -> each)) {
      records.put(text(held, "name", null), list(held, "fields", TablePlan::field));
    }
  }

  public void find(String dialect, String sql) {
    finds.put(dialect, sql);
  }

  public void write(String dialect, String given, String sql) {
    writes.computeIfAbsent(dialect, absent -> new ArrayList<>()).add(new Step(given, sql));
  }

  String findIn(SqlDialect dialect) {
    return finds.get(dialect.id());
  }

  List<Step> stepsIn(SqlDialect dialect) {
    return writes.get(dialect.id());
  }

  /** Returns the values of some columns of a row. */
  static Object[] pick(Object[] row, List<Integer> columns) {
    Object[] values = new Object[columns.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = row[columns.get(i)];
    }
    return values;
  }

  private static Type type(MapperSupport.Json json) {
    String kind = text(json, "kind", null);
    return new Type(kind, text(json, "name", kind), text(json, "logical", ""),
        number(json, "precision"), number(json, "scale"), number(json, "size"),
        json.has("item") ? type(json.field("item")) : null, list(json, "branches", TablePlan::type));
  }

  private static Field field(MapperSupport.Json json) {
    return new Field(
        text(json, "name", null), type(json.field("type")), text(json, "default", null));
  }

  private static Column column(MapperSupport.Json json) {
    return new Column(text(json, "name", null), text(json, "purpose", "value"),
        type(json.field("type")), number(json, "length"));
  }

  private static Member member(MapperSupport.Json json) {
    return new Member(text(json, "name", null), isNullable(json), number(json, "column"),
        number(json, "presence"), list(json, "members", TablePlan::member),
        json.has("link") ? link(json.field("link")) : null);
  }

  private static Link link(MapperSupport.Json json) {
    return new Link(text(json, "name", null), text(json, "kind", null).equals("map"),
        isNullable(json), number(json, "table"), list(json, "columns", MapperSupport.Json::asInt));
  }

  private static boolean isNullable(MapperSupport.Json json) {
    return list(json, "union", MapperSupport.Json::asString).contains("null");
  }

  private static String text(MapperSupport.Json json, String key, String otherwise) {
    return json.has(key) ? json.field(key).asString() : otherwise;
  }

  private static int number(MapperSupport.Json json, String key) {
    return json.has(key) ? json.field(key).asInt() : -1;
  }

  private static <V> List<V> list(
      MapperSupport.Json json, String key, Function<MapperSupport.Json, V> read) {
    return json.has(key) ? json.field(key).asList(read) : List.of();
  }
}
