import type { Source } from "../diagnostics/diagnostic.ts";
import { fail, SofaError } from "../diagnostics/sofa_error.ts";
import { nearest, quote } from "../diagnostics/suggest.ts";
import { changedMeanings } from "../evolution/compatibility.ts";
import { compareText, isNamed } from "../schema/names.ts";
import { UndefinedSchemaError } from "./errors.ts";
import { type ParsedSchema, parseSources, reasonOf } from "./schema.ts";
import type { PassedOver, Store, StoredVersion, Unreadable } from "./stores/store.ts";
import { differ, inOrder, leadersOf, listed } from "./subject_history.ts";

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
  /** Changes when a key comes to name another schema, as in a registry that was set up anew. */
  era = 0;
  /** A schema with no name is under its type, such as `"string"`. */
  #byName = new Map<string, Version[]>();
  #passedOver: PassedOver[] = [];
  /** Nothing leaves this: what could be read once can be read for good. */
  readonly #byKey = new Map<string, ParsedSchema>();
  readonly #byText = new Map<string, ParsedSchema>();
  /** What searches have found since the last refresh. Its subjects are not known. */
  readonly #found = new Map<ParsedSchema, string>();
  readonly #unreadable = new Map<string, Unreadable>();
  readonly #searches = new Map<string, Promise<void>>();
  #queue: Promise<unknown> = Promise.resolve();
  #nextRefresh?: Promise<void>;

  constructor(readonly store: Store) {}

  /** The full names of the named schemas, sorted. */
  names(): string[] {
    return [...this.#byName].filter(([, [{ schema }]]) => isNamed(schema.type))
      .map(([name]) => name).sort();
  }

  /** Every version, also of schemas with no name, sorted by name. */
  all(): Version[] {
    return [...this.#byName.keys()].sort().flatMap((name) => this.of(name));
  }

  /** What the store has and could not be loaded, by subject and version. */
  passedOver(): readonly PassedOver[] {
    return this.#passedOver;
  }

  /** The named schemas that were found by their key, and of whose name no version is loaded. */
  strays(): ParsedSchema[] {
    return [...this.#found.keys()]
      .filter((each) => isNamed(each.type) && !this.#byName.has(each.getFullName()));
  }

  /** The versions of a name, oldest first in each subject. The subject that counts is last. */
  of(name: string): readonly Version[] {
    return this.#byName.get(name) ?? [];
  }

  /** The versions of a name in the subject that counts. Throws if several have a claim. */
  history(name: string): readonly Version[] {
    const all = this.of(name);
    const subject = (this.current(name) ?? all.at(-1))?.subject;
    const leaders = subject === this.store.subjectOf(name) ? [] : leadersOf(all);
    if (!differ(leaders)) return all.filter((each) => each.subject === subject);
    const subjects = listed(leaders.map((each) => each.subject));
    throw new SofaError(`Several subjects have a different ${name}: ${subjects}`, {
      hint: "They are not versions of each other. Name one with --subject.",
    });
  }

  /** The versions that a schema would follow: those of its aliases, and then those of its name. */
  earlier(schema: ParsedSchema): Version[] {
    const name = schema.getFullName();
    const own = this.store.subjectOf(name);
    return namesOf(schema).flatMap((each) =>
      this.of(each).filter(({ subject }) => [own, this.store.subjectOf(each)].includes(subject))
    );
  }

  /** The newest enabled version of a name. */
  current(name: string): Version | undefined {
    return this.of(name).findLast(({ enabled }) => enabled);
  }

  /** The schema that wrote the values with this key. */
  writerOf(key: string): ParsedSchema | undefined {
    return this.#byKey.get(key);
  }

  /** Why the schema with this key cannot be read, if the store has one. */
  whyUnreadable(key: string): string | undefined {
    return this.#unreadable.get(key)?.reason;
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

  /** The key that a schema's values are written under. Throws if it has no enabled version. */
  keyToWrite(schema: ParsedSchema): string {
    const name = schema.getFullName();
    const matching = this.matching(schema);
    const key = matching.length > 0
      ? matching.findLast(({ enabled }) => enabled)?.key
      : this.#found.get(this.#byText.get(schema.toString())!);
    if (key !== undefined) return key;
    if (matching.length === 0) throw this.missing(name, "This version");
    throw new UndefinedSchemaError(
      `${name} version ${matching.at(-1)!.version} is disabled. Enable it, or use another version.`,
      name,
    );
  }

  /** Why a name, or the version of it that `what` describes, cannot be found. */
  missing(name: string, what: string): UndefinedSchemaError {
    const numbers = [...new Set(this.of(name).map(({ version }) => version))].join(", ");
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
      const { versions, passedOver } = await this.#load();
      this.#found.clear();
      this.#unreadable.clear();
      this.#byName = new Map();
      this.#insert(versions, passedOver);
    });
  }

  /** Loads the subjects of a name, or of a schema's name and aliases. Call it in turn. */
  async reload(what: string | ParsedSchema): Promise<void> {
    const names = typeof what === "string" ? [what] : namesOf(what);
    for (const subject of new Set(names.map((name) => this.store.subjectOf(name)))) {
      const { versions, passedOver } = await this.#load(subject);
      const isOther = (each: { subject: string }) => each.subject !== subject;
      const touched = new Set(versions.map(({ name }) => name));
      // Only a registry has subjects that are not names.
      const known = this.store.isShared ? this.#byName.keys() : [subject];
      for (const name of known) if (!this.of(name).every(isOther)) touched.add(name);
      const others = [...touched].flatMap((name) => this.of(name).filter(isOther));
      for (const name of touched) this.#byName.delete(name);
      this.#insert([...others, ...versions], [...this.#passedOver.filter(isOther), ...passedOver]);
    }
  }

  /** Looks in the store for a key that is not known. */
  search(key: string): Promise<void> {
    if (!this.store.find) return this.refresh();
    const known = this.#unreadable.get(key);
    if (known && !known.mayPass) return Promise.resolve();
    const search = this.#searches.get(key) ?? this.store.find(key).then((answer) => {
      if (!answer) return;
      try {
        if ("reason" in answer) return void this.#unreadable.set(key, answer);
        const schema = this.schemaOf(answer);
        this.#bind(key, schema);
        this.#found.set(schema, key);
      } catch (error) {
        this.#unreadable.set(key, { reason: reasonOf(error) });
      }
    }).finally(() => this.#searches.delete(key));
    this.#searches.set(key, search);
    return search;
  }

  /** The one parsed schema of a text, however that is laid out. */
  schemaOf(source: Source): ParsedSchema {
    const known = this.#byText.get(source.text);
    if (known) return known;
    // Others' schemas have written values, whatever their defaults and names are.
    const [parsed] =
      parseSources([source], this.store.isShared ? { lenient: "writer" } : {}).schemas;
    const schema = this.#byText.get(parsed.toString()) ?? parsed;
    this.#byText.set(source.text, schema).set(schema.toString(), schema);
    return schema;
  }

  /** In a store that others share, an invalid schema does not keep the rest from loading. */
  async #load(only?: string): Promise<{ versions: Version[]; passedOver: PassedOver[] }> {
    const passedOver: PassedOver[] = [];
    const stored = await this.store.load(only, (each) => passedOver.push(each));
    const versions = stored.flatMap((each) => {
      try {
        return [this.#parse(each)];
      } catch (error) {
        if (!this.store.isShared) throw error;
        const { subject, version, enabled, id } = each;
        passedOver.push({ subject, version, enabled, id, reason: reasonOf(error) });
        return [];
      }
    });
    return { versions, passedOver };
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

  #insert(versions: readonly Version[], passedOver: PassedOver[]): void {
    for (const [name, group] of Map.groupBy(versions, ({ name }) => name)) {
      this.#byName.set(name, inOrder(group, this.store.subjectOf(name)));
      for (const { key, schema } of this.of(name)) this.#bind(key, schema);
    }
    this.#passedOver = passedOver.sort((a, b) =>
      compareText(a.subject, b.subject) || a.version! - b.version!
    );
    this.generation++;
  }

  #bind(key: string, schema: ParsedSchema): void {
    // Versions of one fingerprint share their key by design, and read alike.
    if (this.store.isShared && (this.#byKey.get(key) ?? schema) !== schema) this.era++;
    this.#byKey.set(key, schema);
  }
}

/** A schema's aliases, and last its name. Nothing else may reach a store, where it might be a path. */
function namesOf(schema: ParsedSchema): string[] {
  const aliases = isNamed(schema.type) ? schema.type.aliases.filter(isFullName) : [];
  const name = schema.getFullName();
  return [...aliases.filter((alias) => alias !== name), name];
}

/** Whether a text could be a type's full name. */
export function isFullName(text: string): boolean {
  return /^[\p{L}_][\p{L}\p{Nd}_.]*$/u.test(text);
}
