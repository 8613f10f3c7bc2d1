import type { GeneratorConfig } from "../../config/config.ts";
import type { Report } from "../../diagnostics/report.ts";
import { quote } from "../../diagnostics/suggest.ts";
import { suggestEntity } from "../../model/suggest_entity.ts";
import type { Entity, Model } from "../../model/types.ts";
import type { LoadedGenerator } from "../load/generators.ts";

/** The entities that pass a generator's filters. */
export function select(generator: LoadedGenerator, model: Model, report: Report): Set<Entity> {
  const { white = [], black = [], dependencies } = generator.entry.filters ?? {};

  function matching(patterns: readonly string[], list: "white" | "black"): Set<Entity> {
    return new Set(patterns.flatMap((pattern, index) => {
      const pieces = pattern.split("*");
      const found = model.entities.filter(({ schema }) => matches(pieces, schema.fullname));
      if (found.length === 0) {
        report.warn(`The filter ${quote(pattern)} matches nothing`, {
          at: generator.locate(["filters", list, index]),
          hint: suggestEntity(pattern, model.entities) ??
            'A filter is an Avro full name, in which * stands for any text: "shop.*".',
        });
      }
      return found;
    }));
  }

  const wanted = white.length > 0 ? matching(white, "white") : model.entities;
  const refused = matching(black, "black");
  const chosen = new Set([...wanted].filter((entity) => !refused.has(entity)));
  if (dependencies) {
    for (const entity of chosen) {
      if (entity.kind !== "record") continue;
      for (const needed of entity.dependencies) if (!refused.has(needed)) chosen.add(needed);
    }
  }
  return chosen;
}

/** Whether filters leave a name out, unless a chosen entity depends on it. */
export function leavesOut(filters: GeneratorConfig["filters"], fullname: string): boolean {
  const { white = [], black = [] } = filters ?? {};
  const fits = (pattern: string) => matches(pattern.split("*"), fullname);
  return black.some(fits) || (white.length > 0 && !white.some(fits));
}

/** Whether a name is these pieces in order, with any text between them. */
function matches(pieces: readonly string[], name: string): boolean {
  if (pieces.length === 1) return name === pieces[0];
  if (!name.startsWith(pieces[0])) return false;
  let offset = pieces[0].length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, offset);
    if (found < 0) return false;
    offset = found + piece.length;
  }
  return name.slice(offset).endsWith(pieces.at(-1)!);
}
