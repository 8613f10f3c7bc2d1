// A stand-in for a schema registry, written from Confluent's API reference. It is for what a real
// one on loopback does not offer: authentication, soft deletion, and failing on demand.

export class StandInRegistry {
  /** `{ subject, version, id, schema, deleted?, references?, schemaType? }` */
  versions = [];
  requests: string[] = [];
  /** May answer a request in the registry's place. */
  intercept = (_request: Request) => undefined;

  #server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const { pathname, search } = new URL(request.url);
    this.requests.push(`${request.method} ${pathname}`);
    return await this.intercept(request) ?? this.#answer(request, pathname, search);
  });

  url = `http://127.0.0.1:${this.#server.addr.port}`;

  register(subject: string, schema, rest = {}) {
    if (typeof schema !== "string") schema = JSON.stringify(schema);
    const own = this.versions.filter((each) => each.subject === subject);
    const known = own.find((each) => each.schema === schema && !each.deleted);
    if (known) return known;
    const id = this.versions.find((each) => each.schema === schema)?.id ??
      300 + this.versions.length;
    this.versions.push({ subject, version: own.length + 1, id, schema, ...rest });
    return this.versions.at(-1);
  }

  async #answer(request: Request, path: string, search: string) {
    const [, kind, subject, third, version] = path.split("/").map(decodeURIComponent);
    if (kind === "schemas") {
      const { schema, references, schemaType } = this.versions.find(({ id }) => id == third) ?? {};
      return schema ? Response.json({ schema, references, schemaType }) : refusal(40403, "No id");
    }
    if (kind !== "subjects") return refusal(404, "Not found");
    if (request.method === "POST") {
      return Response.json({ id: this.register(subject, (await request.json()).schema).id });
    }
    const visible = this.versions.filter(({ deleted }) => !deleted || search === "?deleted=true");
    if (!subject) return Response.json([...new Set(visible.map((each) => each.subject))]);
    const own = visible.filter((each) => each.subject === subject);
    if (own.length === 0) return refusal(40401, "No subject");
    if (!version) return Response.json(own.map((each) => each.version));
    const found = own.find((each) => each.version == version);
    return found ? Response.json(found) : refusal(40402, "No version");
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
