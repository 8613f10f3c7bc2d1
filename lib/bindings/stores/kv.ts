// The keys, all under ["sofa", "catalog"]:
//   "format"                   the format's number
//   "versions", name, number   a VersionEntry
//   "texts", hash, index       a piece of a schema's UTF-8, since a value holds only 64 KiB
// The pieces are written first and under their hash, so one atomic step then adds the version.

import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { isSofaError, messageOf, SofaError } from "../../diagnostics/sofa_error.ts";
import { SINGLE_OBJECT } from "../framing.ts";
import { checkFormat, FORMAT, type Store, type StoredVersion } from "./store.ts";

type Key = readonly (string | number)[];

/** What is used of `Deno.Kv`, whose own types need a flag too. */
interface Kv {
  get<T>(key: Key): Promise<{ value: T | null }>;
  set(key: Key, value: unknown): Promise<unknown>;
  list<T>(selector: { prefix: Key }): AsyncIterable<{ key: Key; value: T }>;
  atomic(): Atomic;
  close(): void;
}

interface Atomic {
  check(check: { key: Key; versionstamp: null }): Atomic;
  set(key: Key, value: unknown): Atomic;
  commit(): Promise<{ ok: boolean }>;
}

interface VersionEntry {
  readonly hash: string;
  readonly enabled: boolean;
}

const PIECE_BYTES = 60_000;

const key = (...parts: Key): Key => ["sofa", "catalog", ...parts];
const hashOf = (bytes: Uint8Array) => createHash("sha256").update(bytes).digest("hex");

/** A catalog in the Deno KV database at a path; with an empty path, in the default one. */
export async function kvStore(path: string): Promise<Store> {
  const location = `kv:${path}`;
  const { Deno: deno } = globalThis as { Deno?: { openKv?(path?: string): Promise<Kv> } };
  if (!deno?.openKv) {
    throw new SofaError(`Cannot open ${location}: Deno KV is not available`, {
      hint: deno
        ? 'Start Deno with --unstable-kv, or add "unstable": ["kv"] to deno.json.'
        : "Only Deno has it. Use Deno with --unstable-kv, or a folder as the catalog.",
    });
  }

  async function guarded<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      if (isSofaError(error)) throw error;
      throw new SofaError(`Cannot use the catalog ${location}: ${messageOf(error)}`);
    }
  }

  const kv = await guarded(() => deno.openKv!(path || undefined));
  const texts = new Map<string, string>();

  async function textOf(hash: string, name: string): Promise<string> {
    if (!texts.has(hash)) {
      const pieces = await Array.fromAsync(kv.list<Uint8Array>({ prefix: key("texts", hash) }));
      const bytes = Buffer.concat(pieces.map(({ value }) => value));
      if (hashOf(bytes) !== hash) throw new Error(`the text of ${name} is damaged`);
      texts.set(hash, bytes.toString());
    }
    return texts.get(hash)!;
  }

  return {
    framing: SINGLE_OBJECT,
    subjectOf: (fullname) => fullname,

    load: (only) =>
      guarded(async () => {
        checkFormat((await kv.get(key("format"))).value ?? FORMAT, location);
        const prefix = only === undefined ? key("versions") : key("versions", only);
        const versions: StoredVersion[] = [];
        for await (const { key, value } of kv.list<VersionEntry>({ prefix })) {
          const [subject, version] = key.slice(-2) as [string, number];
          const name = `${subject} version ${version}`;
          const source = { path: name, text: await textOf(value.hash, name) };
          versions.push({ subject, version, enabled: value.enabled, source });
        }
        return versions;
      }),

    add: (subject, version, text) =>
      guarded(async () => {
        const bytes = new TextEncoder().encode(text);
        const hash = hashOf(bytes);
        for (let index = 0; index * PIECE_BYTES < bytes.length; index++) {
          const piece = bytes.slice(index * PIECE_BYTES, (index + 1) * PIECE_BYTES);
          await kv.set(key("texts", hash, index), piece);
        }
        const { ok } = await kv.atomic()
          .check({ key: key("versions", subject, version), versionstamp: null })
          .set(key("versions", subject, version), { hash, enabled: true })
          .set(key("format"), FORMAT)
          .commit();
        return ok ? version : undefined;
      }),

    setEnabled: (subject, version, enabled) =>
      guarded(async () => {
        const { value } = await kv.get<VersionEntry>(key("versions", subject, version));
        await kv.set(key("versions", subject, version), { ...value, enabled });
      }),

    close: () => kv.close(),
  };
}
