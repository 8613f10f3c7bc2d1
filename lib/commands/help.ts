import { COMMANDS } from "./commands.ts";

/** What `--help` prints. */
export const HELP = `SOFA turns Avro schemas into code, tables and text.

Usage:
  sofa <config>     Run the generators of a config

Commands, each with its own --help:
${COMMANDS.map(([name, summary]) => `  ${`sofa ${name}`.padEnd(18)}${summary}`).join("\n")}

Flags:
  -h, --help        Show this text
  -v, --version     Show the version

Exit codes: 0 done, 1 wrong input, 2 wrong usage.`;
