import { definitionOf } from "../../lib/model/definition_of.ts";
import { fromRows, generate, loadModel, tables, toRows } from "../../mod.ts";
import { deepEqual, match, ok } from "../support/assert.ts";
import { AWKWARD } from "../support/awkward.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { corpus, testWith } from "../support/needs.ts";
import { openPostgres, postgres, POSTGRES_JDBC, quoted } from "../support/postgres.ts";
import { Project } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { hasValue, randomValue } from "../support/random_value.ts";
import { CORPUS_CASES, RELATIONAL_CASES } from "../support/relational_cases.ts";
import { array, enumOf, record } from "../support/schemas.ts";

const HIBERNATE = ["org.hibernate.orm:hibernate-core:6.6.29.Final", POSTGRES_JDBC];

const primary = (type) => ({ ...type, primary: true });
const fixed = (name, size) => ({ type: "fixed", name, size });
const parts = (name) => array(record(name, { text: "string" }));

/** Keys and JSON columns of the types that need a conversion in Java. */
const OWN = [
  record("own.Blob", { id: fixed("Hash", 8), parts: parts("BlobPart") }),
  record("own.Raw", { id: "bytes", parts: parts("RawPart") }),
  record("own.Key", {
    kind: primary(enumOf("Kind", "class", "plain")),
    hash: primary(fixed("Short", 4)),
    at: primary({ type: "long", logicalType: "timestamp-nanos" }),
    local: primary({ type: "long", logicalType: "local-timestamp-micros" }),
    time: primary({ type: "long", logicalType: "time-micros" }),
    parts: parts("KeyPart"),
  }),
  record("own.Json", {
    id: "int",
    all: array(array("awkward.types.Everything")),
    reals: array(array(["float", "double"])),
  }),
  ...AWKWARD.everyType,
  ...AWKWARD.keywords,
  ...AWKWARD.docs,
];

/** PostgreSQL's months and days are signed. */
function shortenDurations(value) {
  if (value?.milliseconds !== undefined) {
    [value.months, value.days] = [value.months >>> 1, value.days >>> 1];
  } else if (value instanceof Map) value.forEach(shortenDurations);
  else if (value && typeof value === "object") Object.values(value).forEach(shortenDurations);
}

/** Loads what `toRows` wrote, joins it, and replaces it with what the mappers split that into. */
const MAIN = String.raw`
import java.nio.file.*;
import java.util.*;
import org.hibernate.cfg.Configuration;

public class Main {
  public static void main(String[] args) throws Exception {
    java.util.logging.LogManager.getLogManager().reset();
    Configuration configuration = new Configuration()
        .setProperty("jakarta.persistence.jdbc.url", args[0] + "&stringtype=unspecified")
        .setProperty("hibernate.hbm2ddl.auto", "validate");
    List<Class<?>> types = new ArrayList<>();
    for (String name : Files.readAllLines(Path.of("entities.txt"))) types.add(Class.forName(name));
    types.forEach(configuration::addAnnotatedClass);

    try (var factory = configuration.buildSessionFactory()) {
      Set<Object> loaded = new LinkedHashSet<>();
      try (var session = factory.openSession()) {
        for (Class<?> type : types) {
          var query = session.getCriteriaBuilder().createQuery(type);
          query.from(type);
          loaded.addAll(session.createQuery(query).getResultList());
        }
        assert !session.isDirty();
      }

      List<Object> split = new ArrayList<>();
      for (String line : Files.readAllLines(Path.of("mappers.txt"))) {
        Class<?> mapper = Class.forName(line.split(" ")[0]);
        var method = Arrays.stream(mapper.getMethods()).filter(m -> m.getName().equals("split")).findAny().get();
        for (Object message : (List<?>) mapper.getMethod("join", Iterable.class).invoke(null, loaded)) {
          for (Object entity : (List<?>) method.invoke(null, message)) {
            assert line.endsWith(" random") || loaded.contains(entity) : "toRows gave no " + entity;
            split.add(entity);
          }
        }
      }
      assert split.size() == loaded.size() : split.size() + " of " + loaded.size();

      String truncate = Files.readString(Path.of("truncate.sql"));
      factory.inTransaction(session -> {
        session.doWork(connection -> connection.createStatement().execute(truncate));
        split.forEach(session::persist);
      });
      System.out.println(split.size());
    }
  }
}
`;

