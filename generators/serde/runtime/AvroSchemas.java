import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.avro.NameValidator;
import org.apache.avro.Schema;
import org.apache.avro.SchemaNormalization;

/** Every definition that each named type has had, by the revision that brought it. */
final class AvroSchemas {
  private static final Map<String, NavigableMap<Integer, Definition>> TYPES = new HashMap<>();
  private static final Map<String, List<String>> FORMER_NAMES = new HashMap<>();
  private static final TreeSet<Integer> REVISIONS = new TreeSet<>();
  private static final Map<String, Schema> CURRENT = new ConcurrentHashMap<>();
  private static final Map<String, Map<Long, Schema>> VERSIONS = new ConcurrentHashMap<>();

  static {
    // The generator puts a call of define here for each definition in the lock file.
  }

  private AvroSchemas() {}

  static Schema current(String name) {
    return CURRENT.computeIfAbsent(name, key -> parse(json(name, REVISIONS.last())));
  }

  /** Returns the version of a record that has this fingerprint, or null. */
  static Schema find(String name, long fingerprint) {
    Schema current = current(name);
    return SchemaNormalization.parsingFingerprint64(current) == fingerprint
        ? current
        : VERSIONS.computeIfAbsent(name, key -> versions(current)).get(fingerprint);
  }

  private static Map<Long, Schema> versions(Schema current) {
    List<String> names = new ArrayList<>(List.of(current.getFullName()));
    names.addAll(current.getAliases());
    names.addAll(FORMER_NAMES.getOrDefault(current.getFullName(), List.of()));
    Map<Long, Schema> versions = new HashMap<>();
    for (String name : names) {
      if (!TYPES.containsKey(name)) {
        continue;
      }
      String later = null;
      for (int revision : REVISIONS.tailSet(TYPES.get(name).firstKey(), true).descendingSet()) {
        String json = json(name, revision);
        if (!json.equals(later)) {
          Schema schema = parse(json);
          versions.putIfAbsent(SchemaNormalization.parsingFingerprint64(schema), schema);
        }
        later = json;
      }
    }
    return versions;
  }

  /** Lists a type after all that it leads to, as they were in a revision. */
  private static String json(String name, int revision) {
    StringJoiner json = new StringJoiner(",", "[", "]");
    Set<String> seen = new HashSet<>(Set.of(name));
    Deque<Visit> path = new ArrayDeque<>(List.of(visit(name, revision)));
    while (!path.isEmpty()) {
      if (!path.peek().uses().hasNext()) {
        json.add(path.pop().json());
        continue;
      }
      String used = path.peek().uses().next();
      if (seen.add(used)) {
        path.push(visit(used, revision));
      }
    }
    return json.toString();
  }

  private static Visit visit(String name, int revision) {
    Definition definition = TYPES.get(name).floorEntry(revision).getValue();
    return new Visit(definition.json(), definition.uses().iterator());
  }

  private static Schema parse(String json) {
    Schema.Parser parser = new Schema.Parser(NameValidator.NO_VALIDATION);
    List<Schema> all = parser.setValidateDefaults(false).parse(json).getTypes();
    return all.get(all.size() - 1);
  }

  private static void define(int revision, String name, String json, String... uses) {
    TYPES.computeIfAbsent(name, key -> new TreeMap<>()).put(revision,
        new Definition(json, List.of(uses)));
    REVISIONS.add(revision);
  }

  private static void renamed(String name, String... formerNames) {
    FORMER_NAMES.put(name, List.of(formerNames));
  }

  private record Definition(String json, List<String> uses) {}

  private record Visit(String json, Iterator<String> uses) {}
}
