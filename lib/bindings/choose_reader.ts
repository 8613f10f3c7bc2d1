// Which of a binding's schemas reads a writer's values.

import { nameRank } from "../evolution/match_types.ts";
import { isNamed } from "../schema/names.ts";
import { Input } from "../values/binary/input.ts";
import { ValueError } from "../values/value_error.ts";
import { SchemaNotAllowedError } from "./errors.ts";
import type { Decode, Representation } from "./representation.ts";
import { ParsedSchema } from "./schema.ts";
import { holdsAllOf, isNamesake, listed } from "./subject_history.ts";
import type { Versions } from "./versions.ts";

/** What a binding covers. */
export interface Cover<Kind> {
  /** By full name. */
  readonly kinds: ReadonlyMap<string, Kind>;
  /** Whether it is a binding for one schema, whose objects all have that schema. */
  readonly isSingle?: boolean;
  /** What reads a writer's values under their own schema, if the binding's objects can. */
  readonly asWritten?: (writer: ParsedSchema) => Kind | undefined;
}

/** The worst rank of a name that is the full name or an alias. */
const BY_ALIAS = 1;

/** Reads a writer's values as the covered schema that stands for it. Throws if none does. */
export function decoderFor<T, Written, Kind extends object>(
  writer: ParsedSchema,
  cover: Cover<Kind>,
  representation: Representation<T, Written, Kind>,
  versions: Versions,
): Decode<T> {
  const readers = [...cover.kinds.values()]
    .map((kind) => ({ kind, schema: representation.schemaOf(kind) }));
  const isPlain = cover.isSingle && versions.store.isShared;

  function decoderOf(writer: ParsedSchema): Decode<T> {
    const name = writer.getFullName();
    // A primitive or a union has no name to go by, so Avro's resolution decides.
    if (isPlain && !isNamed(readers[0].schema.type)) {
      return representation.decoder(readers[0].kind, writer);
    }
    if (writer.type.kind === "union") {
      const same = readers.find(({ schema }) =>
        schema.getFingerprint() === writer.getFingerprint()
      );
      if (same) return representation.decoder(same.kind, writer);
      return byBranch(writer.type.types.map(ParsedSchema.of), decoderOf);
    }
    const rankOf = ({ type }: ParsedSchema) => isNamed(type) ? nameRank(type, name) ?? NaN : NaN;
    const reader = readers.find(({ schema }) => schema.getFullName() === name) ??
      readers.find(({ schema }) => rankOf(schema) <= (isPlain ? Infinity : BY_ALIAS));
    // A binding for one schema cannot hand the value over as written, so it takes what fits whole.
    const isForeign = reader && isNamesake(reader.schema, writer, versions.of(name)) &&
      !(cover.isSingle && holdsAllOf(reader.schema, writer));
    if (reader && !isForeign) return representation.decoder(reader.kind, writer);

    const own = !cover.isSingle && (isForeign || !isNamed(writer.type)) &&
      cover.asWritten?.(writer);
    if (own) return representation.decoder(own, writer);
    if (!isForeign) throw notCovered(cover, writer);
    throw new SchemaNotAllowedError(
      `This value's ${name} is of another subject than the binding's, and no version of it. ` +
        "Use a multi binding, or a schema of your own from parseSchema.",
      name,
    );
  }
  return decoderOf(writer);
}

/** The error for a schema that a binding does not cover. */
export function notCovered({ kinds }: Cover<unknown>, schema: ParsedSchema): SchemaNotAllowedError {
  const name = schema.getFullName();
  const list = listed([...kinds.keys()]) || "nothing";
  return new SchemaNotAllowedError(`This binding covers ${list}, not ${name}`, name);
}

const LONGEST_INT = 5;
const input = new Input();

/** Reads each branch of a union as a value of its own, as on a topic with several kinds of event. */
function byBranch<T>(
  branches: readonly ParsedSchema[],
  decoderOf: (branch: ParsedSchema) => Decode<T>,
): Decode<T> {
  const decoders: Decode<T>[] = [];
  return (value, offset) => {
    input.load(value.subarray(offset, offset + LONGEST_INT), 0);
    const start = input.position;
    const index = input.int();
    offset += input.position - start;
    if (branches[index]) return (decoders[index] ??= decoderOf(branches[index]))(value, offset);
    throw new ValueError(`a union of ${branches.length} types has no branch ${index}`);
  };
}
