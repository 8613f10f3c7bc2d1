import { generate, toRows } from "../../mod.ts";
import { deepEqual, match, ok } from "../support/assert.ts";
import { ALL_AWKWARD } from "../support/awkward.ts";
import { compileJava, jdk, runJava } from "../support/java.ts";
import { javaValues } from "../support/java_values.ts";
import { testWith } from "../support/needs.ts";
import { Project } from "../support/project.ts";
import { Random } from "../support/random.ts";
import { randomSchema } from "../support/random_schema.ts";
import { RELATIONAL_CASES } from "../support/relational_cases.ts";
import { array, modelOf, record } from "../support/schemas.ts";

const ENTITIES = { path: "java", id: "entities", options: { shape: "entities" } };

const MAIN = String.raw`
import java.lang.reflect.InvocationTargetException;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.*;

public class Main {
  public static void main(String[] mappers) throws Exception {
    for (String name : mappers) {
      Class<?> mapper = Class.forName(name);
      var split = Arrays.stream(mapper.getMethods()).filter(m -> m.getName().equals("split")).findAny().get();
      int tried = 0;
      for (int seed = 0; seed < 40; seed++) {
        Object message = RandomValues.of(split.getParameterTypes()[0], seed);
        List<?> entities;
        try {
          entities = (List<?>) split.invoke(null, message);
        } catch (InvocationTargetException e) {
          if (String.valueOf(e.getCause().getMessage()).endsWith("cannot have an exponent")) continue;
          throw e;
        }
        Collections.shuffle(entities, new Random(seed));
        Object joined = mapper.getMethod("join", Iterable.class).invoke(null, entities);
        assert joined.equals(List.of(message)) : "\n" + message + "\n" + joined;
        tried++;
      }
      assert tried > 10 : name;
    }

    var item = new small.Item(new BigDecimal("1.5"));
    var order = new small.Order(7, Instant.parse("2026-01-31T00:00:00.123Z"), null, List.of(item, item), List.of(1));
    System.out.println(small.entities.OrderMapper.split(order).subList(0, 2));

    var reals = new small.Reals();
    for (String text : new String(System.in.readAllBytes()).split(" ")) {
      reals.getWide().add(Double.parseDouble(text));
      reals.getNarrow().add((float) Double.parseDouble(text));
    }
    var row = (small.entities.Reals) small.entities.RealsMapper.split(reals).get(0);
    System.out.println(row.getWide() + row.getNarrow());

    refused(() -> small.entities.OrderMapper.split(order.toBuilder().setAt(null).build()));
    refused(() -> small.entities.OrderMapper.split(order.toBuilder().addItem(null).build()));
    refused(() -> small.entities.OrderMapper.split(order.toBuilder().addItem(new small.Item(new BigDecimal("0.001"))).build()));
    refused(() -> small.entities.OrderMapper.split(order.toBuilder().setTo(new small.Place("\ud800")).build()));
    var fine = Instant.parse("2026-01-31T00:00:00.123999Z");
    refused(() -> small.entities.OrderMapper.split(order.toBuilder().setAt(fine).build()));
    refused(() -> small.entities.OrderMapper.split(order.toBuilder().setAt(Instant.parse("+300000000-01-01T00:00:00Z")).build()));
    refused(() -> small.entities.TimesMapper.split(new small.Times(List.of(java.time.LocalTime.ofNanoOfDay(1)))));
    var loop = new tree.Category(1, "", new ArrayList<>());
    loop.addChild(loop);
    refused(() -> tree.entities.CategoryMapper.split(loop));

    damaged(order, all -> all.add(all.get(0)));
    damaged(order, all -> ((small.entities.Item) all.get(2)).setPosition(0));
    damaged(order, all -> ((small.entities.Order) all.get(0)).setToCity("Rome"));
    damaged(order, all -> ((small.entities.Order) all.get(0)).setToPresent(true));
    damaged(order, all -> ((small.entities.Order) all.get(0)).setCodes("[1,]"));
    damaged(order, all -> ((small.entities.Order) all.get(0)).setCodes("[\"1\"]"));
  }

  static void damaged(small.Order order, java.util.function.Consumer<List<Object>> damage) {
    List<Object> entities = small.entities.OrderMapper.split(order);
    damage.accept(entities);
    refused(() -> small.entities.OrderMapper.join(entities));
  }

  static void refused(Runnable work) {
    try {
      work.run();
      System.out.println("accepted");
    } catch (IllegalArgumentException e) {
      System.out.println(e.getMessage());
    }
  }
}
`;

