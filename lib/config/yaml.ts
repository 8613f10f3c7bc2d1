// The yaml library. Deno loads its ES modules in a third of the time of its CommonJS files, but the
// package exports only those to runtimes like Node, so the modules are reached by their path.

type Library = typeof import("yaml");

interface Permissions {
  querySync(permission: { name: "read"; path: URL }): { readonly state: string };
}

async function fromModules(): Promise<Library | undefined> {
  const { Deno: deno } = globalThis as { Deno?: { permissions: Permissions } };
  if (!deno) return undefined;
  try {
    const path = new URL("../browser/index.js", import.meta.resolve("yaml"));
    // An import by path takes a permission, for which nobody should be prompted.
    if (deno.permissions.querySync({ name: "read", path }).state !== "granted") return undefined;
    return await import(path.href);
  } catch {
    // The package is not downloaded yet, or it is laid out otherwise.
    return undefined;
  }
}

/** The library's exports. */
export const yaml: Library = await fromModules() ?? await import("yaml");
