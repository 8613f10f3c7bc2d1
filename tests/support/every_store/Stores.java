import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.lang.reflect.InvocationTargetException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;
import org.apache.avro.Schema;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.io.Decoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.message.BinaryMessageEncoder;
import org.apache.kafka.common.serialization.Serde;

/**
 * Compiles one generated project after another, and converts bytes with the latest. A request is a
 * line of words, and so is its answer. Bytes are in hex, and a row is its record, ":" and its bytes.
 */
public class Stores {
  static final int HEADER = 10;
  static final HexFormat HEX = HexFormat.of();
  // The fast reader fails on a default that is an empty list in a union.
  static final GenericData DATA = new GenericData().setFastReaderEnabled(false);
  static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
  static final StandardJavaFileManager FILES = JAVAC.getStandardFileManager(null, null, null);

  static final Map<Path, String> COMPILED = new HashMap<>();

  static Path classes;
  static URLClassLoader loader;
  static String namespace;
  static String root;

  public static void main(String[] args) throws Exception {
    classes = Path.of(args[0]);
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = in.readLine()) != null; ) {
      try {
        System.out.println(answer(line.split("\t")));
      } catch (Exception e) {
        Throwable cause = e instanceof InvocationTargetException ? e.getCause() : e;
        System.out.println("! " + cause.toString().replace('\n', ' '));
      }
    }
  }

  static String answer(String[] words) throws Exception {
    return switch (words[0]) {
      case "compile" -> compile(Path.of(words[1]), words[2], words[3]);
      case "convert" -> write(words[2], root, read(words[1], root, words[3]));
      case "split" -> split(words[1], words[2]);
      case "join" -> join(words[1], words[2]);
      case "apache" -> apache(words[1], words[2], words[3], words[4]);
      default -> throw new IllegalArgumentException(words[0]);
    };
  }

  static String compile(Path project, String newNamespace, String newRoot) throws Exception {
    for (Path path : filesIn(classes)) if (isOfType(path)) Files.delete(path);
    // Most of the code is support classes. Those are compiled again only if they have changed.
    List<Path> sources = new ArrayList<>();
    for (Path path : filesIn(project)) {
      if (!path.toString().endsWith(".java")) continue;
      String text = Files.readString(path);
      if (isOfType(path) || !text.equals(COMPILED.put(project.relativize(path), text))) {
        sources.add(path);
      }
    }
    StringWriter log = new StringWriter();
    String path = System.getProperty("java.class.path") + File.pathSeparator + classes;
    List<String> flags = List.of("-proc:none", "-cp", path, "-d", classes.toString());
    var units = FILES.getJavaFileObjectsFromPaths(sources);
    if (!JAVAC.getTask(log, FILES, null, flags, null, units).call()) {
      COMPILED.clear();
      throw new IllegalStateException(log.toString());
    }
    if (loader != null) loader.close();
    loader = new URLClassLoader(new URL[] {classes.toUri().toURL()});
    namespace = newNamespace;
    root = newRoot;
    return "compiled";
  }

  /** The named types are called T1, T2 and so on. */
  static boolean isOfType(Path path) {
    return path.getFileName().toString().matches("T\\d.*");
  }

  static List<Path> filesIn(Path folder) throws Exception {
    try (var all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }

  static String split(String store, String message) throws Exception {
    Object value = read("avro.messages", root, message);
    List<String> rows = new ArrayList<>();
    for (Object row : (List<?>) mapper().getMethod("split", value.getClass()).invoke(null, value)) {
      String record = row.getClass().getSimpleName();
      rows.add(record + ":" + write(store, record, row));
    }
    return String.join(" ", rows);
  }

  static String join(String store, String text) throws Exception {
    List<Object> rows = new ArrayList<>();
    for (String row : text.split(" ")) rows.add(read(store, row.split(":")[0], row.split(":")[1]));
    List<?> messages = (List<?>) mapper().getMethod("join", Iterable.class).invoke(null, rows);
    if (messages.size() != 1) throw new IllegalStateException(messages.size() + " messages");
    return write("avro.messages", root, messages.get(0));
  }

  /** A datum reader would apply aliases twice. So they are applied here, and `bare` has none. */
  static String apache(String writer, String reader, String bare, String hex) throws Exception {
    Schema written = Schema.applyAliases(parse(writer), parse(reader));
    Schema wanted = parse(bare);
    byte[] message = HEX.parseHex(hex);
    Decoder in = DecoderFactory.get().binaryDecoder(message, HEADER, message.length - HEADER, null);
    Object value = new GenericDatumReader<>(written, wanted, DATA).read(null, in);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    new BinaryMessageEncoder<>(GenericData.get(), wanted).encode(value, out);
    return HEX.formatHex(out.toByteArray());
  }

  static Schema parse(String json) {
    return new Schema.Parser().parse(json);
  }

  static Class<?> mapper() throws Exception {
    return loader.loadClass(namespace + ".entities." + root + "Mapper");
  }

  static Object read(String store, String record, String hex) throws Exception {
    return serde(store, record).deserializer().deserialize("topic", HEX.parseHex(hex));
  }

  static String write(String store, String record, Object value) throws Exception {
    return HEX.formatHex(serde(store, record).serializer().serialize("topic", value));
  }

  @SuppressWarnings("unchecked")
  static Serde<Object> serde(String store, String record) throws Exception {
    Class<?> type = loader.loadClass(namespace + "." + store + "." + record + "Serde");
    return (Serde<Object>) type.getConstructor().newInstance();
  }
}
