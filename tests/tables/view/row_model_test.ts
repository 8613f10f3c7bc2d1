import { defineGenerator, render, rowModel, schemaJson, tables } from "../../../mod.ts";
import { deepEqual, equal } from "../../support/assert.ts";
import { ROOT } from "../../support/project.ts";
import { modelOfCase, RELATIONAL_CASES } from "../../support/relational_cases.ts";
import { array, enumOf, modelOf, record } from "../../support/schemas.ts";

Deno.test("each table is a valid record with a field for each column", async () => {
  for (const each of RELATIONAL_CASES) {
    const model = await modelOfCase(each);
    const rows = rowModel(model);
    for (const table of tables(model)) {
      const row = rows.of(table.record);
      equal(rows.tableOf(row), table);
      const { fields } = modelOf([schemaJson(row)]).get(row.schema.fullname);
      deepEqual(
        fields.map(({ name, nullable, props }) => [props.column ?? name, nullable]),
        table.columns.map(({ name, nullable }) => [name, nullable]),
      );
    }
  }
});

Deno.test("a row keeps the defaults and earlier names of its fields", () => {
  const home = record("Home", {}, {
    fields: [{ name: "city", type: "string", aliases: ["town"] }],
  });
  const model = modelOf([record("a.User", {}, {
    aliases: ["Person"],
    fields: [
      { name: "id", type: "int" },
      { name: "level", type: [enumOf("Level", "LOW"), "null"], default: "LOW" },
      { name: "tags", type: array(["null", "int"]), default: [1] },
      { name: "home", type: ["null", home], default: null, aliases: ["oldHome"] },
    ],
  })]);
  const row = JSON.parse(schemaJson(rowModel(model).of(model.get("a.User")), { docs: false }));
  deepEqual([row.namespace, row.aliases], ["a.entities", ["a.entities.Person"]]);
  deepEqual(row.fields.slice(1), [
    { name: "level", type: [enumOf("Level", "LOW"), "null"], default: "LOW" },
    { name: "tags", type: "string", default: '[{"int":1}]' },
    { name: "home_present", type: "boolean", default: false, aliases: ["old_home_present"] },
    {
      name: "home_city",
      type: ["null", "string"],
      default: null,
      aliases: ["old_home_city", "home_town"],
    },
  ]);
  equal(rowModel(model).of(model.get("a.Home")), undefined);
});

Deno.test("from gives a row under another generator's naming", async () => {
  const user = defineGenerator({
    templates: {
      dependent: ({ entity, model, from }) => {
        const row = from("java", rowModel(model).of(entity));
        return `${row.fullname} ${row.fields[1].name}`;
      },
    },
  });
  const files = await render({
    schemas: ["examples/shop/schemas"],
    generators: [{ path: "java", options: { shape: "entities" } }, { use: user, id: "user" }],
  }, { basePath: ROOT, onWarning: () => {} });
  const file = files.find(({ path }) => path === "generated/user/OrderItem.txt");
  equal(file.content, "shop.entities.OrderItem order_id\n");
});

Deno.test("an added id is a UUID in the row's JSON too", () => {
  const model = modelOf([record("a.Note", { text: "string" })]);
  const [id] = JSON.parse(schemaJson(rowModel(model).of(model.get("a.Note")))).fields;
  deepEqual(id.type, { type: "string", logicalType: "uuid" });
});
