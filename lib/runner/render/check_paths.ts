import { dirname, resolve } from "node:path";
import type { Report } from "../../diagnostics/report.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Entity } from "../../model/types.ts";
import type { LoadedGenerator } from "../load/generators.ts";

/** An output path, and who wants it. */
export interface Claim {
  readonly path: string;
  readonly generator: LoadedGenerator;
  readonly entity?: Entity;
}

/** Reports outputs that cannot all exist. Case is ignored, as macOS and Windows ignore it. */
export function checkPaths(claims: readonly Claim[], base: string, report: Report): void {
  const taken = new Map<string, Claim>();
  for (const claim of claims) {
    const key = resolve(base, claim.path).normalize().toLowerCase();
    const first = taken.get(key);
    if (!first) taken.set(key, claim);
    else {
      const alike = first.path === claim.path
        ? ""
        : `, or ${first.path}, which differs only in case`;
      clash(`Two outputs have the path ${claim.path}${alike}`, [first, claim], report);
    }
  }

  const folders = new Set<string>();
  for (const [key, claim] of taken) {
    for (let folder = dirname(key); !folders.has(folder); folder = dirname(folder)) {
      folders.add(folder);
      const file = taken.get(folder);
      if (file) clash(`${file.path} is both a file and a folder`, [file, claim], report);
    }
  }
}

function clash(message: string, claims: readonly Claim[], report: Report): void {
  const who = claims.map(({ generator, entity }) =>
    `${entity?.schema.fullname ?? "the schema template"} in ${quote(generator.id)}`
  );
  const places = claims.map(({ generator, entity }) =>
    entity ? definitionOf(entity).at : generator.locate([])
  );
  report.error(message, {
    at: [...new Set(places)].filter((at) => at !== undefined),
    hint: `They are for ${who.join(" and ")}.\n${adviceFor(claims)}`,
  });
}

/** Where the types' own names meet, another path would only move the clash into the code. */
function adviceFor([a, b]: readonly Claim[]): string {
  const spelling = ({ entity }: Claim) =>
    entity?.schema.fullname.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
  return a.entity && b.entity && a.entity !== b.entity && spelling(a) === spelling(b)
    ? 'In the generator\'s "templates", set "name" or "namespace" so that they differ, ' +
      'or leave one out with "filters".'
    : 'Set "folder" or "filename" so that they differ.';
}
