/** The time of `sofa diff` on 1,000 records, as a multiple of a run of the same project. */
import * as fs from "node:fs";
import { join } from "node:path";
import { cost, medians, printTable, Scratch, SOFA } from "./processes.ts";
import { SHAPES, writeSchemas } from "./workloads.ts";

const CASES: Record<string, string[]> = {
  "java": ["java"],
  "sql": ["sql"],
  "java, serde, sql, flatbuffers": ["java", "serde", "sql", "flatbuffers"],
};
const COUNT = 1000;
const ROUNDS = 3;
const GIT = ["git", "-c", "user.name=bench", "-c", "user.email=bench@example.org"];

/** Gives every tenth record one more field. */
function edit(folder: string): void {
  for (const name of fs.readdirSync(folder).filter((name) => name.endsWith("0.avsc"))) {
    const schema = JSON.parse(fs.readFileSync(join(folder, name), "utf8"));
    schema.fields.push({ name: "added", type: "long", default: 0 });
    fs.writeFileSync(join(folder, name), JSON.stringify(schema, null, 2));
  }
}

const rows = Object.entries(CASES).flatMap(([name, paths]) => {
  using scratch = new Scratch();
  const schemas = join(scratch.dir, "schemas");
  writeSchemas(schemas, COUNT, SHAPES[0]);
  const folder = scratch.project("schemas", paths.map((path) => ({ path })));
  cost(SOFA.Deno, folder);
  fs.writeFileSync(join(scratch.dir, ".gitignore"), "generated\n");
  for (const args of [["init", "-b", "main"], ["add", "-A"], ["commit", "-m", "Start"]]) {
    cost([...GIT, ...args], scratch.dir);
  }
  edit(schemas);
  cost(SOFA.Deno, folder);

  return Object.entries(SOFA).map(([runtime, sofa]) => {
    const { run, diff } = medians(ROUNDS, {
      run: () => cost(sofa, folder),
      diff: () => cost([...sofa, "diff", "--against", "main"], folder),
    });
    const times = [run, diff].map(({ ms }) => `${(ms / 1000).toFixed(2)} s`);
    return [name, runtime, ...times, `${(diff.ms / run.ms).toFixed(1)}×`];
  });
});
printTable(
  "1,000 records, of which 100 have a new field. The run has nothing to write.",
  ["generators", "runtime", "run", "diff", "diff ÷ run"],
  rows,
);
