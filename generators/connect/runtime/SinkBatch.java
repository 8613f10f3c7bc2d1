import java.sql.SQLException;

/** What a sink calls of a store's batch. */
public record SinkBatch<T>(Add<T> save, Add<Object[]> delete, Execute execute) {
  /** Adds a message, or the values of its primary fields. */
  public interface Add<V> {
    void accept(V value) throws SQLException;
  }

  /** Makes all of the changes or none. */
  public interface Execute {
    void run() throws SQLException;
  }
}
