import {
  code,
  pythonDocstring,
  type PythonModule,
  pythonModules,
  type SchemaContext,
  type Template,
} from "@sofa/cli/template";
import { Codecs } from "./codecs.ts";
import { enumClass, fixedAlias, recordClass } from "./classes.ts";
import { Module } from "./module.ts";
import type { PythonOptions } from "./options.ts";
import { RUNTIME } from "./runtime.generated.ts";

/** What the package itself offers of its support code. */
const OFFERED = ["AvroError", "Branch", "Duration", "Record"];

/** The whole package. A module holds all the types of a namespace, so no type has its own file. */
const schema: Template<"schema", PythonOptions> = (context) => [
  { path: "py.typed", content: "" },
  ...Object.entries(RUNTIME).map(([name, content]) => ({ path: `_avro/${name}`, content })),
  ...pythonModules(context.entities).map((module) => ({
    path: [...module.path, "__init__.py"].join("/"),
    content: moduleText(module, context),
  })),
];
export default schema;

function moduleText(layout: PythonModule, context: SchemaContext<PythonOptions>): string {
  const module = new Module(layout, context);
  const { imports } = module;
  const codecs = new Codecs(module);
  const entities = [...layout.classes.keys()];
  const isRoot = layout.path.length === 0;

  const offered = isRoot &&
    OFFERED.map((name) => `${imports.claim(name)} = ${module.avro}.${name}`).join("\n");
  // Enums come first, since a field's default may be one of their members.
  const declarations = [
    ...entities.map((entity) => entity.kind === "fixed" && fixedAlias(entity, module)),
    ...entities.map((entity) => entity.kind === "enum" && enumClass(entity, module)),
    ...entities.map((entity) => entity.kind === "record" && recordClass(entity, module, codecs)),
  ];
  if (entities.length > 0) imports.use("__future__", "annotations");

  const doc = isRoot
    ? "Classes for Avro schemas, in a module for each namespace."
    : `The types of the Avro namespace ${entities[0]?.schema.namespace || layout.path.join(".")}.`;
  // Avro's names are kept, also where Python's custom is lower case.
  const isCustomary = /^[a-z_][a-z\d_]*$/.test(layout.path.at(-1) ?? "_");
  const head = code`
    ${!isCustomary && "# ruff: noqa: N999, RUF100"}
    ${(isRoot || entities.length > 0) && "# isort: skip_file"}
    ${pythonDocstring(doc)}

    ${imports.top()}
  `;
  return [head.trimEnd(), offered, ...declarations, ...codecs.helpers(), imports.bottom()]
    .filter(Boolean).join("\n\n\n");
}
