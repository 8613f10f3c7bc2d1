import java.sql.Connection;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * Saves, finds and deletes whole messages. Each call does all of its work or none: inside the
 * connection's transaction, or with auto-commit in one of its own.
 *
 * <p>A {@link SQLDataException} means that a value cannot be stored or read, so that trying again
 * will not help. Any other {@link SQLException} is the driver's own.
 */
public abstract class MessageStore<T> {
  private final Connection connection;
  private final Class<T> type;
  private final TablePlan plan;

  protected MessageStore(Connection connection, Class<T> type, TablePlan plan) {
    this.connection = Objects.requireNonNull(connection, "connection");
    this.type = type;
    this.plan = plan;
  }

  /** Stores a message, in place of the one with its key. */
  public final void save(T message) throws SQLException {
    saveAll(Collections.singleton(message));
  }

  /** Stores all of the messages or none. Of several with one key, the last stays. */
  public final void saveAll(Iterable<? extends T> messages) throws SQLException {
    ChangeBatch<T> batch = batch();
    for (T message : messages) {
      batch.save(message);
    }
    batch.execute();
  }

  /** Starts a list of saves and deletes that are made together. */
  public final ChangeBatch<T> batch() throws SQLException {
    return new ChangeBatch<>(plan, new SqlSession(connection));
  }

  protected final Optional<T> findByKey(Object... key) throws SQLException {
    SqlSession session = new SqlSession(connection);
    Object[] cells = new RowSplitter(plan, session.dialect).key(key);
    List<Object[]> rows = session.read(plan.findIn(session.dialect), cells);
    return new RowJoiner(plan, rows).message().map(type::cast);
  }

  protected final boolean deleteByKey(Object... key) throws SQLException {
    ChangeBatch<T> batch = batch();
    batch.delete(key);
    return batch.execute() > 0;
  }
}
