// The schemas of the public corpus. Use them in `testWith([corpus], …)`.

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { loadModel } from "../../lib/model/load_model.ts";
import { CORPUS } from "./needs.ts";

const FOLDERS = ["avro/schemas", "avro/idl/input", "avro/data", "bdg", "datagen"];

/** The `importPaths` that a config needs for the corpus. */
export const CORPUS_IMPORT_PATHS = [join(CORPUS, "avro/idl/putOnClassPath")];

/** This one needs another file beside it, and comes with nestedimport.avdl. */
const PART = "player.avsc";

/** Every schema file. Names of types repeat, so each is to be loaded on its own. */
export function corpusFiles() {
  return FOLDERS.flatMap((folder) =>
    readdirSync(join(CORPUS, folder)).filter((file) =>
      /\.av(sc|dl|pr|ro)$/.test(file) && file !== PART
    ).sort()
      .map((file) => ({ name: `${folder}/${file}`, path: join(CORPUS, folder, file) }))
  );
}

/** The model of one file: `await corpusModel("bdg/bdg.avdl")`. */
export function corpusModel(name: string) {
  return loadModel(join(CORPUS, name), { importPaths: CORPUS_IMPORT_PATHS });
}

/** Every schema file with its `model`. A protocol that has only messages has no entities. */
export function corpusModels() {
  return Promise.all(
    corpusFiles().map(async (file) => ({ ...file, model: await corpusModel(file.name) })),
  );
}
