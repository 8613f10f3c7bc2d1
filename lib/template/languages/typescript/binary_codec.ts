import { RUNTIME } from "../../../values/binary/runtime.generated.ts";

/** Each file comes after those that it imports. */
const FILES = ["cursor", "logical", "utf8", "writer", "reader", "whole_value"] as const;

const PUBLIC = "AvroError Bytes Reader Step Writer decode decodeMany encode list onlyFields".split(
  " ",
);

/**
 * The reader and the writer of Avro's binary encoding that the bindings use, as the text of one
 * TypeScript module with no imports. It exports `Reader`, `Writer`, `encode`, `decode`,
 * `decodeMany`, `list`, `onlyFields`, `AvroError`, and the types `Bytes` and `Step`.
 *
 * ```ts
 * import { tsBinaryCodec } from "@sofa/cli/template";
 * import { match } from "node:assert/strict";
 *
 * match(tsBinaryCodec(), /^export class Reader /m);
 * ```
 */
export function tsBinaryCodec(): string {
  return joinModules(FILES.map((name) => RUNTIME[`${name}.ts`]), PUBLIC);
}

/** Modules that import only each other as one, which keeps the given exports. */
export function joinModules(texts: readonly string[], exported: readonly string[]): string {
  return texts.map((text) => text.replace(/^import [^;]+;\n+/gm, "")).join("\n")
    .replace(/^export (\w+ (\w+))/gm, (whole, own, name) => exported.includes(name) ? whole : own);
}
