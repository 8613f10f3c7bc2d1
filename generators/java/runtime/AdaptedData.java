import java.lang.reflect.Type;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.Schema;
import org.apache.avro.specific.SpecificData;

/**
 * Avro takes a schema's namespace for the package of its class. This also finds the classes of a
 * namespace that no package can have, such as shop.order-service.
 */
final class AdaptedData extends SpecificData {
  static final SpecificData MODEL = new AdaptedData();

  /** By full name, a schema whose namespace is the package. */
  private final Map<String, Schema> standIns = new ConcurrentHashMap<>();

  private AdaptedData() {
    super(AdaptedData.class.getClassLoader());
  }

  @Override
  public Class<?> getClass(Schema schema) {
    return super.getClass(switch (schema.getType()) {
      case RECORD, ENUM, FIXED -> standIns.computeIfAbsent(
          schema.getFullName(),
          name -> Schema.createRecord(schema.getName(), null, packageOf(schema), false));
      default -> schema;
    });
  }

  /** Avro would rename the schema after its package, and so change its fingerprint. */
  @Override
  protected Schema createSchema(Type type, Map<String, Schema> names) {
    try {
      if (type instanceof Class<?> generated) {
        return (Schema) generated.getField("SCHEMA$").get(null);
      }
    } catch (ReflectiveOperationException e) {
      // It is no generated class.
    }
    return super.createSchema(type, names);
  }

  private static String packageOf(Schema schema) {
    StringJoiner parts = new StringJoiner(".");
    String namespace = schema.getNamespace() == null ? "" : schema.getNamespace();
    for (String part : namespace.split("\\.")) {
      String valid = part.replaceAll("[^\\p{L}\\p{Nd}\\p{Mn}\\p{Mc}_$]", "_")
          .replaceFirst("^(?![\\p{L}_$])", "_");
      if (!part.isEmpty()) {
        parts.add(valid.equals("_") && !part.equals("_") ? "__" : valid);
      }
    }
    return parts.toString();
  }
}
