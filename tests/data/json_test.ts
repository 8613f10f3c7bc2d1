import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { deepEqual, equal, rejects } from "../support/assert.ts";
import { linesOf, trickle } from "../support/data_files.ts";
import { array, record } from "../support/schemas.ts";

const NOTE = record("Note", { id: "long", tags: array("string"), done: ["null", "boolean"] });
const VALUES = [
  { id: 1, tags: ["é😀", 'a"]\n'], done: null },
  { id: 23456, tags: [], done: true },
];
const LINES = VALUES.map((value) => JSON.stringify(value));
const CLEAN = `${LINES.join("\n")}\n`;
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAVED = {
  "clean": CLEAN,
  "no last line break": CLEAN.trim(),
  "byte order mark": `\ufeff${CLEAN}`,
  "joined files": LINES.map((line) => `\ufeff${line}\n`).join(""),
  "CRLF and blank lines": `\r\n${LINES.join("\r\n \r\n\t\r\n")}\r\n\r\n\x1a`,
  "CR": LINES.join("\r"),
  "indented": VALUES.map((value) => JSON.stringify(value, null, 2)).join("\n"),
  "one array": JSON.stringify(VALUES),
  "an indented array": `\ufeff${JSON.stringify(VALUES, null, "\t")}\n`,
  "several arrays": `[]\n[${LINES[0]}]\n[${LINES[1]}]`,
  "UTF-16LE": utf16(`\ufeff${CLEAN}`),
  "UTF-16LE with no mark": utf16(CLEAN),
  "UTF-16BE, an array": utf16(`\ufeff${JSON.stringify(VALUES)}`).swap16(),
};

Deno.test("JSON as people save it reads like clean lines, in chunks of any size", async () => {
  for (const [name, saved] of Object.entries(SAVED)) {
    for (const size of [1, 7, 1000]) {
      deepEqual(await linesOf(trickle(Buffer.from(saved), size), NOTE), LINES, `${name}, ${size}`);
    }
  }
  for (const empty of ["", "\n", "\ufeff", "[ ]"]) {
    deepEqual(await linesOf(Buffer.from(empty), NOTE), []);
  }
});

Deno.test("values that are no records are not cut at the end of a chunk, nor unwrapped", async () => {
  deepEqual(await linesOf(trickle(Buffer.from("12\n345")), "int"), ["12", "345"]);
  deepEqual(await linesOf(Buffer.from("[1,2]\n[]"), ["null", array("int")]), ["[1,2]", "[]"]);
});

Deno.test("a bad line is named with its record, line and field, after the good ones", async () => {
  const cases = [
    ['{"id":3,"tags":[1]}\n', /record 3 of the stream \(line 4\): tags\[0\]: expected a string/],
    ['{"id":3,"tags":[]}\n', /\(line 4\): done: the field is missing/],
    [`{"id":3\n${LINES[0]}`, /record 3 .*from line 4 to line 5.*expected "," or "}"/],
    ['{"id":3,"tags":["a\n', /\(line 4\): tags\[0\]: .*not closed/],
    ['{"id":3,"ta', /record 3 .*\(line 4\): the text ends in the middle/],
    ["oops\n", /\(line 4\): this is no JSON/],
    [Buffer.from('{"tags":["\xe9"]}', "latin1"), /tags\[0\]: .*save the file as UTF-8/],
  ];
  for (const [bad, message] of cases) {
    for (const size of [3, 1000]) {
      const lines = [];
      const bytes = Buffer.concat([Buffer.from(`${CLEAN}\n`), Buffer.from(bad)]);
      await rejects(linesOf(trickle(bytes, size), NOTE, lines), message);
      deepEqual(lines, LINES);
    }
  }
});

Deno.test("a file that is cut, or is not JSON at all, says so", async () => {
  const cases = [
    [`[${LINES[0]}`, /the array is not closed/],
    [`[${LINES[0]},`, /the array is not closed/],
    [`[${LINES[0]} ${LINES[1]}]`, /record 2 .*expected "," or "\]"/],
    [utf16(CLEAN).subarray(0, -1), /no valid UTF-16/],
    [gzipSync(CLEAN), /compressed with gzip/],
  ];
  for (const [bytes, message] of cases) await rejects(linesOf(Buffer.from(bytes), NOTE), message);
});

Deno.test("a record may be longer than many chunks", async () => {
  const line = JSON.stringify({ id: 1, tags: Array(20_000).fill("é".repeat(20)), done: null });
  const lines = await linesOf(trickle(Buffer.from(`${CLEAN}${line}\n${CLEAN}`), 4096), NOTE);
  equal(lines.join(), [...LINES, line, ...LINES].join());
});
