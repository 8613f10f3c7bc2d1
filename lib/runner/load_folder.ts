import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { nearest } from "../diagnostics/suggest.ts";
import { displayPath, readSource } from "../schema/read_source.ts";
import type { Generator } from "../template/generator.ts";
import { type Exports, importModule } from "./import_module.ts";
import { TEMPLATE_KINDS } from "./template_kinds.ts";

/** Loads a generator folder: its `mod.ts` if it has one, and each file named after a kind. */
export async function loadFolder(
  folder: string,
  at: Span | undefined,
  report: Report,
): Promise<Generator> {
  const files = readdirSync(folder).sort();
  const load = (file: string) => importModule(join(folder, file), at);
  const main: Exports = files.includes("mod.ts") ? await load("mod.ts") : {};
  const declared = (typeof main.default === "object" ? main.default ?? {} : {}) as Generator;
  const templates: Record<string, unknown> = { ...declared.templates };
  const when: Record<string, unknown> = { ...declared.when };
  let state = declared.state ?? main.state;

  for (const kind of TEMPLATE_KINDS) {
    const file = `${kind}.ts`;
    if (!files.includes(file)) continue;
    const exports = await load(file);
    templates[kind] ??= exports.default;
    when[kind] ??= exports.when;
    state ??= exports.state;
    if (typeof templates[kind] !== "function") {
      fail(`${displayPath(join(folder, file))} does not export a template`, {
        at: { source: readSource(join(folder, file)), offset: 0, length: 1 },
        hint: `Its default export must be a function: a Template<"${kind}">.`,
      });
    }
  }

  const expected = TEMPLATE_KINDS.map((kind) => `${kind}.ts`);
  if (Object.keys(templates).length === 0) {
    if (files.some((file) => /\.peb$/i.test(file))) {
      fail(`The folder ${displayPath(folder)} has only Pebble templates, which SOFA does not run`, {
        at,
        hint:
          "Port each .peb file to a .ts file of the same name. SOFA's docs/pebble.md shows how.",
      });
    }
    fail(`The folder ${displayPath(folder)} has no templates`, {
      at,
      hint: `Add one of: ${expected.join(", ")}.`,
    });
  }
  if (!main.default) warnOfSlips(folder, files, expected, at, report);
  return { ...declared, templates, when, state } as Generator;
}

function warnOfSlips(
  folder: string,
  files: readonly string[],
  expected: readonly string[],
  at: Span | undefined,
  report: Report,
): void {
  const absent = expected.filter((file) => !files.includes(file));
  for (const file of files) {
    if (expected.includes(file) || !file.endsWith(".ts")) continue;
    const meant = nearest(file.slice(0, -3), absent.map((name) => name.slice(0, -3)));
    if (!meant || !readSource(join(folder, file)).text.includes("export default")) continue;
    report.warn(`${displayPath(join(folder, file))} is not run`, {
      at,
      hint: `A template is named after what it renders. Did you mean "${meant}.ts"?`,
    });
  }
}
