// Container files made by hand, and `sofa cat` with no process.

import { Buffer } from "node:buffer";
import { DataFile } from "../../lib/data/files/data_file.ts";
import { jsonLines } from "../../lib/data/files/write_formats.ts";
import { Writer } from "../../lib/values/binary/runtime/writer.ts";
import { resolveAll } from "./schemas.ts";

const SYNC = new Uint8Array(16).fill(0xab);

/** The bytes that a function writes. */
export function written(write: (out: Writer) => void) {
  const out = new Writer();
  write(out);
  return out.buffer.slice(0, out.position);
}

/** A container file. A block is its count, its stored bytes, and perhaps a size that is a lie. */
export function container(schema, codec: string, ...blocks) {
  return written((out) => {
    out.copy(Buffer.from("Obj\x01\x04"));
    for (const text of ["avro.codec", codec, "avro.schema", JSON.stringify(schema)]) {
      out.string(text);
    }
    out.byte(0);
    out.copy(SYNC);
    for (const [count, bytes, size = bytes.length] of blocks) {
      out.long(count);
      out.long(size);
      out.copy(bytes);
      out.copy(SYNC);
    }
  });
}

/** Bytes as a stream of small chunks. */
export async function* trickle(bytes: Uint8Array, size = 1) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** A file's records as lines of plain JSON. Those before an error are in `lines` too. */
export async function linesOf(source, schema?, lines: string[] = []) {
  const file = await DataFile.open(source);
  try {
    const type = schema ? resolveAll(JSON.stringify(schema)).schemas[0] : file.header.schema;
    for await (const chunk of jsonLines(file.blocks(type))) {
      for (const line of Buffer.from(chunk).toString().split("\n").slice(0, -1)) lines.push(line);
    }
    return lines;
  } finally {
    await file.close();
  }
}
