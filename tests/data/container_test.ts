import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deflateRawSync, zstdCompressSync } from "node:zlib";
import { COMPRESSORS } from "../../lib/data/files/codecs.ts";
import { DataFile } from "../../lib/data/files/data_file.ts";
import { deepEqual, equal, ok, rejects } from "../support/assert.ts";
import { container, linesOf, trickle, written } from "../support/data_files.ts";
import { CORPUS, corpus, testWith } from "../support/needs.ts";
import { array, record } from "../support/schemas.ts";

const NOTE = record("Note", { id: "int", text: "string" });
const notes = (...ids) =>
  written((out) => {
    for (const id of ids) {
      out.int(id);
      out.string("é");
    }
  });
const texts = (...ids) => ids.map((id) => `{"id":${id},"text":"é"}`);

Deno.test("a container file reads the same in chunks of any size, and with empty blocks", async () => {
  for (const [codec, load] of COMPRESSORS) {
    const compress = await load();
    const blocks = [[1, 2], [], [3]].map((ids) => [ids.length, compress(notes(...ids))]);
    deepEqual(await linesOf(trickle(container(NOTE, codec, ...blocks))), texts(1, 2, 3));
  }
  deepEqual(await linesOf(container(NOTE, "null")), []);
});

Deno.test("a zstandard block may hold several frames", async () => {
  const frames = Buffer.concat([zstdCompressSync(notes(1)), zstdCompressSync(notes(2))]);
  deepEqual(await linesOf(container(NOTE, "zstandard", [2, frames])), texts(1, 2));
});

Deno.test("a file that is cut anywhere but between blocks is refused", async () => {
  const blocks = [[2, notes(1, 2)], [1, notes(3)]];
  const [header, first, whole] = [0, 1, 2].map((n) =>
    container(NOTE, "null", ...blocks.slice(0, n))
  );
  for (let length = 3; length < whole.length; length++) {
    if (length === header.length || length === first.length) continue;
    const message = length < header.length ? /is cut short/ : new RegExp(
      `cut short in the block that starts with record ${length < first.length ? 1 : 3}`,
    );
    await rejects(linesOf(whole.subarray(0, length)), message);
  }
});

Deno.test("damage is refused with its record and field, after the records before it", async () => {
  const snappy = (await COMPRESSORS.get("snappy")())(notes(1));
  snappy[snappy.length - 1] ^= 1;
  const badSync = container(NOTE, "null", [1, notes(1)]);
  badSync[badSync.length - 1] = 0;
  const cases = [
    [container(NOTE, "snappy", [1, snappy]), /record 1, at byte \d+: .*checksum is wrong/],
    [badSync, /sync marker is wrong/],
    [container(NOTE, "null", [-1, notes(1)]), /count or its size/],
    [container(NOTE, "null", [1, notes(1, 2)]), /bytes left over after record 1/],
    [container(NOTE, "null", [2, notes(1)]), /record 2 of the bytes: id: the bytes end too early/],
    [container(NOTE, "null", [1, Uint8Array.of(2, 2, 0xff)]), /text: a string is not valid UTF-8/],
    [container(NOTE, "deflate", [1, deflateRawSync(notes(1)).subarray(0, 2)]), /deflate data/],
    [container(NOTE, "zstandard", [1, zstdCompressSync(notes(1)).subarray(0, 8)]), /record 1/],
    [container(NOTE, "bzip2", [1, Buffer.from("BZh91AY&SY")]), /bzip2 data/],
    [container(NOTE, "xz", [1, Buffer.from("\xfd7zXZ\0", "latin1")]), /xz data/],
    [container(NOTE, "lzo"), /unknown codec "lzo"/],
  ];
  for (const [bytes, message] of cases) await rejects(linesOf(bytes), message);

  const lines = [];
  await rejects(
    linesOf(container(NOTE, "null", [1, notes(1)], [2, notes(2)]), undefined, lines),
    /record 3/,
  );
  deepEqual(lines, texts(1, 2));
});

Deno.test("a block that claims or inflates to more than the limit is refused", async () => {
  const zeros = new Uint8Array(65 << 20);
  const cases = [
    container(NOTE, "null", [1, notes(1), 2n ** 62n]),
    container(NOTE, "null", [1, notes(1), 65 << 20]),
    container(NOTE, "deflate", [1, deflateRawSync(zeros, { level: 1 })]),
    container(NOTE, "zstandard", [1, zstdCompressSync(zeros)]),
    container(NOTE, "snappy", [1, Uint8Array.of(255, 255, 255, 255, 15, 0, 0, 0, 0)]),
  ];
  for (const bytes of cases) await rejects(linesOf(bytes), /beyond the limit of 64 MB/);
  await rejects(
    linesOf(container("null", "null", [2n ** 40n, new Uint8Array(0)])),
    /beyond the limit/,
  );
  const nulls = written((out) => [2 ** 30, 0].forEach((count) => out.int(count)));
  await rejects(linesOf(container(array("null"), "null", [1, nulls])), /record 1/);
});

Deno.test("a large block is handed on in small ones, which know their place", async () => {
  const bytes = written((out) => {
    for (let index = 0; index < 70_000; index++) out.int(index);
  });
  const large = container("int", "null", [70_000, bytes]);
  const file = await DataFile.open(large);
  let seen = 0;
  for await (const { before, count } of file.blocks(file.header.schema)) {
    equal(before, seen);
    ok(count < 5000);
    seen += count;
  }
  equal((await linesOf(large)).join(), [...Array(70_000).keys()].join());
});

Deno.test("a header's schema may have what only older versions of Avro accept", async () => {
  const fields = [{ name: "a-b", type: "int", default: "none" }];
  const old = container({ type: "record", name: "my-app.Old", fields }, "null", [
    1,
    Uint8Array.of(2),
  ]);
  deepEqual(await linesOf(old), ['{"a-b":1}']);
});

testWith([corpus], "Apache Avro's sample files hold what its JSON says", async () => {
  const folder = join(CORPUS, "avro/data");
  const expected = readFileSync(join(folder, "weather.json"), "utf8").trim().split("\n");
  for (const variant of ["", "-deflate", "-snappy", "-zstd", "-sorted"]) {
    const lines = await linesOf(join(folder, `weather${variant}.avro`));
    if (variant === "-sorted") deepEqual(lines.sort(), expected.toSorted());
    else deepEqual(lines, expected);
  }
});
