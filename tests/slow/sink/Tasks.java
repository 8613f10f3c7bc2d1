import static org.apache.kafka.connect.data.Schema.*;

import java.lang.reflect.Proxy;
import java.sql.*;
import java.util.*;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.*;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.errors.*;
import org.apache.kafka.connect.sink.*;
import shop.*;
import shop.connect.*;
import shop.jdbc.*;

/** Drives sink tasks as a worker does. Takes a JDBC URL, whose database has the tables. */
public class Tasks {
  static final TopicPartition PARTITION = new TopicPartition("t", 0);
  static final List<String> LETTERS = new ArrayList<>();
  static final ErrantRecordReporter QUEUE = (record, error) -> {
    LETTERS.add(error.getMessage());
    return CompletableFuture.completedFuture(null);
  };
  static String url;
  static Connection db;
  static OrderStore orders;
  static long offset;
  static Object timeout;

  public static void main(String[] args) throws Exception {
    url = args[0];
    db = DriverManager.getConnection(url);
    orders = new OrderStore(db);
    replaces();
    keys();
    badMessages();
    noQueue();
    outage();
    settings();
  }

  static SinkTask start(SinkConnector connector, ErrantRecordReporter queue, String... settings) {
    Map<String, String> config = new HashMap<>(Map.of("connection.url", url));
    for (int i = 0; i < settings.length; i += 2) {
      config.put(settings[i], settings[i + 1]);
    }
    connector.start(config);
    try {
      SinkTask task = (SinkTask) connector.taskClass().getConstructor().newInstance();
      task.initialize((SinkTaskContext) Proxy.newProxyInstance(
          Tasks.class.getClassLoader(), new Class<?>[] {SinkTaskContext.class},
          (self, method, values) -> method.getName().equals("timeout") ? timeout = values[0] : queue));
      task.start(connector.taskConfigs(2).get(1));
      return task;
    } catch (ReflectiveOperationException e) {
      throw new AssertionError(e);
    }
  }

  static Order order(long id, String coupon, String... skus) {
    return new Order(id, coupon, Arrays.stream(skus).map(sku -> new Item(sku, 1)).toList());
  }

  static SinkRecord message(Object value) {
    Object sent = value instanceof Order order ? OrderConverter.toStruct(order) : value;
    Schema schema = sent instanceof Struct struct ? struct.schema() : null;
    return new SinkRecord("t", 0, null, null, schema, sent, offset++);
  }

  static SinkRecord tombstone(Object key) {
    Schema schema = key instanceof Struct struct ? struct.schema()
        : key instanceof String ? STRING_SCHEMA : null;
    return new SinkRecord("t", 0, schema, key, null, null, offset++);
  }

  static void holds(Order... expected) throws SQLException {
    for (Order order : expected) {
      Checks.same(Optional.of(order), orders.find(order.getId()));
    }
    Checks.same(expected.length, count("\"order\""));
    Checks.same(Arrays.stream(expected).mapToInt(it -> it.getItems().size()).sum(), count("item"));
  }

  static int count(String table) throws SQLException {
    try (Statement query = db.createStatement();
        ResultSet rows = query.executeQuery("SELECT count(*) FROM " + table)) {
      rows.next();
      return rows.getInt(1);
    }
  }

  static void execute(String sql) throws SQLException {
    try (Statement statement = db.createStatement()) {
      statement.execute(sql);
    }
  }

  static void lettersSay(String... words) {
    assert LETTERS.size() == words.length : LETTERS;
    for (int i = 0; i < words.length; i++) {
      assert LETTERS.get(i).toLowerCase(Locale.ROOT).contains(words[i]) : LETTERS.get(i);
    }
    LETTERS.clear();
  }

  static boolean commits(SinkTask task) {
    return task.preCommit(Map.of(PARTITION, new OffsetAndMetadata(offset))).containsKey(PARTITION);
  }

  static void replaces() throws SQLException {
    SinkTask task = start(new OrderSinkConnector(), null);
    List<SinkRecord> topic = List.of(
        message(order(1, null, "a", "b", "c")), message(order(2, null, "a")), tombstone(3L),
        message(order(1, null, "b", "c")), message(order(3, null, "d")), tombstone(2L));
    for (int size : new int[] {1, 6, 2, 3}) {
      for (int from = 0; from < topic.size(); from += size) {
        task.put(topic.subList(from, from + size));
      }
      holds(order(1, null, "b", "c"), order(3, null, "d"));
    }
    assert commits(task);
    task.put(List.of(tombstone(1L), tombstone(3L)));
    task.stop();
  }

