import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;

/** What differs between the databases, apart from the statements of a plan. */
enum SqlDialect {
  POSTGRESQL {
    /** All rows are one parameter: a JSON array of arrays of texts. */
    @Override
    List<Given> given(List<Object[]> rows) {
      StringJoiner json = new StringJoiner(",", "[", "]");
      for (Object[] row : rows) {
        json.add(MapperSupport.Json.array(Arrays.asList(row), cell -> cell == null ? "null"
            : MapperSupport.Json.of(
                cell instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : cell.toString())));
      }
      // The limit tells the planner that there is one row, where it would guess a hundred.
      String query = "SELECT value AS cells FROM jsonb_array_elements(?::text::jsonb)"
          + (rows.size() == 1 ? " LIMIT 1" : "");
      return List.of(new Given(query, List.of(json.toString())));
    }

    @Override
    boolean isRefusal(SQLException e) {
      // Bad data, a broken constraint, or a value over some limit, such as an index's.
      return String.valueOf(e.getSQLState()).matches("22...|23...|54000");
    }

    @Override
    String date(LocalDate date, String rest) {
      if (date.toEpochDay() < -2_440_588 || date.getYear() > (rest.isEmpty() ? 5_874_897 : 294_276)) {
        throw new IllegalArgumentException("PostgreSQL cannot hold the date " + date);
      }
      int year = date.getYear();
      return digits(year > 0 ? year : 1 - year, 4) + day(date) + rest + (year > 0 ? "" : " BC");
    }

    @Override
    void check(String logical, Object cell) {
      if (logical.equals("big-decimal") && cell.toString().contains("E+")) {
        throw new IllegalArgumentException("PostgreSQL would not keep the exponent of " + cell);
      }
    }
  },

  SQLITE {
    /** Each value is a parameter, and a statement can have 32,766 of them. */
    @Override
    List<Given> given(List<Object[]> rows) {
      int width = rows.get(0).length;
      int most = 32_766 / width;
      String tuple = "(" + String.join(",", Collections.nCopies(width, "?")) + ")";
      List<Given> parts = new ArrayList<>();
      for (int start = 0; start < rows.size(); start += most) {
        List<Object[]> part = rows.subList(start, Math.min(rows.size(), start + most));
        List<Object> values = new ArrayList<>();
        part.forEach(row -> Collections.addAll(values, row));
        parts.add(new Given(
            "VALUES " + String.join(",", Collections.nCopies(part.size(), tuple)), values));
      }
      return parts;
    }

    @Override
    boolean isRefusal(SQLException e) {
      // SQLITE_TOOBIG, SQLITE_CONSTRAINT and SQLITE_MISMATCH.
      return List.of(18, 19, 20).contains(e.getErrorCode() & 0xFF);
    }

    @Override
    String date(LocalDate date, String rest) {
      int year = date.getYear();
      String sign = year < 0 ? "-" : year > 9999 ? "+" : "";
      return sign + digits(Math.abs(year), sign.isEmpty() ? 4 : 6) + day(date) + rest;
    }

    @Override
    void check(String logical, Object cell) {
      if (cell instanceof Double number && (number.isNaN() || number.equals(-0.0))) {
        throw new IllegalArgumentException("SQLite cannot hold " + number);
      }
    }
  };

  /** A query that gives some rows, and its parameters. */
  record Given(String query, List<Object> parameters) {}

  static SqlDialect of(String product) throws SQLException {
    for (SqlDialect dialect : values()) {
      if (dialect.name().equalsIgnoreCase(product)) {
        return dialect;
      }
    }
    throw new SQLFeatureNotSupportedException("A store needs PostgreSQL or SQLite, not " + product);
  }

  /** Returns what a plan calls it. */
  String id() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Returns the rows in as few parts as the database allows. */
  abstract List<Given> given(List<Object[]> rows);

  /** Whether the database objects to the values, and not to the moment or the statement. */
  abstract boolean isRefusal(SQLException e);

  /** Spells a date, and what follows it in a timestamp. */
  abstract String date(LocalDate date, String rest);

  /** Refuses a value that the database would take and change. */
  abstract void check(String logical, Object cell);

  static String digits(long number, int width) {
    String text = Long.toString(number);
    return "0".repeat(Math.max(0, width - text.length())) + text;
  }

  private static String day(LocalDate date) {
    return "-" + digits(date.getMonthValue(), 2) + "-" + digits(date.getDayOfMonth(), 2);
  }
}
