// Migrations as files. They are known by the look of their names and of the state, so that this
// holds for ejected generators and for users' own, too.

import { basename, dirname, join, resolve } from "node:path";
import type { Output, RenderedFile, States } from "../render/render_plans.ts";
import { bytesAt, namesIn, wayTo } from "./disk.ts";
import type { Removal } from "./stale_files.ts";

/** Flyway's settings for a migration stand beside it, in a `.conf` that is generated like any file. */
const NAME = /^[A-Z]?(\d+)_+[a-z\d_]+_([\da-f]{6})(?:\.[a-zA-Z]+)*(?<!\.conf)$/;

/** What every entry of a history of migrations has. */
export interface NamedMigration {
  readonly name: string;
  readonly draft?: true;
}

/** A migration on disk that the lock file does not know. */
export interface Stray {
  readonly generator: string;
  readonly target: string;
  readonly number: number;
  /** As {@link migrationKey} gives it. */
  readonly key: string;
}

/** The migrations in a generator's state; `undefined` if it is another kind of state. */
export function migrationsIn(state: unknown): readonly NamedMigration[] | undefined {
  const { migrations, dialect } = Object(state);
  const isHistory = typeof dialect === "string" && Array.isArray(migrations) &&
    migrations.every((each) => typeof each?.name === "string" && NAME.test(each.name));
  return isHistory ? migrations : undefined;
}

/** The number and hash in the name of a migration or of its file, whichever tool's style it has. */
export function migrationKey(nameOrPath: string): string | undefined {
  const [, number, hash] = NAME.exec(basename(nameOrPath)) ?? [];
  return hash && `${Number(number)} ${hash}`;
}

/** The number of a migration or of its file. */
export function numberOf(nameOrPath: string): number {
  return Number(NAME.exec(basename(nameOrPath))?.[1]);
}

/** The files that a generator rendered for its migrations. */
export function migrationFiles({ state, files }: Pick<Output, "state" | "files">): RenderedFile[] {
  return migrationsIn(state) ? files.filter(({ path }) => migrationKey(path)) : [];
}

/** The migrations of SOFA's, beside those of the outputs, that neither they nor `previous` know. */
export function findStrays(outputs: readonly Output[], previous: States, base: string): Stray[] {
  const folders = new Map<string, { generator: string; known: Set<string>; isSigned: boolean }>();
  for (const output of outputs) {
    const generator = output.plan.generator.id;
    const files = Map.groupBy(migrationFiles(output), ({ path }) => dirname(resolve(base, path)));
    for (const [folder, [first]] of files) {
      const { known = new Set<string>(), isSigned = true } = folders.get(folder) ?? {};
      for (const state of [previous.get(generator), output.state]) {
        for (const { name } of migrationsIn(state) ?? []) known.add(migrationKey(name)!);
      }
      const signs = isSigned && first.content.includes("SOFA");
      folders.set(folder, { generator, known, isSigned: signs });
    }
  }

  return [...folders].flatMap(([folder, { generator, known, isSigned }]) =>
    namesIn(folder).sort().flatMap((name): Stray[] => {
      const key = migrationKey(name);
      if (!key || known.has(key)) return [];
      const target = join(folder, name);
      const text = bytesAt(target);
      // One that was folded does nothing.
      if (!text || text.includes("SOFA folded this")) return [];
      // A user's own may end in six digits or in "facade". A hash seldom lacks digits or letters.
      const isHash = / (?=.*\d)(?=.*[a-f])/.test(key) &&
        /^[A-Z]?\d+_+(?:create|alter|drop)_/.test(name);
      const isRival = [...known].some((each) => parseInt(each) === numberOf(name));
      const isOurs = text.includes("by SOFA") || (isHash && (isRival || !isSigned));
      return isOurs ? [{ generator, target, number: numberOf(name), key }] : [];
    })
  );
}

/** How a stray leaves its folder. */
export function retirementOf({ generator, target }: Stray, base: string): Removal {
  const key = wayTo(base, target);
  return { key, target, generator, before: bytesAt(target)!, root: dirname(target) };
}
