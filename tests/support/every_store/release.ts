// One version of a design, released to a project that has every store.

import { cpSync } from "node:fs";
import { generate, loadModel, SofaError, tables } from "@sofa/cli";
import { openCatalog, parseSchema } from "@sofa/cli/bindings";
import { Project } from "../project.ts";
import { namedTypes, schemaOf } from "./edits.ts";

export const DIALECTS = ["postgresql", "sqlite"];

/** Classes, FlatBuffers and the Serdes of both formats, in both shapes. */
export const JAVA_STORES = ["messages", "entities"].flatMap((shape) => [
  { id: `java_${shape}`, path: "java", options: { shape } },
  { id: `fb_${shape}`, path: "flatbuffers", options: { shape, converters: true } },
  ...["avro", "flatbuffers"].map((format) => ({
    id: `${format}_${shape}`,
    path: "serde",
    options: { shape, format },
    templates: { namespace: `{{schema.namespace}}.${format}.${shape}` },
  })),
]);

const generators = (allow: string[]) => [
  ...JAVA_STORES,
  ...DIALECTS.map((dialect) => ({
    id: dialect,
    path: "sql",
    options: { dialect, allow },
    templates: { folder: dialect },
  })),
];

/**
 * Runs the generators and the catalog on a design, in a new folder that has only the lock file and
 * the catalog of the last release. Gives the first error or warning as a text, if there is one.
 * A warning about the entity shape excuses only the store that it names, and the edit counts.
 */
export async function release(design, past, allow: string[] = []) {
  const json = schemaOf(design);
  const project = new Project({ "a.avsc": json });
  for (const name of past.length > 0 ? ["sofa.lock", "catalog"] : []) {
    cpSync(past.at(-1).project.path(name), project.path(name), { recursive: true });
  }
  // A catalog needs an alias for each full name that the outermost record has had.
  const fullname = `${json.namespace}.${json.name}`;
  const aliases = [...new Set(past.map((it) => it.fullname))].filter((it) => it !== fullname);
  const excused = new Set<string>();
  try {
    await generate({ schemas: ["a.avsc"], generators: generators(allow) }, {
      basePath: project.dir,
      onWarning({ message, impact }) {
        if (!impact?.type?.includes(".entities.")) throw new SofaError(message);
        excused.add(`${impact.store === "serde" ? "avro" : impact.store}.entities`);
      },
    });
    const schema = parseSchema(JSON.stringify({ ...json, aliases }));
    const catalog = await openCatalog(project.path("catalog"));
    const { warnings } = await catalog.addSchema(schema, { evolve: true });
    const warning = warnings.find((text) => !text.startsWith("Older readers"));
    if (warning) throw new SofaError(warning);
    const model = await loadModel(project.path("a.avsc"));
    return {
      design,
      excused,
      project,
      fullname,
      schema,
      json,
      binding: catalog.getGenericBinding(schema),
      root: model.get(fullname),
      rows: new Set(tables(model).map(({ record }) => record.name)),
      types: namedTypes(design),
    };
  } catch (error) {
    project[Symbol.dispose]();
    if (!(error instanceof SofaError)) throw error;
    // Someone who removes a field allows its columns and tables to be dropped, and nothing else.
    const risks = error.message.match(/(?<=^| - )The (?!migration).*|.* is new, and.*/gm);
    const isDrop = risks?.every((text) => /would be (dropped|deleted)/.test(text));
    return isDrop && allow.length === 0 ? release(design, past, ["*"]) : error.message;
  }
}
