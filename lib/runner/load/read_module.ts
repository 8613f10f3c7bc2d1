import type { Source } from "../../diagnostics/diagnostic.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { importModule } from "./import_module.ts";
import type { ConfigSource } from "../../config/config_source.ts";
import { locateLiteral } from "../../config/locate_literal.ts";

/** Runs a config in TypeScript or JavaScript. `source` is the text of its `file`. */
export async function readModule(file: string, source: Source): Promise<ConfigSource> {
  const { default: data } = await importModule(file);
  const start = startOf(source.text);
  if (typeof data !== "object" || data === null || data instanceof Promise) {
    fail(`${source.path} does not export a config`, {
      at: { source, offset: start, length: 1 },
      hint: "Write: export default defineConfig({ schemas: […], generators: […] });",
    });
  }
  return { data, locate: locateLiteral(source, start) };
}

/** Where the default export is written; if it is a variable, where that is declared. */
function startOf(text: string): number {
  const exported = /^[ \t]*export\s+default\s+(?:(\w+)\s*(?:;|$))?/m.exec(text);
  const declared = exported?.[1] && new RegExp(`\\b(?:const|let) ${exported[1]}\\b`).exec(text);
  return (declared || exported)?.index ?? 0;
}
