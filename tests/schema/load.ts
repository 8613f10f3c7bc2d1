// Loads files as a run does, and gives the outcome in a form that is easy to compare.

import { Report } from "../../lib/diagnostics/report.ts";
import { loadSchemas } from "../../lib/schema/load_schemas.ts";
import { schemaText } from "../../lib/schema/schema_text.ts";
import { Project } from "../support/project.ts";

/** Loads `paths` from a project. `types` are JSON by full name, with other types only named. */
export async function loadFrom(dir: string, paths: string[], importPaths: string[] = []) {
  const report = new Report();
  const list = (paths) => paths.map((path) => ({ path }));
  const { named, files } = await loadSchemas(list(paths), dir, report, list(importPaths));
  const json = (type) => JSON.parse(schemaText(type, { define: (other) => other === type }));
  return {
    named,
    types: Object.fromEntries([...named].map(([name, type]) => [name, json(type)])),
    files: files.map((file) => file.slice(dir.length + 1)),
    problems: report.diagnostics.map(({ severity, message, hint, positions: [at] }) => ({
      severity,
      text: `${message} | ${hint}`,
      line: at?.line,
      marked: at?.text.slice(at.column - 1, at.column - 1 + at.length),
    })),
  };
}

/** Loads `paths` from a temporary project of these files. */
export async function load(files, paths = ["."], importPaths: string[] = []) {
  using project = new Project(files);
  return await loadFrom(project.dir, paths, importPaths);
}
