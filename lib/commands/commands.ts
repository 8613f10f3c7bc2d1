/** What the module of a command exports. */
export interface Command {
  /** What `sofa <command> --help` prints. */
  readonly HELP: string;
  /** Takes the arguments after the command's name, and gives the exit code. */
  run(args: readonly string[]): number | Promise<number>;
}

type Entry = readonly [name: string, summary: string, load: () => Promise<Command>];

/** The commands, in the order of `--help`. Each is imported only when it is used. */
export const COMMANDS: readonly Entry[] = [
  ["init", "Start a project", () => import("./init/mod.ts")],
  ["check", "Check a config, its schemas and your templates", () => import("./check/mod.ts")],
  [
    "inspect",
    "Show each entity, and what each generator makes of it",
    () => import("./inspect.ts"),
  ],
  ["diff", "Say what the changes since a branch do to stored data", () => import("./diff/mod.ts")],
  [
    "rebase",
    "Put this branch's migrations and ids after another's",
    () => import("./rebase/mod.ts"),
  ],
  [
    "migrate",
    "Apply the migrations to a database, or compare it",
    () => import("./migrate/mod.ts"),
  ],
  ["cat", "Print or convert Avro container files and JSON", () => import("./data/cat.ts")],
  ["load", "Store such files in a database's tables", () => import("./data/load.ts")],
  ["dump", "Give the messages in a database back", () => import("./data/dump.ts")],
  ["eject", "Copy a built-in generator into your project", () => import("./eject.ts")],
  [
    "catalog",
    "Keep schemas in versions; encode and decode values",
    () => import("./catalog/mod.ts"),
  ],
];
