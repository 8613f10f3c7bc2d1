// `sofa load` and `sofa dump` as processes: on each runtime, killed, and beside other writers.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { ORDER_SCHEMA, orders } from "../../bench/orders.ts";
import { deepEqual, equal, match, ok, rejects } from "../support/assert.ts";
import { linesOf } from "../support/data_files.ts";
import { loading } from "../support/loading.ts";
import { program, testWith } from "../support/needs.ts";
import { node, NODES, sofaOnNode } from "../support/node.ts";
import { postgres } from "../support/postgres.ts";
import { mustRun, SOFA } from "../support/project.ts";
import { array, record } from "../support/schemas.ts";

const DIALECTS = [["sqlite", undefined], ["postgresql", postgres]];
const RUNTIMES = [
  ["Bun", program("bun"), () => SOFA.bun],
  ...NODES.map((name) => [name, node, () => sofaOnNode(name)]),
];

const logical = (type, logicalType) => ({ type, logicalType });
const AWKWARD = record("Awkward", {
  id: "bytes",
  text: "string",
  long: "long",
  real: "double",
  at: logical("long", "timestamp-micros"),
  day: logical("int", "date"),
  span: { type: "fixed", name: "Span", size: 12, logicalType: "duration" },
  parts: array(record("Part", { data: "bytes", flag: "boolean" })),
  kids: array("Awkward"),
});
const awkward = (round: number) =>
  ["", "\ufeffmark", "\ufffe", "😀\\\t\n", "é".repeat(200_000)].map((text, at) => ({
    id: new Uint8Array(at),
    text,
    long: 2n ** 63n - BigInt(1 + round),
    real: 0.1 + 0.2,
    at: -1n - BigInt(at) * 10n ** 16n,
    day: "-000100-02-03",
    span: { months: 14, days: 40, milliseconds: 2 ** 32 - 1 },
    parts: Array.from(
      { length: 150 },
      (_, size) => ({ data: new Uint8Array(size % 3).fill(92), flag: size === round }),
    ),
    kids: [],
  }));

async function until(condition: () => unknown) {
  while (!await condition()) await setTimeout(5);
}

for (const [dialect, need] of DIALECTS) {
  for (const [name, installed, command] of RUNTIMES) {
    testWith([need, installed], `${name} loads into ${dialect}, replaces and dumps`, async () => {
      await using db = await loading(dialect);
      const sofa = (...args) =>
        mustRun([...command(), ...args, "--database", db.url], { cwd: db.project.dir });
      const files = [
        await db.file("0.avro", AWKWARD, awkward(0)),
        await db.file("1.avro", AWKWARD, awkward(1)),
      ];
      match(
        sofa("load", ...files, files[1], "--key", "id"),
        /15 messages \(5 new, 5 replaced, 5 unchanged\)/,
      );
      sofa("dump", "--out", "out.avro");
      deepEqual(await linesOf(db.project.path("out.avro")), await linesOf(files[1]));
      deepEqual(await db.lines(), await linesOf(files[1]));
    });
  }

  testWith(
    [need],
    `a killed load leaves ${dialect} as it was, and a killed dump no file`,
    async () => {
      await using db = await loading(dialect);
      await db.load(await db.file("few.avro", ORDER_SCHEMA, orders(2)));
      const many = await db.file("many.avro", ORDER_SCHEMA, orders(30_000));
      const start = (...args) =>
        spawn(SOFA.deno[0], [...SOFA.deno.slice(1), ...args, "--database", db.url], {
          cwd: db.project.dir,
          stdio: ["pipe", "ignore", "inherit"],
        });

      // A pipe holds little, so most records are in the database when the last are taken.
      const load = start("load", "-");
      await new Promise((done) => load.stdin.write(readFileSync(many), done));
      load.kill("SIGKILL");
      await once(load, "close");
      equal((await db.lines()).length, 2);

      await db.load(many);
      const dump = start("dump", "--out", "out.avro");
      const closed = once(dump, "close");
      await until(() =>
        dump.exitCode !== null || db.project.list().some((name) => name.startsWith("out.avro"))
      );
      dump.kill("SIGKILL");
      await closed;
      ok(
        !db.project.has("out.avro") ||
          (await linesOf(db.project.path("out.avro"))).length === 30_000,
      );
    },
  );

  testWith([need], `two first loads into ${dialect} at once leave one of them whole`, async () => {
    await using db = await loading(dialect);
    const files = [];
    for (const note of ["a", "b"]) {
      files.push(
        await db.file(`${note}.avro`, ORDER_SCHEMA, orders(2500).map((it) => ({ ...it, note }))),
      );
    }
    const codes = await Promise.all(files.map(async (file) => {
      const args = [...SOFA.deno.slice(1), "load", file, "--key", "id", "--database", db.url];
      return (await once(
        spawn(SOFA.deno[0], args, { stdio: ["ignore", "ignore", "inherit"] }),
        "close",
      ))[0];
    }));
    deepEqual(codes, [0, 0]);
    const lines = await db.lines();
    deepEqual(lines, await linesOf(files[JSON.parse(lines[0]).note === "a" ? 0 : 1]));
  });
}

testWith([postgres], "a server's own spellings of values change nothing", async () => {
  await using db = await loading("postgresql");
  const settings = [
    "DateStyle = 'SQL, DMY'",
    "TimeZone = 'Asia/Kathmandu'",
    "IntervalStyle = sql_standard",
    "bytea_output = escape",
    "extra_float_digits = -3",
  ];
  for (const each of settings) {
    await db.exec(`ALTER DATABASE ${db.url.split("/").at(-1)} SET ${each}`);
  }
  const file = await db.file("a.avro", AWKWARD, awkward(0));
  await db.load(file);
  equal((await db.load(file))[0].unchanged, 5);
  deepEqual(await db.lines(), await linesOf(file));
});

testWith([postgres], "a value that only the server refuses is traced to its field", async () => {
  await using db = await loading("postgresql");
  const file = await db.file(
    "a.avro",
    AWKWARD,
    awkward(0).map((it, at) => at === 3 ? { ...it, day: "-009000-01-01" } : it),
  );
  await rejects(db.load(file), /Cannot store record 4 of \S+ day: date out of range/);
});

testWith([postgres], "a load that loses its connection says so, and stores nothing", async () => {
  await using db = await loading("postgresql");
  const bytes = readFileSync(await db.file("a.avro", ORDER_SCHEMA, orders(6000)));
  async function* interrupted() {
    yield bytes.subarray(0, bytes.length >> 1);
    await db.exec(`SELECT pg_terminate_backend(pid) FROM pg_stat_activity
      WHERE datname = current_database() AND application_name = 'sofa' AND pid <> pg_backend_pid()`);
    yield bytes.subarray(bytes.length >> 1);
  }
  await rejects(db.load(interrupted()), /Lost the connection/);
  deepEqual(await db.tables(), []);
});