testWith(
  [jdk, maven, postgres, corpus],
  "Hibernate validates, loads and stores the entities, which agree with toRows",
  async () => {
    const cases = [...RELATIONAL_CASES, ...CORPUS_CASES];
    // Hibernate can use a table whose name has a double quote, but cannot find it to validate it.
    const own = cases.flatMap(({ schemas = [] }) => schemas)
      .map((schema) => ({ ...schema, table: schema.table?.replaceAll('"', "'") }));
    using project = new Project({
      "all.avsc": [...own, ...OWN],
      "Main.java": MAIN,
    });
    const schemas = [project.path("all.avsc"), ...cases.flatMap(({ paths = [] }) => paths)];
    const roots = cases.flatMap(({ roots = [] }) => roots);
    const files = await generate({
      schemas,
      roots,
      generators: [
        { path: "sql" },
        { path: "java", templates: { name: "{{schema.name}}Dto" } },
        {
          path: "java",
          id: "entities",
          options: { shape: "entities", jpa: true },
        },
      ],
    }, { basePath: project.dir });
    await using db = await openPostgres();
    await db.exec(project.read("db/sql/schema.sql"));

    const all = tables(await loadModel(schemas, { roots }));
    const random = new Random(7);
    const messages = new Map();
    for (const { record: root, primary, name } of all) {
      if (!root.isRoot || !hasValue(definitionOf(root))) continue;
      const byKey = new Map();
      for (let n = 0; n < 6; n++) {
        const message = randomValue(random, definitionOf(root), {
          nul: false,
          years: [1900, 9999],
        });
        shortenDurations(message);
        const rows = toRows(root, message, { dialect: "postgresql" });
        const key = primary.length > 0
          ? primary.map((column) => rows[name][0][column.name]).join()
          : n;
        if (byKey.has(key)) continue;
        byKey.set(key, message);
        await db.insert(rows);
      }
      messages.set(root, [...byKey.values()]);
    }

    const classes = (mark) =>
      files.map(({ path }) => path).filter((path) => project.read(path).includes(mark));
    const className = (path) =>
      path.replace(/^generated\/entities\/|\.java$/g, "").replaceAll("/", ".");
    project.write({
      "entities.txt": classes("@Entity").map(className).join("\n"),
      "mappers.txt": classes("> split(")
        .map((path) =>
          className(path) + (project.read(path).includes("randomUUID") ? " random" : "")
        )
        .join("\n"),
      "truncate.sql": `TRUNCATE ${all.map(({ name }) => quoted(name))}`,
    });
    const classpath = mavenClasspath(HIBERNATE);
    compileJava(project, { classpath });
    ok(Number(runJava(project, "Main", { classpath, args: [db.jdbcUrl] })) > 500);

    const rows = await db.dump();
    for (const [root, sent] of messages) deepEqual(new Set(fromRows(root, rows)), new Set(sent));
  },
);

const INDEXED = `namespace shop;
  record Address { string @sql.length(40) city; }
  @sql.indexes([{ "fields": ["home.city", "group"], "unique": true }, { "fields": ["group", "id"] }])
  record User {
    int id;
    string @sql.unique(true) @sql.length(3) @column("E Mail") email;
    int @sql.index(true) group;
    Address home;
  }`;

/** Has Hibernate make the tables, and splits a message whose text fits, and one whose text does not. */
const CREATE = `
import shop.*;
import shop.entities.UserMapper;

public class Main {
  public static void main(String[] args) {
    java.util.logging.LogManager.getLogManager().reset();
    try (var factory = new org.hibernate.cfg.Configuration()
        .setProperty("jakarta.persistence.jdbc.url", args[0])
        .setProperty("hibernate.hbm2ddl.auto", "create-only")
        .setProperty("hibernate.hbm2ddl.halt_on_error", "true")
        .addAnnotatedClass(shop.entities.User.class).buildSessionFactory()) {
      var fits = new User(1, "\\ud83d\\ude00ab", 0, new Address("Delft"));
      factory.inTransaction(session -> UserMapper.split(fits).forEach(session::persist));
      UserMapper.split(new User(2, "abc ", 0, new Address("Delft")));
    } catch (IllegalArgumentException error) {
      System.out.print(error.getMessage());
    }
  }
}`;

testWith([jdk, maven, postgres], "Hibernate makes the indexes and lengths of the SQL", async () => {
  using project = new Project({ "shop.avdl": INDEXED, "Main.java": CREATE });
  const entities = { path: "java", id: "entities", options: { shape: "entities", jpa: true } };
  const generators = [{ path: "sql" }, { path: "java" }, entities];
  await generate({ schemas: ["shop.avdl"], generators }, { basePath: project.dir });
  await using ours = await openPostgres();
  await using theirs = await openPostgres();
  await ours.exec(project.read("db/sql/schema.sql"));
  const classpath = mavenClasspath(HIBERNATE);
  compileJava(project, { classpath });
  match(runJava(project, "Main", { classpath, args: [theirs.jdbcUrl] }), /email.* 3 /);
  deepEqual(await theirs.query('SELECT "E Mail" AS email FROM "user"'), [{ email: "😀ab" }]);

  const facts = `SELECT indexdef FROM pg_indexes WHERE tablename = 'user' AND indexname !~ 'pkey'
    UNION SELECT column_name || character_maximum_length FROM information_schema.columns
    WHERE table_name = 'user' AND character_maximum_length > 0 ORDER BY 1`;
  const expected = await ours.query(facts);
  deepEqual([expected.length, await theirs.query(facts)], [6, expected]);
});
