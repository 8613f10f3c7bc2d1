// A registry counts versions within a subject. Subjects that share a record's name, as those of
// Kafka Connect and ksqlDB do, are not versions of each other.

import { incompatibilities, losses } from "../evolution/compatibility.ts";
import type { ParsedSchema } from "./schema.ts";

/** What the order of a name's versions depends on. */
interface Placed {
  readonly subject: string;
  readonly version: number;
  readonly enabled: boolean;
  readonly id?: number;
  readonly schema: ParsedSchema;
}

/**
 * The versions of one name, subject by subject, and by number within each. Last comes the name's
 * `own` subject, and before it the subjects that no other has outgrown, by their newest id.
 */
export function inOrder<V extends Placed>(versions: readonly V[], own: string): V[] {
  const byNumber = versions.toSorted((a, b) => a.version - b.version);
  const leading = new Set(leadersOf(byNumber).map(({ subject }) => subject));
  const weightOf = (history: readonly V[]) => {
    const { subject, id = 0 } = history.at(-1)!;
    return subject === own ? 2 ** 33 : id + (leading.has(subject) ? 2 ** 32 : 0);
  };
  return [...Map.groupBy(byNumber, ({ subject }) => subject).values()]
    .sort((a, b) => weightOf(a) - weightOf(b) || (a[0].subject < b[0].subject ? -1 : 1))
    .flat();
}

/** The newest enabled version in each subject. Those of one subject must be given in order. */
export function newestOfEach<V extends Placed>(versions: readonly V[]): V[] {
  const enabled = versions.filter((each) => each.enabled);
  return [...new Map(enabled.map((each) => [each.subject, each])).values()];
}

/** Those of {@link newestOfEach} whose schema no subject has replaced by a later one. */
export function leadersOf<V extends Placed>(versions: readonly V[]): V[] {
  const newest = newestOfEach(versions);
  const bySubject = new Map(newest.map((each) => [each.subject, each]));
  const replaced = new Set(
    versions.filter(({ subject, version, schema }) => {
      const last = bySubject.get(subject);
      return last && last.version > version && last.schema !== schema;
    }).map(({ schema }) => schema),
  );
  const leaders = newest.filter(({ schema }) => !replaced.has(schema));
  // Two subjects may have the same schemas in opposite orders.
  return leaders.length > 0 ? leaders : newest;
}

/** Whether some versions would write different bytes. */
export function differ(versions: readonly Placed[]): boolean {
  return new Set(versions.map(({ schema }) => schema.getFingerprint())).size > 1;
}

/** Whether a reader reads every value of a writer, and drops nothing of it. */
export function holdsAllOf(reader: ParsedSchema, writer: ParsedSchema): boolean {
  return [incompatibilities, losses].every((find) => find(reader.type, writer.type).length === 0);
}

/**
 * Whether a writer only shares its name with a reader that the catalog gave out. `versions` are
 * those of that name. A reader of the program's own is meant for whatever it is given.
 */
export function isNamesake(
  reader: ParsedSchema,
  writer: ParsedSchema,
  versions: readonly Placed[],
): boolean {
  const subjectsOf = (schema: ParsedSchema) =>
    new Set(versions.filter((each) => each.schema === schema).map(({ subject }) => subject));
  const [readers, writers] = [subjectsOf(reader), subjectsOf(writer)];
  if (readers.size === 0 || reader.getFingerprint() === writer.getFingerprint()) return false;
  if (writers.size > 0) return readers.isDisjointFrom(writers);
  if (reader.getFields().length === 0 || writer.getFields().length === 0) return false;
  // The subject of a schema that was found by its id is not known. A version of the reader has
  // fields in common with it, and more than with what any other subject has under that name.
  const rivals = leadersOf(versions).filter(({ subject, schema }) =>
    !readers.has(subject) && schema.getFingerprint() !== reader.getFingerprint()
  );
  const shared = fieldsInCommon(reader, writer);
  return shared === 0 || rivals.some(({ schema }) => fieldsInCommon(schema, writer) >= shared);
}

function fieldsInCommon({ type: a }: ParsedSchema, { type: b }: ParsedSchema): number {
  if (a.kind !== "record" || b.kind !== "record") return 0;
  const names = new Set(a.fields.flatMap(({ name, aliases }) => [name, ...aliases]));
  return b.fields.filter(({ name, aliases }) => [name, ...aliases].some((n) => names.has(n)))
    .length;
}

/** Some subjects, for a message. */
export function listed(subjects: readonly string[], most = 10): string {
  const more = subjects.length - most;
  return subjects.slice(0, most).join(", ") + (more > 0 ? ` and ${more} more` : "");
}
