import process from "node:process";

/** Runs `work` while the runtime keeps quiet about something that no user of SOFA can mend. */
export async function withoutWarning<T>(about: RegExp, work: () => Promise<T>): Promise<T> {
  const emit = process.emitWarning as (...args: unknown[]) => void;
  process.emitWarning = (warning: string | Error, ...rest: unknown[]): void => {
    if (!about.test(String(warning))) emit.call(process, warning, ...rest);
  };
  try {
    return await work();
  } finally {
    process.emitWarning = emit;
  }
}
