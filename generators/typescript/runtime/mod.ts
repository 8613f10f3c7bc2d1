import { HEADER } from "../module.ts";
import { paragraphs } from "../text.ts";
import { cursor } from "./cursor.ts";
import { logical } from "./logical.ts";
import { objects } from "./objects.ts";
import { reader } from "./reader.ts";
import { schemas } from "./schemas.ts";
import { strings } from "./strings.ts";
import { writer } from "./writer.ts";

/**
 * The code that all generated classes share. It is kept as text, since a package can reach its own
 * files only by importing them. The parts are raw literals, so they hold no template literals.
 */
export const runtime: string = paragraphs(
  HEADER,
  "// What the generated classes share: Avro's binary encoding, with no dependency.",
  ...[cursor, writer, reader, strings, logical, schemas, objects].map((part) => part.trim()),
);
