import type { Schema } from "../../schema/types.ts";
import { Program } from "./program.ts";
import { splicer } from "./splicer.ts";
import { Walks } from "./walks.ts";

/** Gives the reader's bytes, which hold until the next call of any such function. */
export type Rewrite = (bytes: Uint8Array, offset: number) => Uint8Array;

/**
 * What rewrites a writer's values, if the runtime compiles code. It checks all that it drops or
 * changes, but leaves UTF-8 to whoever reads the result. What it throws is not for users.
 */
export function compiledRewriter(reader: Schema, writer: Schema): Rewrite | undefined {
  const program = new Program();
  const walk = program.evaluate<(b: Uint8Array, p: number, depth: number) => number>(
    new Walks(program, splicer.input).whole(reader, writer),
  );
  return walk && ((bytes, offset) => {
    splicer.start(bytes, offset);
    try {
      return splicer.finish(walk(splicer.input.buffer, splicer.kept, 0));
    } finally {
      splicer.release();
    }
  });
}
