import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** Runs a plan's statements on the application's connection. */
final class SqlSession {
  final SqlDialect dialect;
  private final Connection connection;

  SqlSession(Connection connection) throws SQLException {
    this.connection = connection;
    dialect = SqlDialect.of(connection.getMetaData().getDatabaseProductName());
  }

  List<Object[]> read(String sql, Object[] key) throws SQLException {
    synchronized (connection) {
      return run(sql, Collections.singletonList(key));
    }
  }

  /** Runs all steps or none, and returns how many messages were deleted. */
  int write(List<TablePlan.Step> steps, Map<String, List<Object[]>> given) throws SQLException {
    // Threads that share a connection share its transaction, so they take turns.
    synchronized (connection) {
      try {
        return connection.getAutoCommit() ? inTransaction(steps, given) : inSavepoint(steps, given);
      } catch (SQLException e) {
        throw dialect.isRefusal(e)
            ? new SQLDataException(e.getMessage(), e.getSQLState(), e.getErrorCode(), e)
            : e;
      }
    }
  }

  private int inTransaction(List<TablePlan.Step> steps, Map<String, List<Object[]>> given)
      throws SQLException {
    connection.setAutoCommit(false);
    int deleted;
    try {
      deleted = runAll(steps, given);
      connection.commit();
    } catch (Throwable e) {
      // Turning auto-commit on commits, so it must not follow a rollback that failed.
      undo(e, () -> {
        connection.rollback();
        connection.setAutoCommit(true);
      });
      throw e;
    }
    connection.setAutoCommit(true);
    return deleted;
  }

  private int inSavepoint(List<TablePlan.Step> steps, Map<String, List<Object[]>> given)
      throws SQLException {
    Savepoint start = connection.setSavepoint();
    try {
      int deleted = runAll(steps, given);
      connection.releaseSavepoint(start);
      return deleted;
    } catch (Throwable e) {
      undo(e, () -> {
        connection.rollback(start);
        connection.releaseSavepoint(start);
      });
      throw e;
    }
  }

  private interface Undo {
    void run() throws SQLException;
  }

  private static void undo(Throwable cause, Undo undo) {
    try {
      undo.run();
    } catch (SQLException e) {
      cause.addSuppressed(e);
    }
  }

  private int runAll(List<TablePlan.Step> steps, Map<String, List<Object[]>> given)
      throws SQLException {
    int deleted = 0;
    for (TablePlan.Step step : steps) {
      if (step.given() == null) {
        execute(step.sql(), List.of());
      } else if (given.containsKey(step.given())) {
        int count = run(step.sql(), given.get(step.given())).size();
        deleted += step.given().equals("deleted") ? count : 0;
      }
    }
    return deleted;
  }

  private List<Object[]> run(String sql, List<Object[]> rows) throws SQLException {
    List<Object[]> found = new ArrayList<>();
    for (SqlDialect.Given part : dialect.given(rows)) {
      String start = "WITH sofa__given AS (" + part.query() + ")\n";
      found.addAll(execute(start + sql, part.parameters()));
    }
    return found;
  }

  private List<Object[]> execute(String sql, List<Object> parameters) throws SQLException {
    List<Object[]> rows = new ArrayList<>();
    try (PreparedStatement statement = connection.prepareStatement(sql)) {
      for (int i = 0; i < parameters.size(); i++) {
        statement.setObject(i + 1, parameters.get(i));
      }
      if (!statement.execute()) {
        return rows;
      }
      try (ResultSet result = statement.getResultSet()) {
        while (result.next()) {
          Object[] row = new Object[result.getMetaData().getColumnCount()];
          for (int i = 0; i < row.length; i++) {
            row[i] = result.getObject(i + 1);
          }
          rows.add(row);
        }
      }
    }
    return rows;
  }
}
