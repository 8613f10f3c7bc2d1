import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DriverManager;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;

/** Obeys lines of: a verb, a store's class, a Serde's class, a message in hex, getters of its key. */
public class RoundTrips {
  public static void main(String[] args) throws Exception {
    try (Connection connection = DriverManager.getConnection(args[0])) {
      connection.createStatement().execute(args[1]);
      for (String line : new BufferedReader(new InputStreamReader(System.in)).lines().toList()) {
        String[] words = line.split(" ");
        Object store = Class.forName(words[1]).getConstructor(Connection.class).newInstance(connection);
        Object serde = Class.forName(words[2]).getConstructor().newInstance();
        Object message = serde.getClass().getMethod("deserialize", String.class, byte[].class)
            .invoke(serde, "", HexFormat.of().parseHex(words[3]));
        Object[] key = new Object[words.length - 4];
        for (int i = 0; i < key.length; i++) key[i] = call(message, words[4 + i]);
        switch (words[0]) {
          case "save" -> call(store, "save", message);
          case "find" -> {
            Object found = call(store, "find", key);
            assert found.equals(Optional.of(message)) : "\n" + message + "\n" + found;
          }
          default -> {
            assert call(store, "delete", key).equals(true) : message;
            assert call(store, "delete", key).equals(false) : message;
            assert call(store, "find", key).equals(Optional.empty()) : message;
          }
        }
      }
    }
  }

  static Object call(Object on, String name, Object... arguments) throws Exception {
    Method method = Arrays.stream(on.getClass().getMethods())
        .filter(each -> each.getName().equals(name)).findAny().get();
    return method.invoke(on, arguments);
  }
}
