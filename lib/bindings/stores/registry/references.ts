import { quote } from "../../../diagnostics/suggest.ts";
import { parseSources, reasonOf } from "../../schema.ts";
import type { StoredVersion, Unreadable } from "../store.ts";
import { type Entry, keyOf, type Reference, type RegistryApi, type Text } from "./api.ts";
import { isForbidden } from "./client.ts";
import { contextOf, qualified } from "./subjects.ts";

/** A schema as one text that needs no other. */
type Joined = Pick<StoredVersion, "source" | "parts">;

/**
 * Joins schemas with what they refer to. Keep one only for one load: after a hard delete, the
 * number of a version stands for another schema.
 */
export class References {
  readonly #api: RegistryApi;
  readonly #entries = new Map<string, Promise<Entry | undefined>>();

  constructor(api: RegistryApi, known: readonly Entry[] = []) {
    this.#api = api;
    for (const entry of known) this.#entries.set(keyOf(entry), Promise.resolve(entry));
  }

  /** A schema of a context as one text that needs no other, or why there is none. */
  async join(text: Text, context: string, path: string): Promise<Joined | Unreadable> {
    const format = text.schemaType ?? "AVRO";
    if (format !== "AVRO") return { reason: `it is a ${format} schema, not Avro` };
    const sources = [{ path, text: String(text.schema) }];
    // As on the server: depth first, and of two versions for one name the first counts.
    const pending = referencesOf(text, context);
    const seen = new Set<string>();
    for (let next; (next = pending.pop());) {
      const marks = [keyOf(next), ...next.name ? [next.name] : []];
      if (marks.some((mark) => seen.has(mark))) continue;
      marks.forEach((mark) => seen.add(mark));
      const which = `it refers to ${quote(next.subject)} version ${next.version}, which`;
      try {
        const entry = await this.#entry(next);
        if (!entry) return { reason: `${which} the registry lacks`, mayPass: true };
        sources.push({
          path: `${entry.subject} version ${entry.version}`,
          text: String(entry.schema),
        });
        pending.push(...referencesOf(entry, contextOf(entry.subject)));
      } catch (error) {
        if (!isForbidden(error)) throw error;
        return { reason: `${which} these credentials may not read`, mayPass: true };
      }
    }
    if (sources.length === 1) return { source: sources[0] };
    try {
      const [schema] = parseSources(sources, { lenient: "writer" }).schemas;
      return { source: { path, text: schema.toString() }, parts: sources };
    } catch (error) {
      return { reason: reasonOf(error) };
    }
  }

  #entry(reference: Reference): Promise<Entry | undefined> {
    const entry = this.#entries.get(keyOf(reference)) ?? this.#api.version(reference);
    this.#entries.set(keyOf(reference), entry);
    return entry;
  }
}

/** Last first. A reference that names no context is in that of the schema which has it. */
function referencesOf({ references }: Text, context: string): Reference[] {
  return (references ?? []).map((each) => ({ ...each, subject: qualified(each.subject, context) }))
    .reverse();
}
