// Records travel in blocks of Avro's binary encoding, whichever format they come from or go to.

import { fail } from "../../diagnostics/sofa_error.ts";
import { InexactError, ResolutionError } from "../../evolution/decoder.ts";
import type { Schema } from "../../schema/types.ts";
import { Output } from "../../values/binary/encoder.ts";
import { Input } from "../../values/binary/input.ts";
import { mostEmpty } from "../../values/binary/runtime/cursor.ts";
import { invalid } from "../../values/value_error.ts";
import { BEYOND_LIMIT, MAX_BLOCK_BYTES } from "./limits.ts";

/** Where some records are from. */
export interface Origin {
  /** The file, as messages name it. */
  readonly file: string;
  /** How many of its records come before them. */
  readonly before: number;
  /** In JSON, the line in which each record starts. */
  readonly lines?: readonly number[];
}

/** Some records in a row. Its bytes hold only until the next block is asked for. */
export interface Block extends Origin {
  readonly schema: Schema;
  readonly count: number;
  readonly bytes: Uint8Array;
}

/** A record as messages name it: `record 3 of orders.jsonl (line 4)`. */
export function placeOf({ file, before, lines }: Origin, index: number, lastLine = 0): string {
  const line = lines?.[index];
  const range = line &&
    (lastLine > line ? `from line ${line} to line ${lastLine}` : `line ${line}`);
  return `record ${before + index + 1} of ${file}${range ? ` (${range})` : ""}`;
}

const ALLOW_CHANGE = "To let such values change, give the field's name to --allow-loss.";

/** Fails with a value's error, after `Cannot <doing>`. Any other error is thrown as it is. */
export function refuseValue(doing: string, error: unknown, hint?: string): never {
  // Generated classes throw the second.
  if (!(error instanceof Error) || !["ValueError", "AvroError"].includes(error.name)) throw error;
  const { path, reason } = error as Error & { path: string; reason: string };
  const place = path.length > 200 ? `${path.slice(0, 100)}…${path.slice(-100)}` : path;
  fail(`Cannot ${doing}: ${place && `${place}: `}${reason}`, { hint });
}

/** What to do about a container file that is not as it was written. */
export const COPY_AGAIN = "Copy or export the file again, in full and not as text.";

/** Reads the records of one block after the other. */
export class BlockInput extends Input {
  /**
   * A function that gives what `read` makes of the next record. The records must take all the
   * bytes. It throws `SofaError`, with `advice` for a value that the reader has no place for.
   */
  records<T>(
    block: Block,
    read: (input: BlockInput, depth: number) => T,
    advice?: string,
  ): () => T {
    this.load(block.bytes, 0);
    if (block.count === 0) this.#checkEnd(block);
    let index = 0;
    return () => {
      try {
        const value = read(this, 0);
        if (++index === block.count) this.#checkEnd(block);
        return value;
      } catch (error) {
        const hint = error instanceof InexactError
          ? ALLOW_CHANGE
          : error instanceof ResolutionError
          ? advice
          : undefined;
        refuseValue(`read ${placeOf(block, index)}`, error, hint);
      }
    };
  }

  /** Calls `read` for each record. Throws `SofaError`. */
  each(block: Block, read: (index: number) => void): void {
    let index = 0;
    for (const next = this.records(block, () => read(index)); index < block.count; index++) next();
  }

  #checkEnd({ file, before, count }: Block): void {
    if (this.position === this.end) return;
    fail(`${file} is damaged: a block has bytes left over after record ${before + count}`, {
      hint: COPY_AGAIN,
    });
  }
}

/** As in Avro's Java library. */
const USUAL_BYTES = 64_000;
const USUAL_COUNT = 4000;

/** Gathers records into blocks. Write a record to `out`, and then call `add`. */
export class BlockBuilder {
  readonly out = new Output();
  #full: Block[] = [];
  #lines: number[] = [];
  #count = 0;
  /** Where the last whole record ends, and the values of no width up to there. */
  #end = 0;
  #empty = 0;

  constructor(readonly schema: Schema, readonly file: string, public before = 0) {}

  /** How many records there are so far, counted from the start of the file. */
  get total(): number {
    return this.before + this.#count;
  }

  /** Whether `take` has a block to give. */
  get hasFull(): boolean {
    return this.#full.length > 0;
  }

  /** Keeps the record that was written. Throws `ValueError` if no reader would take it. */
  add(line?: number): void {
    const { out } = this;
    if (out.position > MAX_BLOCK_BYTES || out.empty > mostEmpty(out.position)) {
      this.#cut();
      if (out.position > MAX_BLOCK_BYTES) invalid(`it is ${BEYOND_LIMIT} for a record`);
      if (out.empty > mostEmpty(out.position)) out.tooManyEmpty();
    }
    if (line !== undefined) this.#lines.push(line);
    this.#end = out.position;
    this.#empty = out.empty;
    if (++this.#count >= USUAL_COUNT || out.position >= USUAL_BYTES) this.#cut();
  }

  /** Forgets a record that was begun. */
  undo(): void {
    this.out.position = this.#end;
    this.out.empty = this.#empty;
  }

  /** The blocks that are full. */
  take(): Block[] {
    return this.#full.splice(0);
  }

  /** All the whole records, in blocks. */
  takeAll(): Block[] {
    this.#cut();
    return this.take();
  }

  #cut(): void {
    if (this.#count === 0) return;
    const { out, schema, file, before } = this;
    const bytes = out.buffer.slice(0, this.#end);
    this.#full.push({ schema, file, before, lines: this.#lines, count: this.#count, bytes });
    out.buffer.copyWithin(0, this.#end, out.position);
    out.position -= this.#end;
    out.empty -= this.#empty;
    this.before += this.#count;
    this.#lines = [];
    this.#count = this.#end = this.#empty = 0;
  }
}