const SMALL = record("small.Order", {
  id: "long",
  at: { type: "long", logicalType: "timestamp-millis" },
  to: ["null", record("Place", { city: "string" })],
  items: array(record("Item", {
    price: { type: "bytes", logicalType: "decimal", precision: 4, scale: 2 },
  })),
  codes: array("int"),
});

const TIMES = record("small.Times", { all: array({ type: "long", logicalType: "time-micros" }) });

const REALS = record("small.Reals", { wide: array("double"), narrow: array("float") });

/** Each power of two, where the fewest digits are hardest to find, and numbers of every size. */
function hardNumbers() {
  const random = new Random(3);
  return [
    ...Array.from({ length: 2098 }, (_, index) => 2 ** (index - 1074)),
    ...Array.from({ length: 2000 }, () => (random.next() - 0.5) * 10 ** random.int(-25, 25)),
    ...[0, NaN, -Infinity, 1e21, 1e20, 1e-6, 1e-7, 2e23, 0.1, Number.MAX_VALUE],
  ];
}

const CLASHES = record("clash.Order", {
  owned: array(record("OrderMapper", { index: record("MapperSupport", { entity: "int" }) })),
  message: record("Part", { item: array(array("bytes")), json: ["null", array("Part")] }),
});

testWith([jdk], "mappers give back what they split, and refuse what does not fit", async () => {
  const own = RELATIONAL_CASES.flatMap(({ schemas = [] }) => schemas);
  const random = Array.from(
    { length: 25 },
    (_, seed) =>
      randomSchema(new Random(seed), { namespace: `random${seed}`, without: ["big-decimal"] }),
  );
  using project = new Project({
    "schemas/all.avsc": [...own, ...random, ...ALL_AWKWARD, SMALL, TIMES, REALS, CLASHES],
    "Main.java": MAIN,
  });
  const files = await generate({
    schemas: ["schemas"],
    roots: RELATIONAL_CASES.flatMap(({ roots = [] }) => roots),
    generators: [{ path: "java" }, ENTITIES, { use: javaValues }],
  }, { basePath: project.dir });
  compileJava(project);

  const args = files.map(({ path }) => path)
    .filter((path) => project.read(path).includes("> split("))
    .map((path) => path.slice("generated/entities/".length, -".java".length).replaceAll("/", "."));
  ok(args.length > 40);
  const numbers = hardNumbers();
  const [entities, reals, ...errors] = runJava(project, "Main", { args, input: numbers.join(" ") })
    .trim().split("\n");
  const [row] =
    toRows(modelOf([REALS]).get("small.Reals"), { wide: numbers, narrow: numbers.map(Math.fround) })
      .reals;
  deepEqual(reals.split(","), (row.wide + row.narrow).split(","));
  match(
    entities,
    /^\[Order\[id=7, at=2026-01-31T00:00:00.123Z, to_present=false, to_city=null, codes=\[1\]\]/,
  );
  match(entities, /Item\[id=[-\w]{14}5[-\w]{21}, small_order_id=7, position=0, price=1.50\]/);
  deepEqual(errors, [
    "small.Order.at is null, but the schema requires it",
    "An element of small.Order.items is null, but the schema requires it",
    "small.Item.price is 0.001, which is no decimal(4, 2)",
    "small.Place.city has a lone surrogate",
    "small.Order.at is 2026-01-31T00:00:00.123999Z, which is finer than its schema allows. Use truncatedTo(ChronoUnit.MILLIS)",
    "small.Order.at is +300000000-01-01T00:00:00Z, which is out of range",
    "A time-micros is 00:00:00.000000001, which is finer than its schema allows. Use truncatedTo(ChronoUnit.MICROS)",
    "The value is beyond the limit of 1000 levels",
    "Two entities of small_order have the same key",
    "A list of small.Order.items has the position 0 twice",
    "small_order.to_present is false, but what it stands for has values",
    "The column small_order.to_city is null, but the schema requires it",
    "A JSON column holds no JSON at character 4",
    "A JSON column does not fit its schema: expected a number",
  ]);
});
