import java.util.Objects;
import org.apache.kafka.connect.data.Schema;
import org.apache.kafka.connect.data.SchemaBuilder;
import org.apache.kafka.connect.data.Struct;

/** What the tests of structs and tasks share. */
final class Checks {
  private Checks() {}

  static void same(Object expected, Object actual) {
    assert Objects.deepEquals(expected, actual) : "Expected " + expected + ", found " + actual;
  }

  static void fails(Class<? extends Exception> type, String words, Runnable work) {
    try {
      work.run();
    } catch (RuntimeException e) {
      if (type.isInstance(e) && e.getMessage().contains(words)) {
        return;
      }
      throw new AssertionError("Expected a failure with: " + words, e);
    }
    throw new AssertionError("Nothing failed with: " + words);
  }

  /** A struct with this name, from the name, schema and value of each field. */
  static Struct struct(String name, Object... fields) {
    SchemaBuilder schema = SchemaBuilder.struct().name(name);
    for (int i = 0; i < fields.length; i += 3) {
      schema.field((String) fields[i], (Schema) fields[i + 1]);
    }
    Struct struct = new Struct(schema.build());
    for (int i = 0; i < fields.length; i += 3) {
      struct.put((String) fields[i], fields[i + 2]);
    }
    return struct;
  }
}
