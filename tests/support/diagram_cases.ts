// Schemas whose texts would be markup in Markdown, Mermaid or PlantUML.

import { array, enumOf, map, record } from "./schemas.ts";

export const MARKUP = "a | b <script>alert(1)</script> `c` *d* _e_ [f](g) \\ &amp; ~~h~~ $i$ {{j}}";
export const TABLE_NAME = `t "<b>x</b>" %date() {#1;} é`;

export const MARKED_UP = [
  {
    ...record("a.Order", {}, {
      doc: `# Heading\n\n${MARKUP}\n\n1. one\n- two\n\n===`,
      table: TABLE_NAME,
      "sql.indexes": [{ fields: ["price", "id"], unique: true }],
    }),
    fields: [
      { name: "id", type: "long", doc: `${MARKUP}\n\nmore` },
      { name: "__proto__", type: "string", default: "`|`" },
      { name: "code", type: "string", "sql.length": 8, "sql.index": true },
      { name: "_x_", type: ["int", "string", map(array("b.Order"))] },
      { name: "price", type: { type: "bytes", logicalType: "decimal", precision: 4, scale: 2 } },
      {
        name: "end",
        type: ["null", { ...enumOf("class", "note", "end"), symbol_aliases: ["|", "<i>"] }],
      },
      {
        name: "lines",
        type: array(record("Größe", { hash: { type: "fixed", name: "H", size: 2 } })),
      },
    ],
  },
  record("b.Order", { next: ["null", "Order"] }),
];

/** What a diagram of the messages, and one of the tables, must show. */
export const MESSAGE_TEXTS = [
  "a.Order",
  "b.Order",
  "Größe",
  "__proto__: string",
  "_x_: int | string | map<array<Order>>",
  "price: decimal(4,2)",
  "end: class?",
];
export const TABLE_TEXTS = [
  TABLE_NAME,
  "id: long PK",
  "code: string(8) index",
  "unique (price, id)",
];
