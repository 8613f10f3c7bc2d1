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
  ["catalog", "Keep schemas in versions; encode and decode values", () => import("./catalog.ts")],
];
