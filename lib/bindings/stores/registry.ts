import type { Source } from "../../diagnostics/diagnostic.ts";
import { isSofaError, SofaError } from "../../diagnostics/sofa_error.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { isNamed } from "../../schema/names.ts";
import { IncompatibleSchemaError } from "../errors.ts";
import { CONFLUENT } from "../framing.ts";
import type { CatalogOptions } from "../options.ts";
import { parseSources } from "../schema.ts";
import { RegistryClient, RegistryError, WRONG_URL } from "./registry_client.ts";
import type { Store, StoredVersion } from "./store.ts";

/** A schema as the registry's API gives it. */
interface Entry {
  readonly id: number;
  readonly schema: string;
  /** Absent for Avro. */
  readonly schemaType?: string;
  readonly references?: readonly { readonly subject: string; readonly version: number }[];
}

/** A catalog in a registry with Confluent's API. A soft-deleted version is a disabled one. */
export class RegistryStore implements Store {
  readonly framing = CONFLUENT;
  readonly #client: RegistryClient;
  readonly #subject: CatalogOptions["subject"];
  readonly #isLoaded: (subject: string) => boolean;
  /** A version never changes, so each is fetched once. */
  readonly #entries = new Map<string, Entry>();
  readonly #sources = new WeakMap<Entry, Source | undefined>();

  constructor(url: string, options: CatalogOptions) {
    this.#client = new RegistryClient(url, options);
    this.#subject = options.subject;
    const { subjects = ["*"] } = options;
    this.#isLoaded = typeof subjects === "function" ? subjects : matcher([subjects].flat());
  }

  subjectOf(fullname: string): string {
    return typeof this.#subject === "function"
      ? this.#subject(fullname)
      : this.#subject ?? fullname;
  }

  async load(only?: string): Promise<StoredVersion[]> {
    const subjects = only !== undefined
      ? [only]
      : this.#list<string>(await this.#client.request("/subjects?deleted=true"));
    const wanted = subjects.filter((subject) => isAddressable(subject) && this.#isLoaded(subject));
    return (await Promise.all(wanted.map((subject) => this.#versions(subject)))).flat();
  }

  async add(subject: string, _version: number, text: string): Promise<number> {
    if (!isAddressable(subject)) throw new SofaError(`${quote(subject)} cannot be a subject`);
    if (!this.#isLoaded(subject)) {
      throw new SofaError(`Cannot add to ${quote(subject)}: this subject is not loaded`, {
        hint: "Add it to the filter of subjects.",
      });
    }
    const { id } = await this.#client.request<Entry>(versionsPath(subject), { schema: text })
      .catch((error) => {
        if (!(error instanceof RegistryError) || error.status !== 409) throw error;
        throw new IncompatibleSchemaError(
          `The registry's own rules refuse this version of ${quote(subject)}`,
          [{ field: subject, reason: error.reason }],
          "force cannot override them. Change the subject's compatibility level in the registry.",
        );
      });
    // The registry numbers the version itself, and only says the id.
    const added = (await this.#versions(subject)).filter((each) => each.id === id);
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

  async find(id: string): Promise<Source | undefined> {
    if (Number(id) >= 2 ** 31) return undefined;
    const entry = await this.#client.find<Entry>(`/schemas/ids/${id}`);
    return entry && this.#sourceOf(entry, `the schema with the id ${id}`);
  }

  async #versions(subject: string): Promise<StoredVersion[]> {
    const numbers = async (query: string) =>
      new Set(this.#list<number>(await this.#client.find(versionsPath(subject) + query) ?? []));
    // In this order, a version that is registered between the two requests is not taken as deleted.
    const all = await numbers("?deleted=true");
    const live = await numbers("");
    const versions = await Promise.all([...all.union(live)].map(async (version) => {
      const entry = await this.#entry(subject, version);
      const source = entry && await this.#sourceOf(entry, `${subject} version ${version}`);
      return source ? [{ subject, version, enabled: live.has(version), source, id: entry.id }] : [];
    }));
    return versions.flat();
  }

  async #entry(subject: string, version: number): Promise<Entry | undefined> {
    const path = `${versionsPath(subject)}/${encodeURIComponent(version)}?deleted=true`;
    const entry = this.#entries.get(path) ?? await this.#client.find<Entry>(path);
    if (entry) this.#entries.set(path, entry);
    return entry;
  }

  /**
   * A schema with all that it refers to. A registry is shared with other programs, so one that is
   * no valid, named Avro schema is passed over, and does not keep the catalog from opening.
   */
  async #sourceOf(entry: Entry, path: string): Promise<Source | undefined> {
    if ((entry.schemaType ?? "AVRO") !== "AVRO") return undefined;
    if (this.#sources.has(entry)) return this.#sources.get(entry);
    const parts = new Set([entry]);
    for (const part of parts) {
      for (const { subject, version } of part.references ?? []) {
        const referenced = await this.#entry(subject, version);
        if (referenced) parts.add(referenced);
      }
    }
    let source: Source | undefined;
    try {
      const sources = [...parts].map(({ schema }) => ({ path, text: String(schema) }));
      const [schema] = parseSources(sources).schemas;
      const whole = { path, text: schema.toString() };
      // Written into one text, a long chain of references may nest beyond the limit.
      if (parts.size > 1) parseSources([whole]);
      if (isNamed(schema.type)) source = whole;
    } catch (error) {
      if (!isSofaError(error)) throw error;
    }
    this.#sources.set(entry, source);
    return source;
  }

  #list<T>(answer: unknown): T[] {
    if (Array.isArray(answer)) return answer;
    throw new SofaError(`${this.#client.url} does not answer as a schema registry`, {
      hint: WRONG_URL,
    });
  }
}

/** A URL takes `.` and `..` for steps of a path, even when they are escaped. */
function isAddressable(subject: string): boolean {
  return !/^\.{0,2}$/.test(subject);
}

function versionsPath(subject: string): string {
  return `/subjects/${encodeURIComponent(subject)}/versions`;
}

function matcher(patterns: readonly string[]): (subject: string) => boolean {
  const tests = patterns.map((pattern) =>
    new RegExp(`^${pattern.replace(/[^\w*]/g, "\\$&").replace(/\*+/g, ".*")}$`, "s")
  );
  return (subject) => tests.some((test) => test.test(subject));
}
