// Which page of docs/reference/api/ an export is on. The file that declares it decides.

/** One page. */
export interface Page {
  readonly file: string;
  readonly title: string;
  /** The entry that its exports come from. */
  readonly entry: string;
  /** What the page is for, in a few words. */
  readonly subject: string;
  /** The page of the manual that explains the subject, from docs/reference/. */
  readonly see: readonly [title: string, path: string];
  /** The starts of the source files' paths, in the order in which their exports are shown. */
  readonly sources: readonly string[];
}

const TEMPLATE = "@sofa/cli/template";

/** A file that fits several pages goes to the one that names it most exactly. */
export const PAGES: readonly Page[] = [{
  file: "model.md",
  title: "The model",
  entry: TEMPLATE,
  subject: "entities, their fields and their types",
  see: ["Templates", "templates.md#the-model"],
  sources: ["lib/model/types.ts", "lib/schema/types.ts"],
}, {
  file: "generators.md",
  title: "Templates and generators",
  entry: TEMPLATE,
  subject: "what a template is given and returns, `code`, `defineGenerator` and errors",
  see: ["Templates", "templates.md"],
  sources: [
    "lib/template/template.ts",
    "lib/template/code.ts",
    "lib/template/generator.ts",
    "lib/template/",
    "lib/diagnostics/",
  ],
}, {
  file: "helpers.md",
  title: "Helpers for any language",
  entry: TEMPLATE,
  subject: "forms of names, walks through the model, imports, default values and diagrams",
  see: ["Another language", "templates.md#another-language"],
  sources: [
    "lib/model/words.ts",
    "lib/model/type_helpers.ts",
    "lib/model/",
    "lib/template/imports.ts",
    "lib/template/default_literal.ts",
    "lib/template/diagram.ts",
  ],
}, {
  file: "java.md",
  title: "Helpers for Java",
  entry: TEMPLATE,
  subject: "Java types, imports and escaped text, and the classes that `java` writes",
  see: ["Java", "generators/java.md#java-in-your-own-templates"],
  sources: [
    "lib/template/languages/java/type.ts",
    "lib/template/languages/java/imports.ts",
    "lib/template/languages/java/text.ts",
    "lib/template/languages/java/class.ts",
    "lib/template/languages/java/members.ts",
    "lib/template/languages/java/",
  ],
}, {
  file: "typescript.md",
  title: "Helpers for TypeScript",
  entry: TEMPLATE,
  subject: "TypeScript types, imports, values and codecs",
  see: ["TypeScript", "generators/typescript.md#in-your-own-templates"],
  sources: [
    "lib/template/languages/typescript/type.ts",
    "lib/template/languages/typescript/imports.ts",
    "lib/template/languages/typescript/",
  ],
}, {
  file: "python.md",
  title: "Helpers for Python",
  entry: TEMPLATE,
  subject: "Python types, imports, modules and escaped text",
  see: ["Python", "generators/python.md#in-your-own-templates"],
  sources: ["lib/template/languages/python/type.ts", "lib/template/languages/python/"],
}, {
  file: "flatbuffers.md",
  title: "Helpers for FlatBuffers",
  entry: TEMPLATE,
  subject: "FlatBuffers types",
  see: ["FlatBuffers", "generators/flatbuffers.md"],
  sources: ["lib/template/languages/flatbuffers/"],
}, {
  file: "tables.md",
  title: "Tables and rows",
  entry: TEMPLATE,
  subject: "tables, columns and their SQL types, and the rows of a message",
  see: ["Messages and entities", "entities.md"],
  sources: [
    "lib/tables/view/tables.ts",
    "lib/tables/view/types.ts",
    "lib/tables/view/",
    "lib/tables/rows/",
    "lib/tables/dialects/",
    "lib/tables/stores/",
    "lib/tables/dialects/store_statements.ts",
  ],
}, {
  file: "changes.md",
  title: "Migrations and schema changes",
  entry: TEMPLATE,
  subject: "the steps of migrations, and what changed between two versions of a type",
  see: ["Migrations", "migrations.md#other-migration-tools"],
  sources: [
    "lib/template/migrations.ts",
    "lib/tables/migrations/history.ts",
    "lib/tables/changes/",
    "lib/evolution/",
    "lib/tables/migrations/",
  ],
}, {
  file: "scripts.md",
  title: "Scripts and configs",
  entry: "@sofa/cli",
  subject: "running generators, loading a model, and configs in TypeScript",
  see: ["The config", "config.md#in-typescript"],
  sources: ["lib/runner/generate.ts", "lib/runner/", "lib/model/", "lib/config/", "lib/schema/"],
}, {
  file: "bindings.md",
  title: "Catalog and bindings",
  entry: "@sofa/cli/bindings",
  subject: "catalogs, bindings, schemas and generic records",
  see: ["Bindings", "bindings.md"],
  sources: ["lib/bindings/catalog.ts", "lib/bindings/types.ts", "lib/bindings/", "lib/evolution/"],
}, {
  file: "data.md",
  title: "Data files and databases",
  entry: "@sofa/cli/data",
  subject: "reading and writing data files, and loading them into tables",
  see: ["Data files", "data-files.md"],
  sources: ["lib/data/read_records.ts", "lib/data/write_records.ts", "lib/data/"],
}, {
  file: "sout.md",
  title: "sout",
  entry: "@sofa/cli/sout",
  subject: "the template language with no code in it",
  see: ["sout", "sout.md"],
  sources: ["lib/sout/template.ts", "lib/sout/"],
}];
