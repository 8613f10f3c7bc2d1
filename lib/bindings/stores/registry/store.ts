import type { Source } from "../../../diagnostics/diagnostic.ts";
import { SofaError } from "../../../diagnostics/sofa_error.ts";
import { quote } from "../../../diagnostics/suggest.ts";
import { IncompatibleSchemaError } from "../../errors.ts";
import { CONFLUENT } from "../../framing.ts";
import type { CatalogOptions } from "../../options.ts";
import type { PassOver, Store, StoredVersion, Unreadable } from "../store.ts";
import { type Entry, inParallel, keyOf, RegistryApi } from "./api.ts";
import { isForbidden, RegistryClient, RegistryError } from "./client.ts";
import { References } from "./references.ts";
import {
  contextOf,
  isAddressable,
  qualified,
  type Selection,
  selectionOf,
  severalContexts,
} from "./subjects.ts";

/**
 * A catalog in one context of a registry with Confluent's API. A soft-deleted version is a disabled
 * one. Nothing is kept between loads, since a hard delete frees the numbers of versions.
 */
export class RegistryStore implements Store {
  readonly framing = CONFLUENT;
  readonly isShared = true;
  readonly #api: RegistryApi;
  readonly #subject: CatalogOptions["subject"];
  readonly #selection: Selection;
  #listsSchemas = true;

  constructor(url: string, options: CatalogOptions) {
    const client = new RegistryClient(url, options);
    this.#subject = options.subject;
    this.#selection = selectionOf(options, client.context);
    this.#api = new RegistryApi(client, this.#selection.context);
  }

  subjectOf(fullname: string): string {
    const subject = typeof this.#subject === "function"
      ? this.#subject(fullname)
      : this.#subject ?? fullname;
    return qualified(subject, this.#selection.context);
  }

  async subjects(): Promise<string[]> {
    const all = await this.#api.subjects().catch((error) => {
      if (isForbidden(error)) return [];
      throw error;
    });
    return all.filter((subject) => contextOf(subject) === this.#selection.context);
  }

  async load(only?: string, passOver: PassOver = () => {}): Promise<StoredVersion[]> {
    if (only !== undefined && !this.#isLoaded(only)) return [];
    const entries = only === undefined ? await this.#selected(passOver) : await this.#own(only);
    const references = new References(this.#api, entries);
    const wanted = entries.filter(({ subject }) => this.#isLoaded(subject));
    const versions = await inParallel(wanted, async (entry) => {
      const { subject, version, id, deleted } = entry;
      const path = `${subject} version ${version}`;
      const place = { subject, version, enabled: !deleted, id };
      const joined = await references.join(entry, this.#selection.context, path);
      if ("source" in joined) return [{ ...place, ...joined }];
      passOver({ ...place, reason: joined.reason });
      return [];
    });
    return versions.flat();
  }

  async add(subject: string, _version: number, text: string): Promise<number> {
    const { context } = this.#selection;
    if (!isAddressable(subject)) throw new SofaError(`${quote(subject)} cannot be a subject`);
    if (contextOf(subject) !== context) throw severalContexts([context, contextOf(subject)]);
    if (!this.#isLoaded(subject)) {
      throw new SofaError(`Cannot add to ${quote(subject)}: this subject is not loaded`, {
        hint: "Add it to the filter of subjects.",
      });
    }
    const id = await this.#api.register(subject, text).catch((error) => {
      if (!(error instanceof RegistryError) || error.status !== 409) throw error;
      throw new IncompatibleSchemaError(
        `The registry's own rules refuse this version of ${quote(subject)}`,
        [{ field: subject, reason: error.reason }],
        "force cannot override them. Change the subject's compatibility level in the registry.",
      );
    });
    // The registry numbers the version itself, and only says the id.
    const added = (await this.#own(subject)).filter((each) => each.id === id);
    if (added.length > 0) return Math.max(...added.map(({ version }) => version));
    throw new SofaError(`The registry took the schema, but does not list it in ${quote(subject)}`, {
      hint: "A replica may be behind. Add the schema again.",
    });
  }

  setEnabled(subject: string, _version: number, enabled: boolean): Promise<void> {
    const [verb, hint] = enabled
      ? ["enable", "Add the schema again, which makes it a new version."]
      : ["disable", "A version that you soft-delete in the registry counts as disabled."];
    const message = `Cannot ${verb} ${quote(subject)}: a schema registry has no ${verb} operation`;
    return Promise.reject(new SofaError(message, { hint }));
  }

  async find(id: string): Promise<Source | Unreadable | undefined> {
    const text = Number(id) < 2 ** 31 ? await this.#api.byId(id) : undefined;
    const path = `the schema with the id ${id}`;
    const joined = text &&
      await new References(this.#api).join(text, this.#selection.context, path);
    return joined && "source" in joined ? joined.source : joined;
  }

  #isLoaded(subject: string): boolean {
    const selection = this.#selection;
    return contextOf(subject) === selection.context && isAddressable(subject) &&
      selection.has(subject);
  }

  /** The versions of one subject. */
  async #own(subject: string): Promise<Entry[]> {
    const listed = await this.#byThePage([subject]);
    return listed?.filter((each) => each.subject === subject) ?? this.#api.versionsOf(subject);
  }

  /** The versions of the selected subjects, and any others that came with them. */
  async #selected(passOver: PassOver): Promise<Entry[]> {
    const { prefixes, named, isClosed, context, has } = this.#selection;
    const listed = await this.#byThePage(prefixes);
    const subjects = listed?.map(({ subject }) => subject) ??
      (isClosed ? [...named] : await this.#api.subjects());
    const wanted = [...new Set(subjects)].filter(has);
    for (const subject of wanted.filter((each) => !this.#isLoaded(each))) {
      const other = contextOf(subject);
      const reason = other === context
        ? "no URL can name it"
        : `it is in the context ${other}, which has ids of its own; open <URL>/contexts/${other}`;
      passOver({ subject, reason });
    }
    if (listed) return listed;
    const entries = await inParallel(
      wanted.filter((subject) => this.#isLoaded(subject)),
      (subject) =>
        this.#api.versionsOf(subject).catch((error) => {
          if (!isForbidden(error) || named.has(subject)) throw error;
          passOver({ subject, reason: "these credentials may not read it" });
          return [];
        }),
    ).then((each) => each.flat());
    // At a wrong URL every subject is "not found" too.
    if (isClosed && named.size > 0 && entries.length === 0) await this.subjects();
    return entries;
  }

  async #byThePage(prefixes: readonly string[]): Promise<Entry[] | undefined> {
    const found = new Map<string, Entry>();
    for (const prefix of prefixes) {
      const entries = this.#listsSchemas ? await this.#api.versionsFrom(prefix) : undefined;
      this.#listsSchemas = entries !== undefined;
      if (!entries) return undefined;
      for (const entry of entries) found.set(keyOf(entry), entry);
    }
    return [...found.values()];
  }
}
