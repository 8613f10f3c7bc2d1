import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.math.BigDecimal;
import java.sql.*;
import java.time.*;
import java.util.*;
import java.util.concurrent.*;
import java.util.concurrent.atomic.*;
import java.util.function.*;
import java.util.stream.*;
import shop.*;
import shop.jdbc.*;

/** What the manual promises of a store. It prints the refusals, for the test to compare. */
public class Promises {
  static String url;

  interface Work {
    void run() throws Exception;
  }

  interface Finder<T> {
    Optional<T> find(Connection connection, long id) throws SQLException;
  }

  public static void main(String[] args) throws Exception {
    url = args[0];
    try (Connection connection = open(); Connection other = open()) {
      renamed(connection);
      transactions(connection, other);
      batches(connection);
      statements(connection);
      refusals(connection);
    }
    race(OrderStore::new, (on, id) -> new OrderStore(on).find(id), Promises::order);
    race(CategoryStore::new, (on, id) -> new CategoryStore(on).find(id), Promises::category);
    race(AccountStore::new, (on, id) -> new AccountStore(on).find(id), Promises::account);

    Connection closed = open();
    OrderStore store = new OrderStore(closed);
    closed.close();
    assert !(failure(() -> store.save(order(1, 1))) instanceof SQLDataException);
  }

  static Connection open() throws SQLException {
    return DriverManager.getConnection(url);
  }

  static <T> List<T> times(int count, IntFunction<T> make) {
    return IntStream.range(0, count).mapToObj(make).toList();
  }

  static Order order(long id, int size) {
    return new Order(id, "v" + size, times(size, n -> new Item(size + "." + n, List.of(new Part("p" + size)))));
  }

  static Category category(long id, int size) {
    return new Category(id, "v" + size, times(size, n -> category(id, n == 0 ? size / 2 : 0)));
  }

  static Account account(long id, int size) {
    return new Account(id, "a" + id, times(size, n -> new Role(size + "." + n)));
  }

