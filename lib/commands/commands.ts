import { requireOwnCode } from "../runner/runtime.ts";

/** What the module of a command exports. */
export interface Command {
  /** What `sofa <command> --help` prints. */
  readonly HELP: string;
  /** Takes the arguments after the command's name, and gives the exit code. */
  run(args: readonly string[]): number | Promise<number>;
}

type Entry = readonly [name: string, summary: string, load: () => Promise<Command>];

/**
 * For a large command. At every start Deno reads, and at the first downloads, all that a literal
 * `import()` leads to. `as string` hides the path from it, at the price of a permission.
 */
const unlisted = (load: () => Promise<Command>) => (): Promise<Command> => {
  requireOwnCode();
  return load();
};

/** The commands, in the order of `--help`. Each is imported only when it is used. */
export const COMMANDS: readonly Entry[] = [
  ["init", "Start a project", () => import("./init/mod.ts")],
  ["check", "Check a config, its schemas and your templates", () => import("./check/mod.ts")],
  [
    "inspect",
    "Show each entity, and what each generator makes of it",
    () => import("./inspect.ts"),
  ],
  [
    "diff",
    "Say what the changes since a branch do to stored data",
    unlisted(() => import("./diff/mod.ts" as string)),
  ],
  [
    "rebase",
    "Put this branch's migrations and ids after another's",
    unlisted(() => import("./rebase/mod.ts" as string)),
  ],
  [
    "migrate",
    "Apply the migrations to a database, or compare it",
    unlisted(() => import("./migrate/mod.ts" as string)),
  ],
  [
    "cat",
    "Print or convert Avro container files and JSON",
    unlisted(() => import("./data/cat.ts" as string)),
  ],
  [
    "load",
    "Store such files in a database's tables",
    unlisted(() => import("./data/load.ts" as string)),
  ],
  [
    "dump",
    "Give the messages in a database back",
    unlisted(() => import("./data/dump.ts" as string)),
  ],
  ["eject", "Copy a built-in generator into your project", () => import("./eject.ts")],
  [
    "catalog",
    "Keep schemas in versions; encode and decode values",
    () => import("./catalog/mod.ts"),
  ],
];
