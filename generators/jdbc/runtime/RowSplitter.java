import java.sql.SQLDataException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Splits one message into rows, each before those that it owns. */
final class RowSplitter {
  private final TablePlan plan;
  private final SqlDialect dialect;
  private final List<Row> rows = new ArrayList<>();

  /** A row, as the message has its values and as the database gets them. */
  record Row(TablePlan.Table table, Object[] values, Object[] cells) {}

  /** A list or map that waits for its owner's key. */
  private record Owned(
      String path, TablePlan.Link link, Mapping mapping, Object elements, int depth) {}

  RowSplitter(TablePlan plan, SqlDialect dialect) {
    this.plan = plan;
    this.dialect = dialect;
  }

  List<Row> split(Object message) throws SQLDataException {
    try {
      TablePlan.Table table = plan.root;
      Row row = newRow(table);
      List<Owned> owned = new ArrayList<>();
      fill(row, table.members(), plan.mapping, message, "", owned, 1);
      if (table.hasId()) {
        set(row, 0, table.primary().isEmpty() ? UUID.randomUUID()
            : new MapperSupport.Ids(plan.name, "").ofKey(keyText(row, table.primary())));
      }
      add(row, owned);
      return rows;
    } catch (RuntimeException e) {
      throw UnfitValue.refusal("store", plan.name, e);
    }
  }

  /** Returns the cells of the primary columns, for the values of the primary fields. */
  Object[] key(Object[] values) throws SQLDataException {
    TablePlan.Table table = plan.root;
    List<TablePlan.Member> key = table.members().stream().filter(this::isPrimary).toList();
    try {
      if (key.isEmpty() || values == null || values.length != key.size()) {
        throw new IllegalArgumentException(
            "its key has the fields " + key.stream().map(TablePlan.Member::name).toList());
      }
      Row row = newRow(table);
      for (int i = 0; i < values.length; i++) {
        Mapping mapping = plan.mapping.members().get(table.members().indexOf(key.get(i))).mapping();
        put(row, key.get(i), mapping, values[i], "", List.of(), 1);
      }
      return TablePlan.pick(row.cells(), table.primary());
    } catch (RuntimeException e) {
      throw UnfitValue.refusal("look for", plan.name, e);
    }
  }

  private boolean isPrimary(TablePlan.Member member) {
    return plan.root.primary().contains(member.column())
        || member.members().stream().anyMatch(this::isPrimary);
  }

  private Row newRow(TablePlan.Table table) {
    int width = table.columns().size();
    Row row = new Row(table, new Object[width], new Object[width]);
    for (int i = 0; i < width; i++) {
      String purpose = table.columns().get(i).purpose();
      if (purpose.equals("presence") || purpose.equals("element")) {
        set(row, i, purpose.equals("element"));
      }
    }
    return row;
  }

  private void set(Row row, int column, Object value) {
    row.values()[column] = value;
    row.cells()[column] = ColumnValues.toCell(row.table().columns().get(column), value, dialect);
  }

  /** Puts the fields of a record into a row. */
  private void fill(Row row, List<TablePlan.Member> members, Mapping mapping, Object given,
      String path, List<Owned> owned, int depth) {
    MapperSupport.checkDepth(depth);
    MapperSupport.required(given, "it");
    for (int i = 0; i < members.size(); i++) {
      Mapping.Member field = mapping.members().get(i);
      put(row, members.get(i), field.mapping(), field.getter().apply(given), path, owned, depth);
    }
  }

  private void put(Row row, TablePlan.Member member, Mapping mapping, Object value, String path,
      List<Owned> owned, int depth) {
    if (value == null && member.nullable()) {
      return;
    }
    try {
      if (member.presence() >= 0) {
        set(row, member.presence(), true);
      }
      if (member.column() < 0) {
        String inner = path + "." + member.name();
        if (member.link() == null) {
          fill(row, member.members(), mapping, value, inner, owned, depth + 1);
        } else {
          Object elements = MapperSupport.required(value, "it");
          owned.add(new Owned(inner, member.link(), mapping.item(), elements, depth + 1));
        }
        return;
      }
      TablePlan.Type type = row.table().columns().get(member.column()).type();
      if (type.isJson()) {
        String json = new JsonColumns(plan).write(type, mapping, value, depth);
        row.cells()[member.column()] = json.equals("null") ? null : json;
      } else {
        set(row, member.column(), mapping.unwrap(MapperSupport.required(value, "it")));
      }
    } catch (RuntimeException e) {
      throw UnfitValue.at("." + member.name(), e);
    }
  }

  /** Adds a row that has its key, and all below it. */
  private void add(Row owner, List<Owned> owned) {
    rows.add(owner);
    for (Owned each : owned) {
      MapperSupport.Ids ids =
          new MapperSupport.Ids(each.link().name(), keyText(owner, owner.table().key()));
      boolean isMap = each.link().isMap();
      int position = 0;
      for (Object item : isMap ? ((Map<?, ?>) each.elements()).entrySet()
          : (List<?>) each.elements()) {
        Object key = isMap ? ((Map.Entry<?, ?>) item).getKey() : null;
        try {
          Object element = isMap ? ((Map.Entry<?, ?>) item).getValue() : item;
          addElement(owner, each, ids, position, (String) key, element);
        } catch (RuntimeException e) {
          throw UnfitValue.at(each.path() + "[" + (isMap ? "\"" + key + "\"" : position) + "]", e);
        }
        position++;
      }
    }
  }

  private void addElement(
      Row owner, Owned list, MapperSupport.Ids ids, int position, String key, Object element) {
    TablePlan.Link link = list.link();
    TablePlan.Table table = plan.tables.get(link.table());
    Row row = newRow(table);
    List<Owned> owned = new ArrayList<>();
    if (element == null && link.nullable()) {
      set(row, table.columnFor("element"), false);
    } else {
      fill(row, table.members(), list.mapping(), element, "", owned, list.depth() + 1);
    }
    for (int i = 0; i < link.columns().size(); i++) {
      row.cells()[link.columns().get(i)] = owner.cells()[owner.table().key().get(i)];
    }
    set(row, table.columnFor("position"), position);
    if (link.isMap()) {
      set(row, table.columnFor("mapKey"), key);
    }
    set(row, 0, element != null && !table.primary().isEmpty()
        ? ids.ofKey(keyText(row, table.primary()))
        : link.isMap() ? ids.ofEntry(key) : ids.ofPosition(position));
    add(row, owned);
  }

  private static String keyText(Row row, List<Integer> columns) {
    return MapperSupport.key(columns.stream()
        .map(column -> ColumnValues.inId(
            row.table().columns().get(column).type(), row.values()[column]))
        .toArray());
  }
}
