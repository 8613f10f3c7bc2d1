import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.config.ConfigDef;
import org.apache.kafka.connect.connector.Task;
import org.apache.kafka.connect.sink.SinkConnector;

/** Gives every task the same config. Kafka shares the partitions out among them. */
public abstract class SinkConnectorBase extends SinkConnector {
  private final Class<? extends Task> task;
  private Map<String, String> settings;

  protected SinkConnectorBase(Class<? extends Task> task) {
    this.task = task;
  }

  /** Returns the Implementation-Version in the manifest of a class's jar, or else 1. */
  static String versionOf(Class<?> plugin) {
    String version = plugin.getPackage().getImplementationVersion();
    return version == null ? "1" : version;
  }

  @Override
  public String version() {
    return versionOf(getClass());
  }

  @Override
  public ConfigDef config() {
    return SinkSettings.definition();
  }

  @Override
  public void start(Map<String, String> settings) {
    new SinkSettings(settings).checkDriver();
    this.settings = new HashMap<>(settings);
  }

  @Override
  public Class<? extends Task> taskClass() {
    return task;
  }

  @Override
  public List<Map<String, String>> taskConfigs(int maxTasks) {
    return Collections.nCopies(maxTasks, settings);
  }

  @Override
  public void stop() {}
}
