import java.sql.Connection;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.connect.errors.ConnectException;
import org.apache.kafka.connect.errors.DataException;
import org.apache.kafka.connect.errors.RetriableException;
import org.apache.kafka.connect.sink.ErrantRecordReporter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.sink.SinkTask;

/**
 * Saves messages and deletes those of tombstones, in order. When {@link #put} returns, each of its
 * records is in the database or in the dead-letter queue.
 */
public abstract class SinkTaskBase<T> extends SinkTask {
  private final System.Logger log = System.getLogger(getClass().getName());
  private final StructConverter<T> converter;
  private final List<String> primary;
  /** The partitions whose last records were not all stored. */
  private final Set<TopicPartition> unfinished = new HashSet<>();
  private SinkSettings settings;
  private StructReader reader;
  private SinkKeys keys;
  private Connection connection;
  private boolean hasWarnedOfKeys;

  /** What a record asks for: a message to save, or else a key to delete. */
  private final class Change {
    final SinkRecord record;
    T message;
    Object[] key;
    DataException refusal;

    Change(SinkRecord record) {
      this.record = record;
    }
  }

  protected SinkTaskBase(StructConverter<T> converter, String... primary) {
    this.converter = converter;
    this.primary = List.of(primary);
  }

  /** Starts a batch of the store on this connection. */
  protected abstract SinkBatch<T> batch(Connection connection) throws SQLException;

  @Override
  public String version() {
    return SinkConnectorBase.versionOf(getClass());
  }

  @Override
  public void start(Map<String, String> given) {
    settings = new SinkSettings(given);
    settings.checkDriver();
    reader = new StructReader(settings.dropped());
    keys = new SinkKeys(converter, primary, reader);
  }

  @Override
  public void put(Collection<SinkRecord> records) {
    if (records.isEmpty()) {
      return;
    }
    Set<TopicPartition> partitions = new HashSet<>();
    records.forEach(record -> partitions.add(partitionOf(record)));
    unfinished.addAll(partitions);
    List<Change> changes = records.stream().map(this::changeOf).toList();
    try {
      if (connection == null) {
        connection = settings.connect();
      }
      store(changes);
    } catch (SQLException e) {
      disconnect();
      if (isLasting(e)) {
        throw new ConnectException("The database cannot take " + converter.schema.name()
            + ". Mend the settings or migrate the tables, and restart the task: "
            + e.getMessage(), e);
      }
      context.timeout(settings.backoff());
      throw new RetriableException("The database failed, and will be tried again: "
          + e.getMessage(), e);
    }
    // This comes last, so that an outage does not send a dead letter with each attempt.
    report(changes.stream().filter(change -> change.refusal != null).toList());
    unfinished.removeAll(partitions);
  }

  /** After a rebalance during an outage, a worker offers the offsets of the records that failed. */
  @Override
  public Map<TopicPartition, OffsetAndMetadata> preCommit(
      Map<TopicPartition, OffsetAndMetadata> offered) {
    Map<TopicPartition, OffsetAndMetadata> stored = new HashMap<>(offered);
    stored.keySet().removeAll(unfinished);
    return stored;
  }

  @Override
  public void stop() {
    disconnect();
  }

  private Change changeOf(SinkRecord record) {
    Change change = new Change(record);
    try {
      if (record.value() == null) {
        change.key = keys.read(record.key(), record.keySchema());
      } else {
        change.message = converter.type.cast(reader.read(
            record.value(), record.valueSchema(), converter.schema, converter.mapping, 0));
        checkKey(record, change.message);
      }
    } catch (DataException e) {
      change.refusal = e;
    }
    return change;
  }

  private void checkKey(SinkRecord record, T message) {
    if (!hasWarnedOfKeys && record.key() != null
        && !keys.identifies(record.key(), record.keySchema(), message)) {
      hasWarnedOfKeys = true;
      log.log(System.Logger.Level.WARNING, "The Kafka key of the message at " + placeOf(record)
          + " is not its " + String.join(" and ", primary) + ", so a tombstone with that key will"
          + " not delete it. Check the producer and key.converter.");
    }
  }

  /** Stores the changes in one transaction. If the database refuses that, it gets each half. */
  private void store(List<Change> changes) throws SQLException {
    SinkBatch<T> batch = batch(connection);
    List<Change> added = new ArrayList<>();
    for (Change change : changes) {
      if (change.refusal != null) {
        continue;
      }
      try {
        if (change.key == null) {
          batch.save().accept(change.message);
        } else {
          batch.delete().accept(change.key);
        }
        added.add(change);
      } catch (SQLDataException e) {
        change.refusal = new DataException(e.getMessage(), e);
      }
    }
    try {
      batch.execute().run();
    } catch (SQLDataException e) {
      if (added.size() == 1) {
        added.get(0).refusal = new DataException(e.getMessage(), e);
      } else {
        store(added.subList(0, added.size() / 2));
        store(added.subList(added.size() / 2, added.size()));
      }
    }
  }

  private void report(List<Change> refused) {
    if (refused.isEmpty()) {
      return;
    }
    ErrantRecordReporter queue = settings.onlyLogsErrors() ? null : context.errantRecordReporter();
    if (queue == null) {
      Change first = refused.get(0);
      throw new DataException("Cannot store the message at " + placeOf(first.record) + ": "
          + first.refusal.getMessage() + ". To set such messages aside, set errors.tolerance=all"
          + " and errors.deadletterqueue.topic.name", first.refusal);
    }
    List<Future<Void>> letters = new ArrayList<>();
    refused.forEach(change -> letters.add(queue.report(change.record, change.refusal)));
    // The worker would overlook a letter that failed at once, as one that is too large does.
    try {
      for (Future<Void> letter : letters) {
        if (letter != null) {
          letter.get();
        }
      }
    } catch (ExecutionException e) {
      throw new ConnectException("The dead-letter queue did not take a message", e.getCause());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new ConnectException("Interrupted while waiting for the dead-letter queue", e);
    }
  }

  /** Whether waiting will not help: a wrong login, or no such database, table, column or right. */
  private static boolean isLasting(SQLException e) {
    String state = e.getSQLState();
    // SQLite has no states. Its code 1 is for a statement that does not fit the tables.
    return state == null ? e.getErrorCode() == 1 : state.matches("08004|(28|3D|3F|42)...");
  }

  private void disconnect() {
    try {
      if (connection != null) {
        connection.close();
      }
    } catch (SQLException e) {
      log.log(System.Logger.Level.DEBUG, "Cannot close the connection", e);
    } finally {
      connection = null;
    }
  }

  /** A transform may have renamed the topic, but offsets belong to the original. */
  private static TopicPartition partitionOf(SinkRecord record) {
    return new TopicPartition(record.originalTopic(), record.originalKafkaPartition());
  }

  private static String placeOf(SinkRecord record) {
    return "offset " + record.originalKafkaOffset() + " of " + partitionOf(record);
  }
}
