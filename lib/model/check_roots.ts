import type { Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { quote } from "../diagnostics/suggest.ts";
import type { NamedSchema } from "../schema/types.ts";
import { suggestEntity } from "./suggest_entity.ts";

/** Reports each of the chosen roots that is no record. `locate` finds where it was chosen. */
export function checkRoots(
  roots: readonly string[] | undefined,
  named: ReadonlyMap<string, NamedSchema>,
  report: Report,
  locate?: (index: number) => Span | undefined,
): void {
  roots?.forEach((name, index) => {
    if (named.get(name)?.kind === "record") return;
    const records = [...named.values()].filter(({ kind }) => kind === "record");
    report.error(`There is no record ${quote(name)} to be a root`, {
      at: locate?.(index),
      hint: suggestEntity(name, records.map((schema) => ({ schema }))) ??
        "A root is named by its Avro full name.",
    });
  });
}
