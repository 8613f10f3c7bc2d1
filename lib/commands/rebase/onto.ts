import { dirname } from "node:path";
import { readSource } from "../../schema/read_source.ts";
import { CommitFiles } from "../past/files.ts";
import { findConfig, type PastProject } from "../past/project.ts";
import { findCommit, mergeBase, openRepository } from "../past/repository.ts";
import { refuseRef, type Repository } from "../past/repository.ts";

/** The released side. */
export interface Onto {
  readonly ref: string;
  readonly repository: Repository;
  /** Absent if it lacks the project. */
  readonly project?: PastProject;
  /** Whether the work tree has all that it released. */
  readonly isMerged: boolean;
}

/** Finds the project of a config in a ref. */
export function findOnto(ref: string, config: string): Onto {
  // A config that is missing is a clearer error than any of git's.
  readSource(config);
  const repository = openRepository(dirname(config), "This command finishes a merge in git.");
  const commit = findCommit(repository, ref) ?? refuseRef(repository, ref);
  const isMerged = mergeBase(repository, commit, ref) === commit;
  const files = new CommitFiles(repository, commit, ref);
  const found = findConfig(files, config);
  const project = found === undefined ? undefined : { name: ref, files, config: found };
  return { ref, repository, isMerged, project };
}
