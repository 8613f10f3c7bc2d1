// Versions of schemas. `upgrade` says what a stored message must have become in a version.

import { AWKWARD_TEXT } from "../../support/awkward.ts";
import { array, enumOf, map } from "../../support/schemas.ts";

/** A field is its type, or `{ is: type, …attributes }`. */
export function rec(name: string, fields = {}, rest = {}) {
  const list = Object.entries(fields).map(([name, given]) => {
    const { is, ...attributes } = given.is ? given : { is: given };
    return { name, type: is, ...attributes };
  });
  return { type: "record", name, fields: list, ...rest };
}

export const logical = (type, logicalType, rest = {}) => ({ type, logicalType, ...rest });
export const decimal = (precision, scale) => logical("bytes", "decimal", { precision, scale });
const optional = (type) => ["null", type];
const uuid = logical("string", "uuid");
const TEXT = AWKWARD_TEXT.replaceAll("\0", "").toWellFormed() +
  ' ${user.home} ${:x} \'; -- /* \\ \r\n ]]> <a b="c"> & ? {fn now()} $$ \ngo\n';

export const MIGRATION_CASES = {
  "fields, tables, symbols and renames": [
    {
      schemas: [rec("Order", {
        orderId: "int",
        status: { is: enumOf("Status", "NEW", "PAID"), default: "NEW" },
        note: { is: "string", doc: "For the courier." },
        items: array(rec("Item", { sku: "string", count: { is: "int", default: 1 } })),
      })],
    },
    {
      schemas: [rec("Order", {
        orderId: "long",
        channel: { is: enumOf("Channel", "WEB", "SHOP"), default: "WEB" },
        status: { is: enumOf("Status", "NEW", "PAID", "SENT"), default: "PAID" },
        note: optional("string"),
        items: array(rec("Item", {
          code: { is: "string", aliases: ["sku"] },
          count: { is: "long", default: 1 },
          parts: array(rec("Part", { name: "string" })),
        })),
      }, { doc: "An order." })],
      upgrade: (order) => ({
        ...order,
        orderId: BigInt(order.orderId),
        channel: "WEB",
        items: order.items.map(({ sku, count }) => ({
          code: sku,
          count: BigInt(count),
          parts: [],
        })),
      }),
    },
    {
      schemas: [rec("Purchase", {
        purchaseId: { is: "long", aliases: ["orderId"] },
        channel: { is: enumOf("Channel", "WEB", "SHOP"), default: "WEB" },
        state: { is: enumOf("Status", "NEW", "PAID", "SENT"), aliases: ["status"] },
        note: optional("string"),
        lines: {
          is: array(rec("Line", {
            code: "string",
            count: "long",
            parts: array(rec("Part", { name: "string" })),
          }, { aliases: ["Item"] })),
          aliases: ["items"],
        },
        returns: { is: optional(map(optional("Line"))), default: null },
      }, { aliases: ["Order"] })],
      upgrade: ({ orderId, status, items, ...rest }) => (
        { ...rest, purchaseId: orderId, state: status, lines: items, returns: null }
      ),
    },
  ],

  "embedded records and nulls": [
    {
      schemas: [rec("User", {
        id: "long",
        home: optional(rec("Address", { city: "string", geo: rec("Geo", { lat: "int" }) })),
        work: "Address",
        pets: array(rec("Pet", { name: "string" })),
      })],
    },
    {
      schemas: [rec("User", {
        id: "long",
        home: optional(rec("Address", {
          city: "string",
          geo: optional(rec("Geo", { lat: "int" })),
          land: { is: "string", default: "NL" },
        })),
        work: optional("Address"),
        pets: optional(
          array(optional(rec("Pet", { name: "string", age: { is: "int", default: 3 } }))),
        ),
        plan: {
          is: rec("Plan", { seats: { is: "int", default: 1 }, coupon: ["string", "null"] }),
          default: { seats: 5, coupon: "FREE" },
        },
        trial: optional("Plan"),
        toys: { is: [array("Pet"), "null"], default: [] },
      })],
      upgrade: (user) => ({
        ...user,
        home: user.home && { ...user.home, land: "NL" },
        work: { ...user.work, land: "NL" },
        pets: user.pets.map((pet) => ({ ...pet, age: 3 })),
        plan: { seats: 5, coupon: "FREE" },
        trial: null,
        toys: [],
      }),
    },
  ],

  "wider types": [
    {
      schemas: [rec("Sample", {
        id: uuid,
        a: "int",
        b: { is: "float", default: 0.1 },
        c: { is: "string", default: "c" },
        d: enumOf("D", "X", "Y"),
        e: decimal(5, 2),
        f: logical("long", "timestamp-millis"),
        g: logical("int", "time-millis"),
        h: array("int"),
        i: ["int", rec("Cell", { x: "int" })],
        j: "null",
        parts: array(rec("Part")),
      })],
    },
    {
      schemas: [rec("Sample", {
        id: "string",
        a: "double",
        b: { is: "double", default: 0.1 },
        c: { is: "bytes", default: "c" },
        d: "string",
        e: decimal(8, 3),
        f: logical("long", "timestamp-micros"),
        g: logical("long", "time-micros"),
        h: array("long"),
        i: ["string", "int", rec("Cell", { x: "int", y: { is: "int", default: 2 } })],
        j: optional("long"),
        parts: array(rec("Part")),
      })],
      upgrade: (sample) => ({
        ...sample,
        c: new TextEncoder().encode(sample.c),
        e: `${sample.e}0`,
        f: BigInt(sample.f.getTime()) * 1000n,
        g: BigInt(sample.g) * 1000n,
        h: sample.h.map(BigInt),
        i: sample.i.type === "Cell"
          ? { type: "Cell", value: { ...sample.i.value, y: 2 } }
          : sample.i,
      }),
    },
  ],

  "names that are swapped or taken over": [
    {
      schemas: [rec("A", {
        id: "int",
        x: enumOf("X", "P"),
        y: enumOf("Y", "Q"),
        home: rec("Home", { city: "string" }),
        bs: array(rec("B", { n: "int" })),
      })],
    },
    {
      schemas: [rec("A", {
        id: "int",
        x: { is: enumOf("X", "P"), column: "y" },
        y: { is: enumOf("Y", "Q"), column: "x" },
        home: rec("Home", { city: "string" }),
        homeCity: { is: "string", default: "new" },
        bs: array(rec("B", { n: "int" }, { table: "a" })),
      }, { table: "b" })],
      upgrade: (a) => ({ ...a, homeCity: "new" }),
    },
  ],

  "aliases that swap, chain, and meet a namesake": [
    { schemas: [rec("A", { id: "int", a: "string", b: "int", name: "string" })] },
    {
      schemas: [rec("A", {
        id: "int",
        b: { is: "string", aliases: ["a"] },
        a: { is: "int", aliases: ["b"] },
        login: { is: "string", aliases: ["name"] },
        name: { is: "string", default: "none" },
      })],
      upgrade: ({ id, a, b, name }) => ({ id, b: a, a: b, login: name, name: "none" }),
    },
    {
      schemas: [rec("A", {
        id: "long",
        b: { is: "string", aliases: ["a"] },
        a: { is: "int", aliases: ["b"] },
        user: { is: "string", aliases: ["login"] },
        login: { is: "string", aliases: ["name"] },
      })],
      upgrade: ({ id, login, name, ...rest }) => (
        { ...rest, id: BigInt(id), user: login, login: name }
      ),
    },
  ],

  "fields that move into and out of records": [
    {
      schemas: [rec("A", {
        id: "int",
        addressCity: "string",
        geo: rec("Geo", { lat: "int" }),
        home: optional(rec("Home", { doorCode: "int" })),
      })],
    },
    {
      schemas: [rec("A", {
        id: "int",
        address: {
          is: optional(rec("Address", { city: "string", land: { is: "string", default: "NL" } })),
          default: null,
        },
        geoLat: "int",
        home: optional(rec("Home", { door: optional(rec("Door", { code: "int" })) })),
      })],
      upgrade: ({ id, addressCity, geo, home }) => ({
        id,
        address: { city: addressCity, land: "NL" },
        geoLat: geo.lat,
        home: home && { door: { code: home.doorCode } },
      }),
    },
  ],

  "wider keys": ["millis", "micros"].map((unit, index) => ({
    schemas: [rec("A", {
      at: { is: logical("long", `timestamp-${unit}`), primary: true },
      local: { is: logical("long", `local-timestamp-${unit}`), primary: true },
      whole: { is: decimal(4 + 2 * index, 2 * index), primary: true },
      price: { is: decimal(5 + index, 2 + index), primary: true },
      time: optional(logical(index ? "long" : "int", `time-${unit}`)),
      bs: array(rec("B", { n: "int" })),
    })],
    upgrade: (a) => ({
      at: BigInt(a.at.getTime()) * 1000n,
      local: BigInt(a.local) * 1000n,
      whole: `${a.whole}.00`,
      price: `${a.price}0`,
      time: a.time === null ? null : BigInt(a.time) * 1000n,
      bs: a.bs,
    }),
  })),

  "a version in the namespace": ["v1", "v2"].map((version) => ({
    schemas: ["crm", "web"].map((area) =>
      rec(`${area}.${version}.User`, {
        id: "int",
        tags: array(rec("Tag", { n: "int" })),
        pay: [enumOf("Cash", "EUR"), rec("Card", { note: "string", by: ["null", "int", "Cash"] })],
      })
    ),
    upgrade(user) {
      const moved = (union) => union && { ...union, type: union.type.replace("v1", "v2") };
      const { type, value } = moved(user.pay);
      const inner = type.endsWith("Card") ? { ...value, by: moved(value.by) } : value;
      return { ...user, pay: { type, value: inner } };
    },
  })),

  "indexes and lengths": [
    {
      schemas: [rec("Order", {
        id: { is: "string", "sql.length": 2000 },
        email: { is: "string", "sql.index": true, "sql.length": 2000 },
        state: enumOf("State", "NEW"),
        home: optional(rec("Home", { city: { is: "string", "sql.index": true } })),
        bs: array(rec("B", { n: { is: "int", "sql.index": true } })),
      }, { "sql.indexes": [{ fields: ["home.city", "id"], unique: true }] })],
    },
    {
      schemas: [rec("Purchase", {
        id: { is: "string", "sql.length": 3000 },
        mail: { is: "string", "sql.index": true, aliases: ["email"] },
        state: { is: "string", "sql.length": 3 },
        code: { is: optional("string"), "sql.unique": true, "sql.length": 5, default: null },
        home: optional(rec("Home", { town: { is: "string", aliases: ["city"] } })),
        bs: array(rec("B", { n: { is: "int", "sql.index": true } })),
      }, { aliases: ["Order"], "sql.indexes": [{ fields: ["home.city", "id"], unique: true }] })],
      upgrade: ({ email, home, ...rest }) => (
        { ...rest, mail: email, code: null, home: home && { town: home.city } }
      ),
    },
    {
      schemas: [rec("Purchase", {
        id: "string",
        mail: { is: "string", "sql.length": 2000 },
        state: "string",
        code: { is: optional("string"), "sql.index": true },
        home: optional(rec("Home", { town: "string" })),
        bs: array(rec("B", { n: "int" })),
      })],
      allow: ["purchase.mail"],
    },
  ],

  "another key, which the owned rows follow": [
    [{ id: "int", code: "long" }],
    [{ id: { is: "int", primary: false }, code: "long" }, "order"],
    [{ id: { is: "int", primary: true }, code: { is: "long", primary: true } }, "order"],
    [{ id: "int", code: "long" }, "order"],
  ].map(([fields, ...allow]) => ({
    schemas: [rec("Order", {
      ...fields,
      items: array(rec("Item", { parts: array(rec("Part", { n: "int" })) })),
      notes: map(rec("Note", { n: "int" })),
    })],
    allow,
  })),

  "a root that another record comes to hold": [
    { schemas: [rec("Customer", { id: "int", phones: array(rec("Phone", { n: "int" })) })] },
    {
      schemas: [
        rec("Customer", { id: "int", phones: array(rec("Phone", { n: "int" })) }),
        rec("Order", { id: "int", customer: "Customer" }),
      ],
      roots: ["Customer"],
      root: "Customer",
    },
  ],

  "allowed losses": [
    {
      schemas: [rec("Order", {
        id: "int",
        note: "string",
        old: "int",
        items: array(rec("Item", { parts: array(rec("Part", { n: "int" })) })),
        returns: array("Item"),
        logs: array(rec("Log", { n: "int" })),
      })],
    },
    {
      schemas: [rec("Order", {
        id: "int",
        kept: { is: "int", aliases: ["old"], column: "note" },
        items: array(rec("Item", { parts: array(rec("Part", { n: "int" })) })),
      })],
      allow: ["order.note", "item.order_returns_id", "log"],
      upgrade: ({ id, old, items }) => ({ id, kept: old, items }),
    },
  ],

  "text stays text": [
    { schemas: [rec("Page", { id: "int", a: { is: "string", default: TEXT, doc: TEXT } })] },
    {
      schemas: [rec("Page", {
        id: "int",
        a: { is: "string", default: TEXT, doc: TEXT, column: 'a, "b".${user.home}' },
        b: { is: "string", default: TEXT },
        c: { is: "string", default: "NULL" },
        d: { is: "string", default: "now()" },
        e: { is: "string", default: "" },
        f: { is: array("string"), default: [TEXT] },
        g: { is: "bytes", default: "\u0000\u00ff'" },
        h: { is: "double", default: "-Infinity" },
        i: { is: "long", default: -5 },
        j: { is: logical("int", "date"), default: 1 },
        k: { is: logical("long", "timestamp-millis"), default: 1 },
        l: { is: decimal(4, 2), default: "\u00ff" },
        m: { is: "boolean", default: true },
        n: { is: uuid, default: "5f0c7f0e-8f6b-4c57-9d53-0b1f4c3a2e10" },
        o: { is: "string", default: " two  spaces; current_timestamp " },
      }, { doc: TEXT, table: "Page" })],
      upgrade: (page) => ({
        ...page,
        ...{ b: TEXT, c: "NULL", d: "now()", e: "", f: [TEXT], g: Uint8Array.of(0, 255, 39) },
        ...{ h: -Infinity, i: -5n, j: "1970-01-02", k: new Date(1), l: "-0.01", m: true },
        n: "5f0c7f0e-8f6b-4c57-9d53-0b1f4c3a2e10",
        o: " two  spaces; current_timestamp ",
      }),
    },
  ],
};
