import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.avro.LogicalType;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;
import org.apache.avro.message.SchemaStore;
import org.apache.kafka.common.Configurable;
import org.apache.kafka.common.config.ConfigException;

/** Avro's single-object encoding: C3 01, the fingerprint of the writer's schema, and the value. */
public abstract class AvroSerde<T> extends RecordSerde<T> {
  /** The config key for a SchemaStore: an instance, its class, or the name of that. */
  public static final String SCHEMA_STORE_CONFIG = "sofa.schema.store";

  /** The most records, lists and maps that may lie inside each other. */
  static final int MAX_DEPTH = 1000;

  static final String TOO_MANY_EMPTY = "The value has over a million items or fields of no width";

  /** How many of a time's units make a second. */
  protected static final long MILLIS = 1_000L, MICROS = 1_000_000L, NANOS = 1_000_000_000L;

  private static final int HEADER_SIZE = 10;

  private final Class<T> type;
  private final String name;
  private final Mapping mapping;
  private final AvroOutput.Writer<T> write;
  private final Function<AvroInput, T> read;
  private final Map<Long, AvroReader> readers = new ConcurrentHashMap<>();
  private volatile byte[] header;
  private volatile SchemaStore store;

  /** The two functions are for today's version. Any other is read through the mapping. */
  protected AvroSerde(
      Class<T> type,
      String name,
      AvroOutput.Writer<T> write,
      Function<AvroInput, T> read,
      Mapping mapping,
      SchemaStore store) {
    super(name);
    this.type = type;
    this.name = name;
    this.write = write;
    this.read = read;
    this.mapping = mapping;
    this.store = store;
  }

  /** Returns the schema that this Serde writes, without its docs. */
  public final Schema schema() {
    return AvroSchemas.current(name);
  }

  @Override
  public final void configure(Map<String, ?> configs, boolean isKey) {
    Object given = configs.get(SCHEMA_STORE_CONFIG);
    if (given instanceof SchemaStore instance) {
      store = instance;
    } else if (given != null) {
      SchemaStore created = create(given);
      if (created instanceof Configurable configurable) {
        configurable.configure(configs);
      }
      store = created;
    }
  }

  @Override
  protected final byte[] encode(T value) {
    AvroOutput output = new AvroOutput();
    output.writeFixed(header());
    try {
      write.write(value, output, name);
    } catch (ClassCastException e) {
      throw new IllegalArgumentException(e.getMessage(), e);
    }
    return output.end(HEADER_SIZE);
  }

  @Override
  protected final T decode(byte[] bytes) {
    if (bytes.length < HEADER_SIZE || bytes[0] != (byte) 0xC3 || bytes[1] != 1) {
      boolean isFramed = bytes.length > 4 && bytes[0] == 0;
      throw new IllegalArgumentException(
          "The bytes lack the header of Avro's single-object encoding"
          + (isFramed ? ". They may be from a Schema Registry's serializer" : ""));
    }
    long fingerprint = fingerprintIn(bytes);
    if (fingerprint != fingerprintIn(header())) {
      return resolve(fingerprint, bytes);
    }
    try {
      AvroInput input = new AvroInput(bytes, HEADER_SIZE);
      return input.end(read.apply(input));
    } catch (RuntimeException e) {
      // The general reader fails in the same place, and knows which field that is.
      resolve(fingerprint, bytes);
      throw e;
    }
  }

  private T resolve(long fingerprint, byte[] bytes) {
    AvroReader reader = readers.get(fingerprint);
    if (reader == null) {
      reader = new AvroReader(schemaOf(fingerprint), schema(), mapping);
      readers.put(fingerprint, reader);
    }
    return type.cast(reader.read(new AvroInput(bytes, HEADER_SIZE)));
  }

  private byte[] header() {
    if (header == null) {
      long fingerprint = SchemaNormalization.parsingFingerprint64(schema());
      header = ByteBuffer.allocate(HEADER_SIZE).order(ByteOrder.LITTLE_ENDIAN)
          .put((byte) 0xC3).put((byte) 1).putLong(fingerprint).array();
    }
    return header;
  }

  private static long fingerprintIn(byte[] message) {
    return (long) AvroInput.LONGS.get(message, 2);
  }

  private Schema schemaOf(long fingerprint) {
    Schema found = AvroSchemas.find(name, fingerprint);
    if (found == null && store != null) {
      found = store.findByFingerprint(fingerprint);
    }
    if (found == null || SchemaNormalization.parsingFingerprint64(found) != fingerprint) {
      throw new IllegalArgumentException(String.format(
          "No known version has the fingerprint %016x. A later one takes a SchemaStore",
              fingerprint));
    }
    return found;
  }

  private SchemaStore create(Object given) {
    try {
      ClassLoader loader = type.getClassLoader();
      Class<?> named = given instanceof Class<?> known ? known
          : loader.loadClass(given.toString().trim());
      if (named.getConstructor().newInstance() instanceof SchemaStore created) {
        return created;
      }
      throw new ConfigException(SCHEMA_STORE_CONFIG, given, "It is no SchemaStore");
    } catch (ReflectiveOperationException e) {
      ConfigException failure = new ConfigException(SCHEMA_STORE_CONFIG, given, e.toString());
      failure.initCause(e);
      throw failure;
    }
  }

  /** Returns the name of a schema's logical type, or an empty text. */
  static String logicalName(Schema schema) {
    LogicalType logical = schema.getLogicalType();
    return logical == null ? "" : logical.getName();
  }

  /** Returns how many of a timestamp's units make a second. */
  static long perSecond(String logicalName) {
    return logicalName.endsWith("millis") ? MILLIS : logicalName.endsWith("micros") ? MICROS : NANOS;
  }

  /** Returns how many values of no width a body of so many bytes may hold. */
  static long mostEmpty(int size) {
    return 1_000_000L + 16L * size;
  }

  /** Adds the innermost field to a failure. */
  static RuntimeException in(Schema record, String field, RuntimeException cause) {
    return cause instanceof FieldException ? cause
        : new FieldException(record.getName() + "." + field, cause);
  }

  private static final class FieldException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    FieldException(String field, RuntimeException cause) {
      super(field + ": " + cause.getMessage(), cause);
    }
  }
}
