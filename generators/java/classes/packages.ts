import type { Model } from "@sofa/cli/template";

const known = new WeakMap<Model, Set<string>>();

/** Every namespace, and those above it. */
export function packagesOf(model: Model): ReadonlySet<string> {
  let packages = known.get(model);
  if (packages) return packages;
  known.set(model, packages = new Set());
  for (let { namespace } of model.entities) {
    while (!packages.has(namespace)) {
      packages.add(namespace);
      namespace = namespace.replace(/\.?[^.]*$/, "");
    }
  }
  return packages;
}
