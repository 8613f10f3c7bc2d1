// A watched run is a process of its own. It tells the watcher what it reads through a file.

import { appendFileSync } from "node:fs";
import { storeKindOf } from "../../bindings/location.ts";
import type { LoadedConfig } from "../../config/config_source.ts";
import { loadedModules } from "./imports.ts";

/** What a run has found out. */
export type Notes =
  | { readonly config: string; readonly loaded: LoadedConfig; readonly lock: string }
  | { readonly files: readonly string[] };

/** The paths in a config, as it spells them. */
export interface ConfigPaths {
  readonly config: string;
  readonly base: string;
  readonly lock: string;
  readonly schemas: readonly string[];
  readonly plugins: readonly string[];
  readonly generators: readonly string[];
}

/** A line of the file. */
export type Note = ConfigPaths | { readonly files: readonly string[] };

/** A function that adds notes to the file at a path. */
export function noteTaker(path: string): (notes: Notes) => void {
  return (notes) => appendFileSync(path, `${JSON.stringify(noteOf(notes))}\n`);
}

function noteOf(notes: Notes): Note {
  if ("files" in notes) return { files: [...notes.files, ...loadedModules()] };
  const { base, config: { schemas, importPaths = [], plugins = [], generators = [] } } =
    notes.loaded;
  return {
    config: notes.config,
    base,
    lock: notes.lock,
    schemas: [schemas, importPaths].flat().filter((entry) => typeof entry === "string").filter((
      path,
    ) => storeKindOf(path) === "folder"),
    plugins,
    generators: generators.flatMap(({ path }) => path ?? []),
  };
}
