import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.config.types.Password;

/** A sink's config. Nothing of it is logged. */
final class SinkSettings {
  private static final String URL = "connection.url";
  private static final String USER = "connection.user";
  private static final String PASSWORD = "connection.password";
  private static final String TIMEOUT = "connection.timeout.ms";
  private static final String BACKOFF = "retry.backoff.ms";
  private static final String DROPPED = "drop.fields";

  private static final Pattern SECRET = Pattern.compile("(?i)[?&;]password=|^[^?]*//[^/]*:[^/]*@");

  private final Map<String, Object> values;
  private final Map<String, String> given;

  SinkSettings(Map<String, String> given) {
    this.values = definition().parse(given);
    this.given = given;
  }

  static ConfigDef definition() {
    return new ConfigDef()
        .define(URL, ConfigDef.Type.STRING, ConfigDef.NO_DEFAULT_VALUE, SinkSettings::checkUrl,
            ConfigDef.Importance.HIGH, "The JDBC URL of PostgreSQL or SQLite, with no password.")
        .define(USER, ConfigDef.Type.STRING, null,
            ConfigDef.Importance.HIGH, "The database's user.")
        .define(PASSWORD, ConfigDef.Type.PASSWORD, null,
            ConfigDef.Importance.HIGH, "That user's password.")
        .define(TIMEOUT, ConfigDef.Type.INT, 120_000, ConfigDef.Range.atLeast(1),
            ConfigDef.Importance.LOW, "How long the database may be silent before it is an outage.")
        .define(BACKOFF, ConfigDef.Type.LONG, 3_000L, ConfigDef.Range.atLeast(1),
            ConfigDef.Importance.LOW, "The time between attempts during an outage.")
        .define(DROPPED, ConfigDef.Type.LIST, "",
            ConfigDef.Importance.LOW, "Fields that the schema lacks and whose values may be lost, "
                + "each after its record's full name, as in shop.Item.color.");
  }

  /** These errors leave the value out, since it may hold a password. */
  private static void checkUrl(String name, Object url) {
    if (!(url instanceof String text) || !text.startsWith("jdbc:")) {
      throw new ConfigException(name + " must be a JDBC URL, such as jdbc:postgresql://host/shop");
    }
    if (SECRET.matcher(text).find()) {
      throw new ConfigException(
          name + " must hold no password, since drivers log it. Set " + PASSWORD + " instead");
    }
  }

  /** Fails if the plugin lacks the driver, which a later attempt would take for an outage. */
  void checkDriver() {
    try {
      DriverManager.getDriver((String) values.get(URL));
    } catch (SQLException e) {
      throw new ConfigException("No JDBC driver takes the " + URL
          + ". Check it, and put the driver's jar beside the connector's");
    }
  }

  Connection connect() throws SQLException {
    Properties login = new Properties();
    if (values.get(USER) instanceof String user) {
      login.setProperty("user", user);
    }
    if (values.get(PASSWORD) instanceof Password password) {
      login.setProperty("password", password.value());
    }
    // Without these two, PostgreSQL's driver waits forever for a server that has gone silent.
    String seconds = Long.toString(((Integer) values.get(TIMEOUT) + 999L) / 1000);
    login.setProperty("loginTimeout", seconds);
    login.setProperty("socketTimeout", seconds);
    return DriverManager.getConnection((String) values.get(URL), login);
  }

  long backoff() {
    return (Long) values.get(BACKOFF);
  }

  Set<String> dropped() {
    return ((List<?>) values.get(DROPPED)).stream().map(String::valueOf).collect(Collectors.toSet());
  }

  /** Whether the worker would only log a bad message that it is given, and then forget it. */
  boolean onlyLogsErrors() {
    String topic = given.get("errors.deadletterqueue.topic.name");
    return (topic == null || topic.isBlank())
        && String.valueOf(given.get("errors.log.enable")).trim().equalsIgnoreCase("true");
  }
}
