import { existsSync } from "node:fs";
import { basename, extname, join, parse, resolve } from "node:path";
import process from "node:process";
import type { LoadedConfig } from "../../config/config_source.ts";
import { configOfManifest } from "./manifest.ts";

/** Where the runs of one config keep what they remember. All paths are absolute. */
export interface Places {
  /** The folder that the config's paths start at. */
  readonly base: string;
  /** Its `.sofa` folder. */
  readonly own: string;
  /** The config's file; a script's config has none. */
  readonly configFile?: string;
  readonly lock: string;
  readonly manifest: string;
  /** Runs that share a lock file share this name, and so take turns and share a journal. */
  readonly name: string;
}

/** The places of a config, which came from `file` or else from a script. */
export function placesOf({ base, name }: LoadedConfig, file?: string, lockFile?: string): Places {
  const own = join(base, ".sofa");
  const lock = resolve(base, lockFile ?? `${name}.lock`);
  const places = { base, own, lock, name: basename(lock, extname(lock)) };
  const manifestOf = (name: string) => join(own, `${name}.manifest`);
  if (file === undefined) {
    const script = lockFile ? places.name : parse(process.argv[1] ?? name).name;
    return { ...places, manifest: manifestOf(`${script}.script`) };
  }

  // Of sofa.yaml and sofa.json in one folder, the later one keeps its extension.
  const configFile = resolve(file);
  const [short, long] = [name, basename(file)].map(manifestOf);
  const owner = resolve(base, configOfManifest(short) ?? configFile);
  const isTaken = owner.toLowerCase() !== configFile.toLowerCase() && existsSync(owner);
  return { ...places, configFile, manifest: isTaken || existsSync(long) ? long : short };
}
