import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serializer;

/**
 * A Serde that is its own serializer and deserializer, so that a client's config can name it as
 * any of the three. Null is a tombstone. Threads may share an instance.
 */
public abstract class RecordSerde<T> implements Serde<T>, Serializer<T>, Deserializer<T> {
  private final String name;

  protected RecordSerde(String name) {
    this.name = name;
  }

  /** Throws an IllegalArgumentException if the value does not fit the schema. */
  protected abstract byte[] encode(T value);

  /** Throws an IllegalArgumentException if the bytes are bad. */
  protected abstract T decode(byte[] bytes);

  @Override
  public final byte[] serialize(String topic, T value) {
    try {
      return value == null ? null : encode(value);
    } catch (IllegalArgumentException e) {
      throw failure("write", topic, e);
    }
  }

  @Override
  public final T deserialize(String topic, byte[] bytes) {
    try {
      return bytes == null ? null : decode(bytes);
    } catch (IllegalArgumentException e) {
      throw failure("read", topic, e);
    }
  }

  @Override
  public final Serializer<T> serializer() {
    return this;
  }

  @Override
  public final Deserializer<T> deserializer() {
    return this;
  }

  @Override
  public void configure(Map<String, ?> configs, boolean isKey) {}

  @Override
  public void close() {}

  private SerializationException failure(String verb, String topic, RuntimeException cause) {
    String place = topic == null ? "" : " on the topic " + topic;
    return new SerializationException("Cannot " + verb + " " + name + place + ": "
        + cause.getMessage(), cause);
  }
}
