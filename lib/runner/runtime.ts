// All that differs between Deno and Bun.

interface BunRuntime {
  plugin(plugin: {
    name: string;
    setup(build: {
      module(name: string, load: () => Promise<{ exports: object; loader: "object" }>): void;
    }): void;
  }): void;
}

const bun = (globalThis as { Bun?: BunRuntime }).Bun;
let provided = false;

/** Makes `@sofa/cli` resolve in users' modules, wherever they are on disk. */
export function provideSofa(): void {
  if (!bun || provided) return;
  provided = true;
  bun.plugin({
    name: "sofa",
    setup(build) {
      build.module("@sofa/cli", async () => ({
        exports: { ...await import("../../mod.ts") },
        loader: "object",
      }));
    },
  });
}

/** Where a module that does not parse goes wrong. Bun says so apart from the message. */
export function syntaxErrorOf(
  error: unknown,
): { message: string; file: string; line: number; column: number } | undefined {
  const first = error instanceof AggregateError ? error.errors[0] : error;
  const position = first?.position;
  if (!position?.file) return undefined;
  const { file, line, column } = position;
  return { message: first.message, file, line, column };
}
