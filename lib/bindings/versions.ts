import type { Source } from "../diagnostics/diagnostic.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { nearest, quote } from "../diagnostics/suggest.ts";
import { changedMeanings } from "../evolution/compatibility.ts";
import { UndefinedSchemaError } from "./errors.ts";
import { type ParsedSchema, parseSources } from "./schema.ts";
import type { Store, StoredVersion } from "./stores/store.ts";

/** A stored version, parsed. */
export interface Version extends StoredVersion {
  readonly name: string;
  readonly schema: ParsedSchema;
  /** What its values name it by. */
  readonly key: string;
}

/** What is known of a store's versions. A catalog and all its bindings share one. */
export class Versions {
  /** Changes whenever versions are loaded, which tells a binding to look again. */
  generation = 0;
  readonly #byName = new Map<string, Version[]>();
  /** Nothing leaves this: what could be read once can be read for good. */
  readonly #byKey = new Map<string, ParsedSchema>();
  readonly #byText = new Map<string, ParsedSchema>();
  readonly #searches = new Map<string, Promise<void>>();
  #queue: Promise<unknown> = Promise.resolve();
  #nextRefresh?: Promise<void>;

  constructor(readonly store: Store) {}

  /** The full names, sorted. */
  names(): string[] {
    return [...this.#byName.keys()].sort();
  }

  /** The versions of a name, oldest first. Those of the name's own subject are last. */
  of(name: string): readonly Version[] {
    return this.#byName.get(name) ?? [];
  }

  /** The newest enabled version of a name. */
  current(name: string): Version | undefined {
    return this.of(name).findLast(({ enabled }) => enabled);
  }

  /** The schema that wrote the values with this key. */
  writerOf(key: string): ParsedSchema | undefined {
    return this.#byKey.get(key);
  }

  /** The versions that a schema is: those with its text, or else those that write the same bytes. */
  matching(schema: ParsedSchema): Version[] {
    const all = this.of(schema.getFullName());
    const same = all.filter((each) => each.schema.toString() === schema.toString());
    return same.length > 0
      ? same
      : all.filter((each) =>
        each.schema.getFingerprint() === schema.getFingerprint() &&
        changedMeanings(schema.type, each.schema.type).length === 0
      );
  }

  /** The version that a schema's values are written under. Throws if there is none. */
  enabled(schema: ParsedSchema): Version {
    const name = schema.getFullName();
    const matching = this.matching(schema);
    const version = matching.findLast(({ enabled }) => enabled);
    if (version) return version;
    if (matching.length === 0) throw this.missing(name, "This version");
    throw new UndefinedSchemaError(
      `${name} version ${matching.at(-1)!.version} is disabled. Enable it, or use another version.`,
      name,
    );
  }

  /** Why a name, or the version of it that `what` describes, cannot be found. */
  missing(name: string, what: string): UndefinedSchemaError {
    const numbers = this.of(name).map(({ version }) => version).join(", ");
    const near = numbers ? undefined : nearest(name, this.#byName.keys()) ??
      [...this.#byName.keys()].find((each) => each.endsWith(`.${name}`));
    const message = numbers
      ? `${what} of ${name} is not in the catalog. Its versions there are: ${numbers}.`
      : `${name} is not in the catalog. ${near ? `Did you mean ${quote(near)}?` : "Add it first."}`;
    return new UndefinedSchemaError(message, name);
  }

  /** Runs work on the store after all earlier work, so that no slow load undoes a later one. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.#queue.then(work);
    this.#queue = result.catch(() => {});
    return result;
  }

  /** Loads everything. Callers share a load that has not begun, since only that one is fresh. */
  refresh(): Promise<void> {
    return this.#nextRefresh ??= this.inTurn(async () => {
      this.#nextRefresh = undefined;
      const versions = (await this.store.load()).map((each) => this.#parse(each));
      this.#byName.clear();
      this.#insert(versions);
    });
  }

  /** Loads the versions of one name. Call it in turn. */
  async reload(name: string): Promise<readonly Version[]> {
    const subject = this.store.subjectOf(name);
    const loaded = (await this.store.load(subject)).map((each) => this.#parse(each));
    const others = this.of(name).filter((each) => each.subject !== subject);
    this.#byName.delete(name);
    this.#insert([...others, ...loaded.filter((each) => each.name === name)]);
    return this.of(name);
  }

  /** Looks in the store for a key that is not known. */
  search(key: string): Promise<void> {
    if (!this.store.find) return this.refresh();
    // Asking for the one key first makes a stream of damaged values cheap for the registry.
    const search = this.#searches.get(key) ?? this.store.find(key).then(async (source) => {
      if (!source) return;
      await this.refresh();
      if (!this.#byKey.has(key)) this.#byKey.set(key, this.schemaOf(source));
    }).finally(() => this.#searches.delete(key));
    this.#searches.set(key, search);
    return search;
  }

  /** The one parsed schema of a text. */
  schemaOf(source: Source): ParsedSchema {
    const schema = this.#byText.get(source.text) ?? parseSources([source]).schemas[0];
    this.#byText.set(source.text, schema);
    return schema;
  }

  #parse(stored: StoredVersion): Version {
    const { source } = stored;
    const schema = this.schemaOf(source);
    const name = schema.getFullName();
    if (stored.id === undefined && name !== stored.subject) {
      fail(`The catalog keeps ${name} under the name ${stored.subject}`, {
        at: { source, offset: 0, length: 1 },
        hint: "Restore the file. Some file systems cannot keep names that differ only in case.",
      });
    }
    return { ...stored, name, schema, key: this.store.framing.keyOfVersion(schema, stored.id) };
  }

  #insert(versions: readonly Version[]): void {
    for (const [name, group] of Map.groupBy(versions, ({ name }) => name)) {
      const subject = this.store.subjectOf(name);
      const age = (each: Version) => each.subject === subject ? 2 ** 32 + each.version : each.id!;
      this.#byName.set(name, group.sort((a, b) => age(a) - age(b)));
      for (const { key, schema } of group) this.#byKey.set(key, schema);
    }
    this.generation++;
  }
}
