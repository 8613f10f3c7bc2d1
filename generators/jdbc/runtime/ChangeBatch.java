import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Saves and deletes that are made all together or not at all. The last for each key counts. */
public final class ChangeBatch<T> {
  private final TablePlan plan;
  private final SqlSession session;
  private final Map<Object, Change> changes = new LinkedHashMap<>();

  /** A message's primary values, and its rows unless it is deleted. The first is the root's. */
  private record Change(Object[] key, List<RowSplitter.Row> rows) {}

  ChangeBatch(TablePlan plan, SqlSession session) {
    this.plan = plan;
    this.session = session;
  }

  /**
   * Adds a save of the message as it is now.
   *
   * @throws SQLDataException if its tables cannot hold it. The batch is then as it was
   */
  public void save(T message) throws SQLDataException {
    List<RowSplitter.Row> rows = new RowSplitter(plan, session.dialect).split(message);
    add(new Change(TablePlan.pick(rows.get(0).cells(), plan.root.primary()), rows));
  }

  /**
   * Adds a delete. It takes the value of each primary field, as the message's getter gives it.
   *
   * @throws SQLDataException if no message can have this key. The batch is then as it was
   */
  public void delete(Object... key) throws SQLDataException {
    add(new Change(new RowSplitter(plan, session.dialect).key(key), List.of()));
  }

  /**
   * Makes the changes and empties the batch. Returns how many messages its deletes found.
   *
   * @throws SQLDataException if the database refuses a value, as a unique index may
   */
  public int execute() throws SQLException {
    if (changes.isEmpty()) {
      return 0;
    }
    int found = session.write(plan.stepsIn(session.dialect), given());
    changes.clear();
    return found;
  }

  private void add(Change change) {
    Object key = change.key().length == 0 ? new Object() : ColumnValues.identity(change.key());
    changes.remove(key);
    changes.put(key, change);
  }

  /** The rows for the statements, by the names under which the plan asks for them. */
  private Map<String, List<Object[]>> given() {
    Map<String, List<Object[]>> given = new LinkedHashMap<>();
    List<Integer> keyAndId = new ArrayList<>(plan.root.primary());
    if (plan.root.hasId()) {
      keyAndId.add(0);
    }
    for (Change change : changes.values()) {
      List<RowSplitter.Row> rows = change.rows();
      put(given, "changed", change.key());
      if (rows.isEmpty()) {
        put(given, "deleted", change.key());
        continue;
      }
      put(given, "saved", TablePlan.pick(rows.get(0).cells(), keyAndId));
      put(given, "messages", rows.get(0).cells());
      for (RowSplitter.Row row : rows.subList(1, rows.size())) {
        put(given, String.valueOf(row.table().index()), row.cells());
      }
    }
    return given;
  }

  private static void put(Map<String, List<Object[]>> given, String name, Object[] row) {
    given.computeIfAbsent(name, absent -> new ArrayList<>()).add(row);
  }
}