  static long count(Connection connection, String table) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet result = statement.executeQuery("SELECT count(*) FROM " + table)) {
      result.next();
      return result.getLong(1);
    }
  }

  static SQLException failure(Work work) throws Exception {
    try {
      work.run();
    } catch (SQLException e) {
      return e;
    }
    throw new AssertionError("It was accepted");
  }

  /** The test has stored the category 77 under an earlier name of its record. */
  static void renamed(Connection connection) throws Exception {
    CategoryStore store = new CategoryStore(connection);
    assert store.find(77).get().getNote().equals("old");
    assert store.find(1).isEmpty() : "An element is no message";
    store.save(category(77, 1));
    assert store.find(77).get().equals(category(77, 1));
    assert count(connection, "category") == 2;
    assert store.delete(77) && count(connection, "category") == 0;
  }

  static void transactions(Connection connection, Connection other) throws Exception {
    OrderStore store = new OrderStore(connection);
    store.save(order(1, 3));
    assert connection.getAutoCommit();
    connection.setAutoCommit(false);
    store.save(order(1, 2));
    assert store.find(1).get().equals(order(1, 2));
    assert new OrderStore(other).find(1).get().equals(order(1, 3));
    assert store.delete(1);
    connection.rollback();
    assert store.find(1).get().equals(order(1, 3));

    // What the database refuses leaves nothing, and the transaction goes on.
    AccountStore accounts = new AccountStore(connection);
    accounts.save(account(1, 2));
    var clash = List.of(account(1, 5), account(2, 1), new Account(3, "a2", List.of()));
    assert failure(() -> accounts.saveAll(clash)) instanceof SQLDataException;
    store.save(order(1, 2));
    connection.commit();
    connection.setAutoCommit(true);
    assert failure(() -> accounts.saveAll(clash)) instanceof SQLDataException;
    assert connection.getAutoCommit();
    assert new AccountStore(other).find(1).get().equals(account(1, 2)) && accounts.find(2).isEmpty();
    assert new OrderStore(other).find(1).get().equals(order(1, 2));
    assert count(other, "item") == 2 && count(other, "part") == 2;
  }

  static void batches(Connection connection) throws Exception {
    OrderStore store = new OrderStore(connection);
    var batch = store.batch();
    batch.save(order(1, 4));
    batch.delete(1L);
    batch.delete(2L);
    batch.save(order(2, 5));
    batch.save(order(2, 1));
    assert failure(() -> batch.save(new Order(2, null, List.of()))) instanceof SQLDataException;
    assert failure(() -> batch.delete("2")) instanceof SQLDataException;
    assert batch.execute() == 1;
    assert store.find(1).isEmpty() && store.find(2).get().equals(order(2, 1));
    assert count(connection, "item") == 1 && count(connection, "part") == 1;
    store.saveAll(List.of());
  }

  static void statements(Connection connection) throws Exception {
    AtomicInteger count = new AtomicInteger();
    OrderStore store = new OrderStore((Connection) Proxy.newProxyInstance(
        Promises.class.getClassLoader(), new Class<?>[] {Connection.class}, (self, method, arguments) -> {
          if (method.getName().endsWith("Statement")) count.incrementAndGet();
          try {
            return method.invoke(connection, arguments);
          } catch (InvocationTargetException e) {
            throw e.getCause();
          }
        }));
    Set<Integer> counts = new HashSet<>();
    for (int size : List.of(1, 60)) {
      store.saveAll(times(size, n -> order(n, size)));
      assert store.find(0).get().equals(order(0, size)) && store.delete(0);
      counts.add(count.getAndSet(0));
    }
    assert counts.size() == 1 : counts;
    // More values than one statement of SQLite's takes.
    store.save(order(0, 9000));
    assert store.find(0).get().equals(order(0, 9000)) && store.delete(0);
  }

  static void refusals(Connection connection) throws Exception {
    OrderStore orders = new OrderStore(connection);
    ReadingStore readings = new ReadingStore(connection);
    List<Work> all = new ArrayList<>(List.of(
        () -> orders.save(new Order(1, "", List.of(new Item("a", List.of(new Part("\0")))))),
        () -> orders.save(new Order(1, "\ud800", List.of())),
        () -> orders.save(new Order(1, "", Arrays.asList((Item) null))),
        () -> new AccountStore(connection).save(new Account(9, "12345678 ", List.of()))));
    for (Consumer<Reading> change : List.<Consumer<Reading>>of(
        it -> it.setPrice(new BigDecimal("1.005")),
        it -> it.setAt(Instant.ofEpochSecond(0, 1)),
        it -> it.setValue(Double.NaN),
        it -> it.setValue(-0.0),
        it -> it.setRatio(new BigDecimal("1E+3")),
        it -> it.setDay(LocalDate.of(-5000, 1, 1)))) {
      all.add(() -> {
        Reading reading = new Reading();
        change.accept(reading);
        readings.save(reading);
        assert readings.find(0).get().equals(reading);
      });
    }
    all.add(() -> {
      connection.createStatement().execute("UPDATE item SET position = 0 WHERE order_id = 2");
      orders.find(2);
    });
    for (Work work : all) {
      try {
        work.run();
        System.out.println("kept");
      } catch (SQLDataException e) {
        System.out.println(e.getMessage());
      }
    }
  }

  /** Two writers meet on a new key and then on an old one, while a third reads. */
  static <T> void race(Function<Connection, ? extends MessageStore<T>> storeOf, Finder<T> finder,
      BiFunction<Long, Integer, T> make) throws Exception {
    ExecutorService threads = Executors.newCachedThreadPool();
    CyclicBarrier start = new CyclicBarrier(2);
    AtomicLong current = new AtomicLong(1000);
    List<Future<?>> writers = times(2, writer -> threads.submit(() -> {
      try (Connection connection = open()) {
        for (long id = 1000; id < 1020; id++) {
          for (int round = 0; round < 2; round++) {
            start.await(60, TimeUnit.SECONDS);
            current.set(id);
            storeOf.apply(connection).save(make.apply(id, 2 + 2 * round + writer));
          }
        }
      }
      return null;
    }));
    try (Connection connection = open()) {
      while (writers.stream().noneMatch(Future::isDone)) {
        long id = current.get();
        finder.find(connection, id).ifPresent(found -> {
          assert times(4, n -> make.apply(id, 2 + n)).contains(found) : found;
        });
        Thread.sleep(1);
      }
      for (Future<?> writer : writers) writer.get();
      for (long id = 1000; id < 1020; id++) {
        T found = finder.find(connection, id).get();
        assert found.equals(make.apply(id, 4)) || found.equals(make.apply(id, 5)) : found;
      }
    } finally {
      threads.shutdownNow();
    }
  }
}
