#!/usr/bin/env bun
// The command line: flags in, exit code out.

import { main } from "./lib/commands/main.ts";

await main();
