import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { deepEqual, match } from "../support/assert.ts";
import { jdk } from "../support/java.ts";
import { program, testWith } from "../support/needs.ts";
import { mustRun, ROOT } from "../support/project.ts";

const EXAMPLE = join(ROOT, "examples/database");

function committed(folder: string) {
  const files = readdirSync(join(folder, "db"), { recursive: true }).sort()
    .filter((path) => path.includes(".")).map((path) => join("db", path));
  return [...files, "sofa.lock"].map((path) => [path, readFileSync(join(folder, path), "utf8")]);
}

testWith([program("bun"), jdk], "examples/database is up to date, and runs on Deno and Bun", () => {
  // Inside the checkout, since that is where Bun finds the package by its name.
  mkdirSync(join(ROOT, ".cache"), { recursive: true });
  const cwd = mkdtempSync(join(ROOT, ".cache", "database-"));
  try {
    cpSync(EXAMPLE, cwd, { recursive: true });
    for (
      const runtime of [[Deno.execPath(), "run", "-A", "-c", join(ROOT, "deno.json")], ["bun"]]
    ) {
      rmSync(join(cwd, "db"), { recursive: true });
      const printed = mustRun([...runtime, "main.ts"], { cwd });
      match(printed, /orderId: 7n[^]*city: "Delft",\s+country: "NL"/);
      match(printed, /(974372c9-[-\w]+)"? +│[^]*OrderItem\[id=\1, order_id=7, position=0,/);
      match(printed, /Order\[orderId=7, status=NEW, address=Address\[city=Delft, country=NL\]/);
      deepEqual(committed(cwd), committed(EXAMPLE));
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
});
