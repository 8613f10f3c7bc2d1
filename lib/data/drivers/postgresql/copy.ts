// COPY FROM STDIN, in its text format.

import { Buffer } from "node:buffer";
import type { Cells } from "../../../tables/rows/root_tables.ts";
import { TextOutput } from "../../../values/plain_json/text_output.ts";
import type { Client } from "./session.ts";

const TAB = 9, LF = 10, BACKSLASH = 92;
const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\\\",
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
};

/** The part of `pg`'s connection that a query of our own needs. */
interface Wire {
  query(sql: string): void;
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
}

/** A value as the server reads it. */
export function textOf(value: unknown): string | null {
  if (value instanceof Uint8Array) return `\\x${Buffer.from(value).toString("hex")}`;
  return value === null ? null : String(value);
}

class CopyText extends TextOutput {
  row(cells: Cells): void {
    for (let at = 0; at < cells.length; at++) {
      const value = cells[at];
      if (typeof value === "string") this.#text(value);
      else if (typeof value === "number" && Number.isFinite(value)) this.scalar(value);
      else if (value === null) this.ascii("\\N");
      else this.#text(textOf(value)!);
      this.byte(at + 1 < cells.length ? TAB : LF);
    }
  }

  #text(text: string): void {
    const { length } = text;
    const start = this.reserve(length);
    const { buffer } = this;
    let at = 0;
    for (; at < length; at++) {
      const unit = text.charCodeAt(at);
      if (unit < 32 || unit > 127 || unit === BACKSLASH) break;
      buffer[start + at] = unit;
    }
    this.position = start + at;
    if (at === length) return;
    const rest = text.slice(at).replace(/[\\\t\n\r]/g, (found) => ESCAPES[found]);
    const from = this.reserve(Buffer.byteLength(rest));
    this.position = from + ENCODER.encodeInto(rest, this.buffer.subarray(from)).written;
  }
}

const ENCODER = new TextEncoder();
const CHUNK = 128 * 1024;

/** What runs a `COPY … FROM STDIN` statement with some rows. */
export function copier(client: Client): (sql: string, rows: readonly Cells[]) => Promise<void> {
  const out = new CopyText();
  return (sql, rows) =>
    new Promise((done, fail) => {
      const send = (wire: Wire) => {
        out.position = 0;
        // The server works on each chunk while the next is made.
        for (let at = 0; at < rows.length; at++) {
          out.row(rows[at]);
          if (out.position < CHUNK && at + 1 < rows.length) continue;
          wire.sendCopyFromChunk(Buffer.from(out.buffer.buffer, 0, out.position));
          out.position = 0;
        }
        wire.endCopyFrom();
      };
      client.query({
        submit: (wire: Wire) => wire.query(sql),
        handleCopyInResponse: send,
        handleCommandComplete() {},
        handleReadyForQuery: () => done(),
        handleError: fail,
      });
    });
}
