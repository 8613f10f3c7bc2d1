/**
 * The generated classes against avsc: `encode` against `toBuffer`, and `decode` against
 * `fromBuffer`. Both have longs as numbers, and then both as bigints. A call handles 16 different
 * values. Both sides encode the same objects, and decode the same buffers.
 *
 *     deno run -A bench/codecs.ts
 *     bun bench/codecs.ts
 */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import avsc from "avsc";
import typescript from "../generators/typescript/mod.ts";
import { generate } from "../mod.ts";
import { Random } from "../tests/support/random.ts";
import { array, record } from "../tests/support/schemas.ts";
import { compare, type Contenders } from "./harness.ts";
import { ORDER } from "./workloads.ts";

type Long = (value: number) => number | bigint;

const random = new Random(1);
const NAMES = ["Ann Lee", "Bob Fisher", "Carla Diaz", "Dev Patel", "Elizabeth Warrington"];
const CITIES = ["Oslo", "Lisbon", "San Francisco", "Melbourne"];
const SENTENCES = [
  "Die Lieferung verzögert sich wegen der Straßensperrung um fünf Tage.",
  "Заказ отправлен и скоро прибудет в пункт выдачи.",
  "ご注文の商品は明日の午前中にお届けする予定です。",
  "Votre colis a été déposé à l’accueil, merci d’être passé 📦",
  "The parcel was left with a neighbour at number twelve.",
];
const NUMERIC = Array.from({ length: 40 }, (_, n) => ["int", "long", "double", "float"][n % 4]);

const cases = {
  "small flat": {
    schema: record("Flat", {
      id: "long",
      name: "string",
      age: "int",
      active: "boolean",
      score: "double",
    }),
    make: (long: Long) => ({
      id: long(random.int(1, 5_000_000)),
      name: random.pick(NAMES),
      age: random.int(18, 90),
      active: random.bool(),
      score: random.next(),
    }),
  },
  "nested order": {
    schema: ORDER,
    make: (long: Long) => ({
      orderId: [8, 4, 4, 4, 12].map((length) =>
        random.array(length, length, () => random.int(0, 15).toString(16)).join("")
      ).join("-"),
      placedAt: long(1.79e12 + random.int(0, 1e9)),
      status: random.pick(["NEW", "PAID", "SHIPPED"]),
      customer: {
        id: long(random.int(1, 5_000_000)),
        name: random.pick(NAMES),
        email: random.bool(0.8) ? `user${random.int(1, 9999)}@example.com` : null,
        address: {
          street: `${random.int(1, 300)} Harbour Street`,
          city: random.pick(CITIES),
          zip: String(random.int(10_000, 99_999)),
        },
      },
      items: random.array(2, 8, () => ({
        sku: `SKU-${random.int(10_000, 99_999)}`,
        quantity: random.int(1, 9),
        price: random.int(100, 9999) / 100,
      })),
      note: random.bool(0.3) ? "Leave at the door" : null,
    }),
  },
  "non-ASCII strings": {
    schema: record("Article", {
      id: "long",
      author: "string",
      place: "string",
      title: "string",
      summary: "string",
      body: "string",
      tags: array("string"),
    }),
    make: (long: Long) => ({
      id: long(random.int(1, 5_000_000)),
      author: random.pick(["Zoë Müller", "Иван Петров", "山田太郎", "José Núñez"]),
      place: random.pick(["São Paulo", "Kraków", "東京", "Zürich"]),
      title: random.pick(SENTENCES),
      summary: random.array(2, 2, () => random.pick(SENTENCES)).join(" "),
      body: random.array(4, 8, () => random.pick(SENTENCES)).join(" "),
      tags: random.array(2, 5, () => random.pick(["café", "news", "доставка", "配送", "größe"])),
    }),
  },
  "wide numeric": {
    schema: record("Wide", Object.fromEntries(NUMERIC.map((type, n) => [`${type}${n}`, type]))),
    make: (long: Long) =>
      Object.fromEntries(NUMERIC.map((type, n) => {
        const signed = (bits: number) =>
          Math.trunc((random.next() - 0.3) * 2 ** random.int(4, bits));
        const value = type === "int"
          ? signed(30) | 0
          : type === "long"
          ? long(signed(48) + 0)
          : Math.fround(random.next() * 1000);
        return [`${type}${n}`, value];
      })),
  },
};

/** The custom long type of avsc's documentation, with one buffer for all calls. */
const scratch = Buffer.alloc(8);
const bigintLong = avsc.types.LongType.__with({
  fromBuffer: (buffer: Buffer) => buffer.readBigInt64LE(),
  toBuffer: (value: bigint) => (scratch.writeBigInt64LE(value), scratch),
  fromJSON: BigInt,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === "bigint",
  compare: (a: bigint, b: bigint) => a === b ? 0 : a < b ? -1 : 1,
});

const folder = mkdtempSync(join(tmpdir(), "sofa-bench-"));
const encoding: Record<string, Contenders> = {};
const decoding: Record<string, Contenders> = {};
try {
  const schemas = Object.values(cases).map(({ schema }) => schema);
  writeFileSync(join(folder, "all.avsc"), JSON.stringify(schemas));
  const longs = ["number", "bigint"] as const;
  const generators = longs.map((long) => ({ use: typescript, id: long, options: { long } }));
  await generate({ schemas: ["all.avsc"], generators }, { basePath: folder });

  for (const long of longs) {
    const classes = await import(pathToFileURL(join(folder, "generated", long, "mod.ts")).href);
    for (const [name, { schema, make }] of Object.entries(cases)) {
      const ours = classes[schema.name];
      const registry = long === "bigint" ? { long: bigintLong } : {};
      const theirs = avsc.Type.forSchema(schema as avsc.Schema, { registry } as never);
      // Cloned, so that strings are flat, as they are when they come from a parser.
      const values = structuredClone(
        Array.from({ length: 16 }, () => make(long === "bigint" ? BigInt : Number)),
      );
      const buffers = values.map((value) => theirs.toBuffer(value));
      assert.deepEqual(values.map((value) => Buffer.from(ours.encode(value))), buffers);
      assert.deepEqual(structuredClone(buffers.map(ours.decode)), values);

      encoding[`${name}, ${long}`] = {
        sofa: () => values.map((value) => ours.encode(value)),
        avsc: () => values.map((value) => theirs.toBuffer(value)),
      };
      decoding[`${name}, ${long}`] = {
        sofa: () => buffers.map((buffer) => ours.decode(buffer)),
        avsc: () => buffers.map((buffer) => theirs.fromBuffer(buffer)),
      };
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}

// All code runs first, so that every case meets optimised code that has seen the other shapes too.
const all = [encoding, decoding].flatMap(Object.values).flatMap(Object.values) as (() => unknown)[];
for (const until = performance.now() + 3000; performance.now() < until;) {
  all.forEach((run) => run());
}

await compare("Encoding 16 values", encoding);
await compare("Decoding 16 values", decoding);
