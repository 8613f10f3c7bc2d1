// The calls of Confluent's API that a catalog makes, all within one context.

import { SofaError } from "../../../diagnostics/sofa_error.ts";
import { type RegistryClient, RegistryError, WRONG_URL } from "./client.ts";
import { contextOf, DEFAULT_CONTEXT, qualified } from "./subjects.ts";

/** A schema as the registry gives it. */
export interface Text {
  readonly schema: string;
  /** Absent for Avro. */
  readonly schemaType?: string;
  readonly references?: readonly Reference[];
}

/** The version that defines a name which a schema uses. */
export interface Reference {
  readonly name?: string;
  readonly subject: string;
  readonly version: number;
}

/** A version of a subject. */
export interface Entry extends Text {
  /** With its context. */
  readonly subject: string;
  readonly version: number;
  readonly id: number;
  /** Whether it is soft-deleted. Only newer servers say so. */
  readonly deleted?: boolean;
}

/** The most that Confluent's server gives at once, unless it is set up otherwise. */
const PAGE = 1000;
/** How servers answer that cannot list schemas, or not for these credentials. */
const CANNOT_LIST = [400, 403, 404, 405, 406, 422, 501];
/** A list that shifts more often than this is in no stable order. */
const MOST_STEPS_BACK = 20;

/** What tells one version from all others. */
export function keyOf({ subject, version }: Reference): string {
  return `${version} ${subject}`;
}

/** One context of a registry. */
export class RegistryApi {
  readonly #client: RegistryClient;
  readonly #context: string;
  readonly #root: string;

  constructor(client: RegistryClient, context: string) {
    this.#client = client;
    this.#context = context;
    const isImplied = context === (client.context ?? DEFAULT_CONTEXT);
    this.#root = isImplied ? "" : `/contexts/${encodeURIComponent(context)}`;
  }

  /** Every subject, also those that are soft-deleted. The default context lists all contexts'. */
  async subjects(): Promise<string[]> {
    const answer = await this.#client.request(`${this.#root}/subjects?deleted=true`);
    return this.#list<string>(answer).map((subject) => qualified(subject, this.#context));
  }

  /** The schema with an id. With no `subject` in the query, the server tries no other context. */
  byId(id: string): Promise<Text | undefined> {
    return this.#client.find(`${this.#root}/schemas/ids/${id}`);
  }

  /** One version, also if it is soft-deleted. */
  async version({ subject, version }: Reference): Promise<Entry | undefined> {
    const path = `${this.#versionsPath(subject)}/${encodeURIComponent(version)}?deleted=true`;
    const entry = await this.#client.find<Entry>(path);
    // What the default context lacks, the server takes from any other that has the subject's name.
    const context = contextOf(subject);
    if (!entry || contextOf(entry.subject ?? subject, context) !== context) return undefined;
    return { ...entry, subject, version };
  }

  /** The versions of one subject, at two requests and one for each. */
  async versionsOf(subject: string): Promise<Entry[]> {
    const numbers = async (query: string) =>
      this.#list<number>(await this.#client.find(this.#versionsPath(subject) + query) ?? []);
    // In this order, a version that is registered between the two requests is not taken as deleted.
    const all = await numbers("?deleted=true");
    const live = new Set(await numbers(""));
    const entries = await inParallel([...new Set(all).union(live)], async (version) => {
      const entry = await this.version({ subject, version });
      return entry ? [{ ...entry, deleted: !live.has(version) }] : [];
    });
    return entries.flat();
  }

  /** The versions of all subjects that start with a text, if the server lists them by the page. */
  async versionsFrom(prefix: string): Promise<Entry[] | undefined> {
    const start = encodeURIComponent(qualified(prefix, this.#context));
    const path = `${this.#root}/schemas?subjectPrefix=${start}`;
    const all = await this.#pages(`${path}&deleted=true`);
    if (!all) return undefined;
    if ([...all.values()].every(({ deleted }) => deleted !== undefined)) return [...all.values()];
    const live = await this.#pages(path);
    return live &&
      [...new Map([...all, ...live])].map(([key, each]) => ({ ...each, deleted: !live.has(key) }));
  }

  /** Registers a schema, and gives its id. */
  async register(subject: string, schema: string): Promise<number> {
    return (await this.#client.request<Entry>(this.#versionsPath(subject), { schema })).id;
  }

  async #pages(path: string): Promise<Map<string, Entry> | undefined> {
    const found = new Map<string, Entry>();
    let first: string | undefined;
    for (let offset = 0, longest = 0, stepsBack = 0; stepsBack <= MOST_STEPS_BACK;) {
      const page = await this.#page(`${path}&offset=${offset}&limit=${PAGE}`);
      if (!page) return undefined;
      const start = page[0] && keyOf(page[0]);
      if (offset === 0) first = start;
      // The server does not know `offset`, so the first page may not have been all.
      else if (start === first) return undefined;
      // Pages overlap by one. If they do not, a deletion has moved versions onto an earlier page.
      else if (longest > 1 && !found.has(start)) {
        offset = Math.max(0, offset - longest + 1);
        stepsBack++;
        continue;
      }
      for (const entry of page) found.set(keyOf(entry), entry);
      // A server may give fewer than it is asked for, so only a shorter page is surely the last.
      if (page.length === 0 || page.length < longest || page.length > PAGE) return found;
      longest = page.length;
      offset += Math.max(1, page.length - 1);
    }
  }

  async #page(path: string): Promise<Entry[] | undefined> {
    const page = await this.#client.request<Entry[]>(path).catch((error) => {
      if (!(error instanceof RegistryError && CANNOT_LIST.includes(error.status))) throw error;
    });
    const isEntry = (each?: Entry) => typeof each?.subject === "string" && "schema" in each;
    if (!Array.isArray(page) || !page.every(isEntry)) return undefined;
    return page.map((entry) => ({ ...entry, subject: qualified(entry.subject, this.#context) }));
  }

  #versionsPath(subject: string): string {
    return `${this.#root}/subjects/${encodeURIComponent(subject)}/versions`;
  }

  #list<T>(answer: unknown): T[] {
    if (Array.isArray(answer)) return answer;
    throw new SofaError(`${this.#client.url} does not answer as a schema registry`, {
      hint: WRONG_URL,
    });
  }
}

const WORKERS = 8;

/** Maps a list a few items at a time. After a failure it starts no more, and lets the rest end. */
export async function inParallel<T, R>(
  items: readonly T[],
  work: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  const failures: unknown[] = [];
  let next = 0;
  const worker = async () => {
    while (next < items.length && failures.length === 0) {
      const at = next++;
      await work(items[at]).then((result) => results[at] = result, (error) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: Math.min(WORKERS, items.length) }, worker));
  if (failures.length > 0) throw failures[0];
  return results;
}
