/// <reference lib="deno.unstable" />

/** A key-value store of bytes. */
export interface Store {
  /** Where the catalog of its schemas is. */
  readonly catalog: string;
  set(key: string, value: Uint8Array): Promise<unknown>;
  /** Every entry, in the order of the keys. */
  scan(): Promise<[key: string, value: Uint8Array][]>;
  close(): void;
}

/** Deno KV, which also holds the catalog. Where that is missing, a Map and a folder. */
export async function openStore(folder: string): Promise<Store> {
  if (typeof Deno === "undefined" || !Deno.openKv) {
    const map = new Map<string, Uint8Array>();
    return {
      catalog: `${folder}/catalog`,
      set: (key, value) => Promise.resolve(map.set(key, value)),
      scan: () => Promise.resolve([...map].sort(([a], [b]) => a < b ? -1 : 1)),
      close() {},
    };
  }
  const kv = await Deno.openKv(`${folder}/club.db`);
  return {
    catalog: `kv:${folder}/club.db`,
    set: (key, value) => kv.set(["club", key], value),
    scan: () =>
      Array.fromAsync(
        kv.list<Uint8Array>({ prefix: ["club"] }),
        ({ key, value }) => [String(key[1]), value],
      ),
    close: () => kv.close(),
  };
}
