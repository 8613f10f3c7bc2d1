#!/usr/bin/env bun
// The command line: flags in, exit code out.

import { main } from "./lib/commands/main.ts";

// Never called. Deno lets users' modules import what is named here with no permission to read it.
const _entries = () => [import("./mod.ts"), import("./lib/sout/mod.ts")];

await main();
