// A stand-in for a schema registry, which answers as Confluent's server does. It is for what a real
// one on loopback does not offer: contexts, pages, authentication, deletion, and failing on demand.

const contextOf = (subject: string) => /^:(\.[^:]+):/.exec(subject)?.[1] ?? ".";
const within = (context: string, subject: string) =>
  context === "." || subject.startsWith(":.") ? subject : `:${context}:${subject}`;

export class StandInRegistry {
  /** `{ subject, version, id, schema, deleted?, references?, schemaType? }` */
  versions = [];
  requests: string[] = [];
  /** The most schemas of one page. With 0 it cannot list them, like some other servers. */
  pageSize = 1000;
  /** Whether a listed schema says if it is deleted, which older servers do not. */
  marksDeleted = true;
  /** May answer a request in the registry's place. */
  intercept = (_request: Request) => undefined;

  /** Ids count in each context, and a text keeps its id there. */
  #ids = new Map();

  #server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const url = new URL(request.url);
    this.requests.push(`${request.method} ${url.pathname}`);
    return await this.intercept(request) ?? this.#answer(request, url);
  });

  url = `http://127.0.0.1:${this.#server.addr.port}`;

  constructor(settings = {}) {
    Object.assign(this, settings);
  }

  register(subject: string, schema, rest = {}) {
    if (typeof schema !== "string") schema = JSON.stringify(schema);
    const own = this.versions.filter((each) => each.subject === subject);
    const known = own.find((each) => each.schema === schema && !each.deleted);
    if (known) return known;
    const ids = this.#ids.get(contextOf(subject)) ?? new Map();
    const key = JSON.stringify([schema, rest.references]);
    if (!ids.has(key)) this.#ids.set(contextOf(subject), ids.set(key, 300 + ids.size));
    const version = (own.at(-1)?.version ?? 0) + 1;
    this.versions.push({ subject, version, id: ids.get(key), schema, ...rest });
    return this.versions.at(-1);
  }

  /** Deletes a subject for good, which frees the numbers of its versions. */
  hardDelete(subject: string) {
    this.versions = this.versions.filter((each) => each.subject !== subject);
  }

  async #answer(request: Request, { pathname, searchParams: query }: URL) {
    const parts = pathname.split("/").slice(1).map(decodeURIComponent);
    const scope = parts[0] === "contexts" ? parts.splice(0, 2)[1].replace(/^\.?/, ".") : undefined;
    const [kind, name, third, version] = parts;
    const visible = this.versions.filter((each) =>
      !each.deleted || query.get("deleted") === "true"
    );
    const prefix = within(scope ?? ".", query.get("subjectPrefix") ?? "");
    const listed = () => visible.filter(({ subject }) => subject.startsWith(prefix));

    if (kind === "schemas" && name === "ids") {
      const { schema, references, schemaType } = this.versions
        .find(({ id, subject }) => id == third && contextOf(subject) === (scope ?? ".")) ?? {};
      return schema ? Response.json({ schema, references, schemaType }) : refusal(40403, "No id");
    }
    if (kind === "schemas" && this.pageSize > 0) return this.#page(listed(), query);
    if (kind !== "subjects") return refusal(404, "Not found");
    if (!name) return Response.json([...new Set(listed().map((each) => each.subject))]);

    const subject = within(scope ?? ".", name);
    if (request.method === "POST") {
      return Response.json({ id: this.register(subject, (await request.json()).schema).id });
    }
    const own = visible.filter((each) => each.subject === subject);
    // A version that the default context lacks is taken from any other.
    const elsewhere = visible.filter((each) => each.subject.endsWith(`:${subject}`));
    const found = [...own, ...elsewhere].find((each) => each.version == version);
    if (found) return Response.json(found);
    if (own.length === 0) return refusal(40401, "No subject");
    return version ? refusal(40402, "No version") : Response.json(own.map((each) => each.version));
  }

  #page(all, query: URLSearchParams) {
    const [offset, limit] = ["offset", "limit"].map((key) => Number(query.get(key)));
    const size = limit > 0 && limit <= this.pageSize ? limit : this.pageSize;
    // The sort is stable, so the versions of a subject stay in order.
    all.sort((a, b) => a.subject < b.subject ? -1 : Number(a.subject > b.subject));
    return Response.json(
      all.slice(offset, offset + size)
        .map((each) => ({ ...each, deleted: this.marksDeleted ? !!each.deleted : undefined })),
    );
  }

  [Symbol.asyncDispose]() {
    return this.#server.shutdown();
  }
}

/** An error as a registry words it. The status is the code's first three digits. */
export function refusal(code: number, message: string, headers = {}) {
  const status = Number(String(code).slice(0, 3));
  return Response.json({ error_code: code, message }, { status, headers });
}

/** A value in Confluent's framing. */
export function framed({ id }, ...body: number[]) {
  return Uint8Array.of(0, 0, 0, id >> 8, id & 255, ...body);
}
