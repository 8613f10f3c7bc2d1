// The struct of a row fits the table that `sql` creates, when it is bound as a JDBC sink binds it.

import { generate } from "@sofa/cli";
import { deepEqual } from "../support/assert.ts";
import { withDefaults } from "../support/awkward.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { KAFKA_JAVA } from "../support/kafka.ts";
import { maven, mavenClasspath } from "../support/maven.ts";
import { testWith } from "../support/needs.ts";
import { openPostgres, postgres, POSTGRES_JDBC } from "../support/postgres.ts";
import { Project } from "../support/project.ts";
import { array, enumOf } from "../support/schemas.ts";

const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
const ID = "00000000-0000-0000-0000-000000000007";

/** For each column its type, a value, and that value as PostgreSQL prints it. */
const COLUMNS = {
  id: [logical("string", "uuid"), ID, ID],
  level: [enumOf("Level", "LOW"), "LOW", "LOW"],
  tags: [array("int"), [1, 2], "[1,2]"],
  price: [logical("bytes", "decimal", { precision: 4, scale: 2 }), "\x04\xd2", "12.34"],
  ratio: [logical("bytes", "big-decimal"), "\x02\x05\x14", "0.0000000005"],
  day: [logical("int", "date"), 1, "1970-01-02"],
  millis: [logical("long", "timestamp-millis"), 1, "1970-01-01 00:00:00.001+00"],
  micros: [logical("long", "timestamp-micros"), 1, "1970-01-01 00:00:00.000001+00"],
  nanos: [logical("long", "timestamp-nanos"), 1, "1"],
  local: [logical("long", "local-timestamp-micros"), 1, "1970-01-01 00:00:00.000001"],
  clock: [logical("long", "time-micros"), 1, "00:00:00.000001"],
  span: [
    logical("fixed", "duration", { name: "Span", size: 12 }),
    "\x01\0\0\0\x02\0\0\0\x03\0\0\0",
    "1 mon 2 days 00:00:00.003",
  ],
};

const SINK = `
import java.sql.*;
import java.util.*;
import org.apache.kafka.connect.data.Field;
import org.apache.kafka.connect.data.Struct;

public class Sink {
  public static void main(String[] args) throws SQLException {
    TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
    Struct row = app.connect.entities.SampleConverter.toStruct(new app.entities.Sample());
    List<Field> fields = row.schema().fields();
    String names = String.join(", ", fields.stream().map(field -> '"' + field.name() + '"').toList());
    String sql = "INSERT INTO sample (" + names + ") VALUES (?" + ", ?".repeat(fields.size() - 1) + ")";
    try (var db = DriverManager.getConnection(args[0]); var insert = db.prepareStatement(sql)) {
      for (Field field : fields) {
        Object value = row.get(field);
        insert.setObject(field.index() + 1, value instanceof java.util.Date date ? new Timestamp(date.getTime()) : value);
      }
      insert.execute();
    }
  }
}`;

testWith([jdk, maven, postgres], "the struct of a row goes into its table by JDBC", async () => {
  using project = new Project({ "a.avsc": withDefaults("app.Sample", COLUMNS), "Sink.java": SINK });
  const rows = ["java", "serde", "connect"].map((path) => ({
    path,
    options: { shape: "entities" },
  }));
  await generate({
    schemas: ["a.avsc"],
    generators: [...rows, { path: "java", id: "messages" }, { path: "sql" }],
  }, {
    basePath: project.dir,
  });
  await using db = await openPostgres();
  await db.exec(project.read("db/sql/schema.sql"));

  const classpath = [...mavenClasspath(KAFKA_JAVA), ...mavenClasspath([POSTGRES_JDBC])];
  compileJava(project, { classpath });
  runJava(project, "Sink", { classpath, args: [db.jdbcUrl + "&stringtype=unspecified"] });
  await db.exec("SET TIME ZONE 'UTC'");
  const [row] = await db.query("SELECT * FROM sample");
  deepEqual(Object.entries(row), Object.entries(COLUMNS).map(([name, [, , text]]) => [name, text]));
});
