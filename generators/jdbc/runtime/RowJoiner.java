import java.sql.SQLDataException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Joins the rows of one message. It refuses rows that contradict each other. */
final class RowJoiner {
  private static final int ROOT = -1;

  private final TablePlan plan;
  private final Map<Integer, List<Object[]>> tables = new HashMap<>();
  private final Map<TablePlan.Link, Map<Object, List<Object[]>>> owners = new HashMap<>();

  /** Each row starts with the index of its table. */
  RowJoiner(TablePlan plan, List<Object[]> rows) {
    this.plan = plan;
    for (Object[] row : rows) {
      tables.computeIfAbsent(((Number) row[0]).intValue(), absent -> new ArrayList<>())
          .add(Arrays.copyOfRange(row, 1, row.length));
    }
  }

  Optional<Object> message() throws SQLDataException {
    List<Object[]> roots = tables.getOrDefault(ROOT, List.of());
    try {
      if (roots.size() > 1) {
        throw new IllegalArgumentException(roots.size() + " rows have this key");
      }
      return roots.stream().findAny()
          .map(row -> fields(plan.root, row, plan.root.members(), plan.mapping, 1));
    } catch (RuntimeException e) {
      throw UnfitValue.refusal("read", plan.name, e);
    }
  }

  private Object fields(TablePlan.Table table, Object[] row, List<TablePlan.Member> members,
      Mapping mapping, int depth) {
    MapperSupport.checkDepth(depth);
    Object made = mapping.create();
    for (int i = 0; i < members.size(); i++) {
      Mapping.Member field = mapping.members().get(i);
      try {
        field.setter().accept(made, value(table, row, members.get(i), field.mapping(), depth));
      } catch (RuntimeException e) {
        throw UnfitValue.at("." + field.name(), e);
      }
    }
    return made;
  }

  private Object value(
      TablePlan.Table table, Object[] row, TablePlan.Member member, Mapping mapping, int depth) {
    if (member.presence() >= 0 && !ColumnValues.truth(row[member.presence()])) {
      return absent(table, row, List.of(member));
    }
    if (member.link() != null) {
      return collection(member.link(), elements(member.link(), table, row), mapping.item(), depth);
    }
    if (member.column() < 0) {
      return fields(table, row, member.members(), mapping, depth + 1);
    }
    Object cell = row[member.column()];
    TablePlan.Type type = table.columns().get(member.column()).type();
    if (cell == null && member.nullable()) {
      return null;
    }
    if (!type.isJson()) {
      return mapping.wrap(ColumnValues.fromCell(type, cell));
    }
    MapperSupport.Json json = MapperSupport.Json.parse(cell == null ? "null" : (String) cell);
    return new JsonColumns(plan).read(type, mapping, json);
  }

  private Object collection(TablePlan.Link link, List<Object[]> rows, Mapping mapping, int depth) {
    TablePlan.Table table = plan.tables.get(link.table());
    int flag = table.columnFor("element");
    int mapKey = table.columnFor("mapKey");
    List<Object> list = new ArrayList<>();
    Map<String, Object> map = new LinkedHashMap<>();
    for (Object[] row : rows) {
      try {
        Object element = flag < 0 || ColumnValues.truth(row[flag])
            ? fields(table, row, table.members(), mapping, depth + 2)
            : absent(table, row, table.members());
        if (link.isMap()) {
          MapperSupport.put(map, (String) row[mapKey], element, link.name());
        }
        list.add(link.nullable() ? element : MapperSupport.required(element, "it"));
      } catch (RuntimeException e) {
        throw UnfitValue.at("[" + list.size() + "]", e);
      }
    }
    return link.isMap() ? map : list;
  }

  /** Returns the rows that point to an owner, in their order. */
  private List<Object[]> elements(TablePlan.Link link, TablePlan.Table table, Object[] owner) {
    Object key = ColumnValues.identity(TablePlan.pick(owner, table.key()));
    int position = plan.tables.get(link.table()).columnFor("position");
    Map<Long, Object[]> sorted = new TreeMap<>();
    for (Object[] row : owners.computeIfAbsent(link, this::byOwner).getOrDefault(key, List.of())) {
      if (sorted.put(Long.valueOf((String) row[position]), row) != null) {
        throw new IllegalArgumentException("two rows have the position " + row[position]);
      }
    }
    return new ArrayList<>(sorted.values());
  }

  private Map<Object, List<Object[]>> byOwner(TablePlan.Link link) {
    Map<Object, List<Object[]>> groups = new HashMap<>();
    for (Object[] row : tables.getOrDefault(link.table(), List.of())) {
      Object key = ColumnValues.identity(TablePlan.pick(row, link.columns()));
      groups.computeIfAbsent(key, absent -> new ArrayList<>()).add(row);
    }
    return groups;
  }

  /** Returns null, after making sure that the flag that says so hides nothing. */
  private Object absent(TablePlan.Table table, Object[] row, List<TablePlan.Member> members) {
    for (TablePlan.Member member : members) {
      absent(table, row, member.members());
      if (member.column() >= 0 ? row[member.column()] != null
          : member.link() != null && !elements(member.link(), table, row).isEmpty()) {
        throw new IllegalArgumentException(
            "it is marked as null, but " + member.name() + " has a value");
      }
    }
    return null;
  }
}
