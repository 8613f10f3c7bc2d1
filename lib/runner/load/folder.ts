import { readdirSync } from "node:fs";
import { join } from "node:path";
import type { Source, Span } from "../../diagnostics/diagnostic.ts";
import type { Report } from "../../diagnostics/report.ts";
import { fail } from "../../diagnostics/sofa_error.ts";
import { nearest } from "../../diagnostics/suggest.ts";
import { displayPath, readSource } from "../../schema/read_source.ts";
import type { Generator } from "../../template/generator.ts";
import type { TemplateKind } from "../../template/template.ts";
import { type Exports, importModule } from "./import_module.ts";
import { TEMPLATE_KINDS } from "../template_kinds.ts";

/** What a generator's folder holds. */
export interface Folder {
  readonly definition: Generator;
  /** Its .sout files, which become templates once the generator's options are known. */
  readonly sout: ReadonlyMap<TemplateKind, Source>;
}

/** Loads a generator folder: its `mod.ts` if it has one, and each file named after a kind. */
export async function loadFolder(
  folder: string,
  at: Span | undefined,
  report: Report,
): Promise<Folder> {
  const files = readdirSync(folder).sort();
  const load = (file: string) => importModule(join(folder, file), at);
  const main: Exports = files.includes("mod.ts") ? await load("mod.ts") : {};
  const declared = (typeof main.default === "object" ? main.default ?? {} : {}) as Generator;
  const templates: Record<string, unknown> = { ...declared.templates };
  const when: Record<string, unknown> = { ...declared.when };
  let state = declared.state ?? main.state;
  const sout = new Map<TemplateKind, Source>();

  for (const kind of TEMPLATE_KINDS) {
    const file = `${kind}.ts`;
    if (files.includes(`${kind}.sout`)) {
      const source = readSource(join(folder, `${kind}.sout`), at, report);
      const rival = files.includes(file) ? file : templates[kind] && "mod.ts";
      if (rival) {
        fail(`${displayPath(folder)} has two templates for "${kind}": ${kind}.sout and ${rival}`, {
          at: { source, offset: 0, length: 1 },
          hint: "Keep one of them.",
        });
      }
      sout.set(kind, source);
    }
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

  const absent = TEMPLATE_KINDS.filter((kind) => !templates[kind] && !sout.has(kind));
  if (absent.length === TEMPLATE_KINDS.length) {
    if (files.some((file) => /\.peb$/i.test(file))) {
      fail(`The folder ${displayPath(folder)} has only Pebble templates, which SOFA does not run`, {
        at,
        hint:
          "Port each .peb file to a .ts file of the same name. SOFA's docs/guides/from-limitium-sofa.md shows how.",
      });
    }
    fail(`The folder ${displayPath(folder)} has no templates`, {
      at,
      hint: `Add a .ts or .sout file named after one of: ${absent.join(", ")}.`,
    });
  }
  if (!main.default) warnOfSlips(folder, files, absent, at, report);
  return { definition: { ...declared, templates, when, state } as Generator, sout };
}

function warnOfSlips(
  folder: string,
  files: readonly string[],
  absent: readonly string[],
  at: Span | undefined,
  report: Report,
): void {
  for (const file of files) {
    const [, name, extension] = /^(.*)\.(ts|sout)$/i.exec(file) ?? [];
    const meant = name && nearest(name, absent);
    if (!meant) continue;
    const isHelper = extension === "ts" &&
      !readSource(join(folder, file)).text.includes("export default");
    if (isHelper) continue;
    report.warn(`${displayPath(join(folder, file))} is not run`, {
      at,
      hint:
        `A template is named after what it renders. Did you mean "${meant}.${extension.toLowerCase()}"?`,
    });
  }
}
