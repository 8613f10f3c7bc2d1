// Tests that need something which a machine may lack.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import process from "node:process";

/** Why a program cannot be run, or `undefined` if it can. */
export function program(name: string) {
  const found = (process.env.PATH ?? "").split(delimiter)
    .some((folder) => ["", ".exe", ".cmd"].some((end) => existsSync(join(folder, name + end))));
  return found ? undefined : `${name} is not installed`;
}

/** The folder of public Avro files. */
export const CORPUS = process.env.SOFA_CORPUS ?? "";

/** Why the corpus cannot be read, or `undefined` if it can. */
export const corpus = CORPUS && existsSync(CORPUS) ? undefined : "SOFA_CORPUS is not set";

/**
 * A test that is skipped with its reason where something is missing, and fails instead in CI:
 * `testWith([program("javac"), corpus], "it compiles", () => {…})`.
 */
export function testWith(
  needs: (string | undefined)[],
  name: string,
  fn: (t: Deno.TestContext) => void | Promise<void>,
) {
  const missing = needs.filter(Boolean).join(", ");
  if (!missing) Deno.test(name, fn);
  else if (process.env.CI !== "true") Deno.test.ignore(`${name} (skipped: ${missing})`, fn);
  else {
    Deno.test(name, () => {
      throw new Error(missing);
    });
  }
}
