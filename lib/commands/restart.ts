import process from "node:process";
import { fail } from "../diagnostics/sofa_error.ts";
import { FOLDER } from "../runner/own_package.ts";
import { mayStartRuntime, sofaCommand } from "../runner/runtime.ts";

const RESTART = Symbol("restart");
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/**
 * Runs a command, and gives its exit code. If it turns out that a user's module cannot import SOFA
 * from JSR, the command runs again in a process where it can.
 */
export async function withRestart(
  command: (args: readonly string[]) => Promise<number>,
  args: readonly string[],
): Promise<number> {
  if (FOLDER) return await command(args);
  const { unresolved } = await import("../runner/load/import_module.ts");
  unresolved.handle = () => {
    if (mayStartRuntime()) throw RESTART;
  };
  try {
    return await command(args);
  } catch (error) {
    if (error !== RESTART) throw error;
    return await handOver(sofaCommand(args));
  }
}

/** Runs a program in this one's place: it gets the streams and signals, and decides the end. */
async function handOver([program, ...args]: readonly string[]): Promise<number> {
  const { spawn } = await import("node:child_process");
  const child = spawn(program, args, { stdio: "inherit" });
  const listeners = SIGNALS.map((signal) => [signal, () => child.kill(signal)] as const);
  for (const [signal, listener] of listeners) process.on(signal, listener);
  const end = await new Promise<number | NodeJS.Signals | Error>((resolve) => {
    child.on("error", resolve).on("exit", (code, signal) => resolve(signal ?? code!));
  });
  for (const [signal, listener] of listeners) process.off(signal, listener);
  if (end instanceof Error) fail(`Cannot start ${program}: ${end.message}`);
  if (typeof end === "number") return end;
  // As a shell reports a program that a signal ended.
  return 128 + (await import("node:os")).constants.signals[end];
}
