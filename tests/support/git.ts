// Projects in real git repositories.

import { generate } from "@sofa/cli";
import { mustRun, Project, run } from "./project.ts";

const env = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_EDITOR: "true",
  GIT_AUTHOR_NAME: "test",
  GIT_AUTHOR_EMAIL: "test@example.org",
  GIT_COMMITTER_NAME: "test",
  GIT_COMMITTER_EMAIL: "test@example.org",
};

/** A repository on the branch `main`. */
export class Repository extends Project {
  /** The config that {@link Repository.change} runs. */
  config = "sofa.yaml";

  constructor(files = {}) {
    super(files);
    this.git("init", "-q", "-b", "main");
  }

  /** Runs git, which must succeed. */
  git(...args: string[]) {
    return mustRun(["git", ...args], { cwd: this.dir, env }).trim();
  }

  /** Runs git, and gives whether it succeeded. */
  tryGit(...args: string[]) {
    return run(["git", ...args], { cwd: this.dir, env }).status === 0;
  }

  commit() {
    this.git("add", "-A");
    this.git("commit", "-q", "--allow-empty", "-m", "Change");
  }

  /** Writes files, and runs the config in this process. */
  async generate(files = {}) {
    this.write(files);
    await generate(this.path(this.config), { onWarning() {} });
  }

  /** Writes files, runs the config, and commits. */
  async change(files = {}) {
    await this.generate(files);
    this.commit();
  }

  /** The text of each file outside `.git`. */
  files() {
    const names = this.list().filter((name) => !name.startsWith(".git/"));
    return Object.fromEntries(names.map((name) => [name, this.read(name)]));
  }
}

/** The file `order.avdl`, with these fields after its id. */
export function order(fields = "", rest = "") {
  return { "order.avdl": `namespace shop;\nrecord Order { long id; ${fields} }\n${rest}\n` };
}

/** The file `sofa.yaml` for that schema. A generator is its entry, or its path. */
export function configOf(...generators) {
  const entries = generators.map((each) => typeof each === "string" ? { path: each } : each);
  return { "sofa.yaml": { schemas: ["order.avdl"], generators: entries } };
}
