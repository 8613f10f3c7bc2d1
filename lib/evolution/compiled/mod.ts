// Decoders that are compiled to JavaScript, for speed. Compiled code only ever gives a value. When
// it cannot, the plain decoder reads the same bytes, so errors and limits have one home. The plain
// decoder also does all the work where the runtime forbids compiling code.

import type { Schema } from "../../schema/types.ts";
import { encoder } from "../../values/binary/encoder.ts";
import { UNDERLYING } from "../../values/binary/underlying.ts";
import type { Mapping } from "../../values/logical.ts";
import { decoder } from "../decoder.ts";
import { compiledReader } from "./reader.ts";
import { compiledRewriter } from "./rewriter.ts";

type Decode<T> = (bytes: Uint8Array, offset: number) => T;

/** Does what {@link decoder} does. It takes longer to make, and is faster with each value. */
export function fastDecoder<T>(reader: Schema, writer: Schema, mapping: Mapping): Decode<T> {
  const plain = decoder<T>(reader, writer, mapping);
  const compiled = compiledReader<T>(reader, writer, mapping);
  if (!compiled) return plain;
  return (bytes, offset) => {
    try {
      return compiled(bytes, offset);
    } catch {
      return plain(bytes, offset);
    }
  };
}

/** Lets `decode`, which knows only the reader's bytes and keeps none of them, read a writer's. */
export function rewritingDecoder<T>(reader: Schema, writer: Schema, decode: Decode<T>): Decode<T> {
  const read = decoder(reader, writer, UNDERLYING);
  const write = encoder(reader, UNDERLYING);
  const plain: Decode<T> = (bytes, offset) => decode(write(read(bytes, offset)), 0);
  const rewrite = compiledRewriter(reader, writer);
  if (!rewrite) return plain;
  return (bytes, offset) => {
    try {
      return decode(rewrite(bytes, offset), 0);
    } catch {
      return plain(bytes, offset);
    }
  };
}