  static void keys() throws SQLException {
    SinkTask task = start(new OrderSinkConnector(), QUEUE);
    Object[] good = {7L, 7, "7", Map.of("id", 7L), Checks.struct("Key", "id", INT32_SCHEMA, 7)};
    for (Object key : good) {
      task.put(List.of(message(order(7, null, "a"))));
      task.put(List.of(tombstone(key)));
      holds();
    }
    task.put(List.of(message(order(7, null)), tombstone(null), tombstone("07"), tombstone(7.5),
        tombstone(Map.of("id", 7L, "tenant", "a")), tombstone(Map.of())));
    lettersSay("needs a key", "a number", "number", "no field tenant", "lacks the field id");
    holds(order(7, null));
    task.put(List.of(tombstone(7L)));
    task.stop();

    SinkTask seats = start(new SeatSinkConnector(), QUEUE);
    seats.put(List.of(message(Map.of("number", 1L)), message(Map.of("hall", "side", "number", 1L)),
        tombstone(Checks.struct(null, "number", INT32_SCHEMA, 1, "hall", STRING_SCHEMA, "side")),
        tombstone(Map.of("number", 1L)), tombstone(1)));
    lettersSay("lacks the field hall", "[hall, number]");
    assert count("seat") == 1 && new SeatStore(db).find("main", 1).isPresent();
    seats.stop();

    SinkTask depots = start(new DepotSinkConnector(), QUEUE);
    Map<String, Object> place = Map.of("country", "NL", "zip", 1);
    for (Object key : List.of(place, Map.of("place", place))) {
      depots.put(List.of(message(Map.of("place", place)), tombstone(Map.of("zip", 1))));
      lettersSay("lacks the field country");
      Checks.same(1, count("depot"));
      depots.put(List.of(tombstone(key)));
      Checks.same(0, count("depot"));
    }
    depots.stop();

    SinkTask parcels = start(new ParcelSinkConnector(), null);
    String id = UUID.randomUUID().toString();
    parcels.put(List.of(message(Map.of("id", id))));
    Checks.same(1, count("parcel"));
    parcels.put(List.of(tombstone(id)));
    Checks.same(0, count("parcel"));
    parcels.stop();
  }

  static void badMessages() throws SQLException {
    Struct item = Checks.struct(null, "sku", STRING_SCHEMA, "e", "color", STRING_SCHEMA, "red");
    Struct later = Checks.struct(null,
        "id", INT64_SCHEMA, 5L, "items", SchemaBuilder.array(item.schema()).build(), List.of(item));
    SinkTask task = start(new OrderSinkConnector(), QUEUE);
    task.put(List.of(
        message(order(1, "once", "a")), message("no struct"), message(order(2, null, "b")),
        message(order(2, "once", "taken")), message(order(3, null, "c")),
        message(order(3, null, "\0")), message(later), message(order(4, null, "d"))));
    lettersSay("expected struct", "unique", "items[0].sku", "no field color");
    holds(order(1, "once", "a"), order(2, null, "b"), order(3, null, "c"), order(4, null, "d"));
    assert commits(task);
    task.stop();

    task = start(new OrderSinkConnector(), null, "drop.fields", "shop.Item.color");
    task.put(List.of(message(later), tombstone(1L), tombstone(2L), tombstone(3L), tombstone(4L)));
    holds(order(5, null, "e"));
    task.put(List.of(tombstone(5L)));
    task.stop();
  }

  static void noQueue() throws SQLException {
    ErrantRecordReporter full = (record, error) -> CompletableFuture.failedFuture(error);
    Map<SinkTask, String> failures = Map.of(
        start(new OrderSinkConnector(), null), "of t-0: Expected Struct",
        start(new OrderSinkConnector(), QUEUE, "errors.log.enable", "true"), "deadletterqueue",
        start(new OrderSinkConnector(), full), "did not take");
    for (SinkTask task : failures.keySet()) {
      Checks.fails(ConnectException.class, failures.get(task),
          () -> task.put(List.of(message("bad"), message(order(1, null, "a")))));
      holds(order(1, null, "a"));
      assert !commits(task);
      orders.delete(1);
      task.stop();
    }
  }

  static void outage() throws SQLException {
    boolean isSqlite = url.startsWith("jdbc:sqlite:");
    SinkTask task = start(new OrderSinkConnector(), QUEUE, "retry.backoff.ms", "7",
        "connection.url", url + (isSqlite ? "?busy_timeout=1" : "&ApplicationName=sink"));
    task.put(List.of(message(order(1, null, "a"))));
    execute(isSqlite ? "BEGIN IMMEDIATE" : "SELECT pg_terminate_backend(pid, 60000)"
        + " FROM pg_stat_activity WHERE datname = current_database() AND application_name = 'sink'");
    List<SinkRecord> batch = List.of(message("bad"), message(order(1, null, "b")));
    Checks.fails(RetriableException.class, "tried again", () -> task.put(batch));
    Checks.same(7L, timeout);
    // A rebalance takes the batch away, and the worker goes on with an empty one.
    task.close(List.of(PARTITION));
    task.open(List.of(PARTITION));
    task.put(List.of());
    assert !commits(task);
    if (isSqlite) {
      execute("ROLLBACK");
    }
    task.put(batch);
    lettersSay("expected struct");
    holds(order(1, null, "b"));
    assert commits(task);

    execute("ALTER TABLE item RENAME TO gone");
    Checks.fails(ConnectException.class, "migrate", () -> task.put(batch));
    assert !commits(task) && LETTERS.isEmpty();
    task.stop();
  }

  static void settings() {
    SinkConnector connector = new OrderSinkConnector();
    Checks.same(ConfigDef.Type.PASSWORD, connector.config().configKeys().get("connection.password").type);
    for (String rest : List.of("127.0.0.1/db?user=a&password=hunter2", "a:hunter2@127.0.0.1/db")) {
      Config checked = connector.validate(Map.of("connection.url", "jdbc:postgresql://" + rest));
      String errors = checked.configValues().stream().map(ConfigValue::errorMessages).toList().toString();
      assert errors.contains("connection.password") && !errors.contains("hunter2") : errors;
    }
    Checks.fails(ConfigException.class, "No JDBC driver",
        () -> connector.start(Map.of("connection.url", "jdbc:none:db")));
  }
}
