import { code, javaString, SofaError } from "@sofa/cli/template";
import { RUNTIME } from "../runtime.generated.ts";
import { type Ancestor, ancestorsOf, fieldsOf } from "../history/lineage.ts";
import type { Definition, History } from "../history/lock.ts";

/** A method holds 64 KB, and a class 65,535 constants. A name in a call takes up to 20 bytes. */
const NAMES_IN_A_PART = 2000;
const MARK = "// The generator puts a call of define here for each definition in the lock file.";

/** The class that holds the lock file's history, and puts schemas together from it. */
export function avroSchemas(history: History): string {
  const parts: string[][] = [[]];
  let names = 0;
  for (const [start, ...texts] of callsOf(history)) {
    names += texts.length;
    if (names > NAMES_IN_A_PART * parts.length) parts.push([]);
    parts.at(-1)!.push(`${start}${texts.map(javaString).join(", ")});`);
  }
  const [first, ...others] = parts;
  const calls = [...first, ...others.map((_, index) => `Part${index + 2}.defineAll();`)];
  const classes = others.map((part, index) =>
    code`
      private static final class Part${index + 2} {
        static void defineAll() {
          ${part}
        }
      }
    `.replace(/^/gm, "  ")
  );

  const [head, tail] = RUNTIME["AvroSchemas.java"].split(MARK);
  if (tail === undefined) throw new SofaError(`runtime/AvroSchemas.java lacks the line "${MARK}"`);
  const end = `${classes.map((text) => `\n${text}\n`).join("")}}`;
  return head + calls.join("\n    ") + tail.replace(/\}\s*$/, () => end);
}

/** Each call as its start, and the strings that follow. */
function callsOf(history: History): string[][] {
  const types = new Map(Object.entries(history.types));
  const renames: string[][] = [];
  const rows = new Map<Definition, string>();

  // The latest come first, since all that led to them is out of use.
  const changed = [...types].filter(([, all]) => all.some(({ was, sources }) => was || sources))
    .sort(([, a], [, b]) => b.at(-1)!.since - a.at(-1)!.since);
  const superseded = new Set<Definition>();
  for (const [name, all] of changed) {
    const now = all.at(-1)!;
    if (superseded.has(now)) continue;
    const ancestors = ancestorsOf(types, name);
    const names = new Set(ancestors.map((each) => each.name).filter((each) => each !== name));
    if (names.size > 0) renames.push(["renamed(", name, ...names]);
    const hasSources = now.sources || ancestors.some(({ definition }) => definition.sources);
    for (const ancestor of ancestors) {
      superseded.add(ancestor.definition);
      if (hasSources) rows.set(ancestor.definition, withColumns(ancestor));
    }
  }

  const definitions = [...types].flatMap(([name, all]) =>
    all.map((it) => [`define(${it.since}, `, name, rows.get(it) ?? it.schema, ...it.uses ?? []])
  );
  return [...definitions, ...renames];
}

/** An earlier row's JSON, with the name that each field's column has today. */
function withColumns({ definition, heirs }: Ancestor): string {
  const names = fieldsOf(definition).map(({ name }) => heirs.get(name) ?? "");
  return `${definition.schema.slice(0, -1)},"sofa.columns":${JSON.stringify(names)}}`;
}
