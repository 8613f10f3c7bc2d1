// The schemas that several benchmarks read.

import * as fs from "node:fs";
import { join } from "node:path";
import { array, enumOf, record } from "../tests/support/schemas.ts";

/** What the benchmarks of codecs call an order. */
export const ORDER = record("Order", {
  orderId: "string",
  placedAt: "long",
  status: enumOf("Status", "NEW", "PAID", "SHIPPED"),
  customer: record("Customer", {
    id: "long",
    name: "string",
    email: ["null", "string"],
    address: record("Address", { street: "string", city: "string", zip: "string" }),
  }),
  items: array(record("Item", { sku: "string", quantity: "int", price: "double" })),
  note: ["null", "string"],
});

const FIELDS = 20;
const TYPES = [
  ...["string", "long", "int", "boolean", "double", ["null", "string"]],
  { type: "long", logicalType: "timestamp-millis" },
  { type: "array", items: "string" },
];

/** For each shape, the records that one refers to. */
const LINKS = {
  "separate records": () => [],
  "a chain of lists": (index: number) => index > 0 ? [index - 1] : [],
  "a one-to-one chain": (index: number) => index > 0 ? [index - 1] : [],
  "a dense graph": (index: number, count: number) =>
    Array.from({ length: 10 }, (_, link) => (index * 31 + link * 97 + 1) % count),
};

export type Shape = keyof typeof LINKS;
export const SHAPES = Object.keys(LINKS) as Shape[];

/**
 * Records of 20 documented fields. They refer to each other by lists, so that each has a table.
 * Only in a one-to-one chain is each embedded in the next, which is too wide for a table.
 */
export function records(count: number, shape: Shape): object[] {
  const refer = (name: string) =>
    shape === "a one-to-one chain" ? name : { type: "array", items: name };
  return Array.from({ length: count }, (_, index) => {
    const links: number[] = LINKS[shape](index, count);
    const fields = Array.from({ length: FIELDS }, (_, field) => {
      const type = field < links.length ? refer(`R${links[field]}`) : TYPES[field % TYPES.length];
      const fallback = Array.isArray(type) ? null : undefined;
      return { name: `field${field}`, type, doc: `The field ${field}.`, default: fallback };
    });
    return { type: "record", name: `R${index}`, namespace: "bench", fields };
  });
}

/** Writes each record into a file of its own. In a chain, each file needs only earlier ones. */
export function writeSchemas(folder: string, count: number, shape: Shape): void {
  fs.mkdirSync(folder, { recursive: true });
  records(count, shape).forEach((schema, index) =>
    fs.writeFileSync(join(folder, `${1e6 + index}.avsc`), JSON.stringify(schema, null, 2))
  );
}
