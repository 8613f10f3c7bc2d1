// SQLite keeps decimals and times as text, with as many digits as their type has. Equal values must
// have equal texts, or a key would not be found.

import { type Shape, storedAs } from "../../changes/shape.ts";

/** The new text of the values that match a condition. No digit but a trailing zero is cut. */
export interface Conversion {
  readonly value: string;
  readonly where: string;
}

/** How the texts in a column, given by its quoted name, come to be spelled as its new type's. */
export function conversionOf(column: string, old: Shape, now: Shape): Conversion | undefined {
  const [from, to] = [old, now].map(storedAs);
  if (to.storage === "decimal") {
    const isSame = from.storage === "decimal" && from.scale === to.scale;
    return isSame ? undefined : rescaled(column, to.scale!);
  }
  const [[, kind, oldUnit] = [], [, newKind, newUnit] = []] = [from, to]
    .map(({ storage }) => /^(.+)-(millis|micros)$/.exec(storage) ?? []);
  if (!kind || kind !== newKind || oldUnit === newUnit) return undefined;
  const zone = kind === "timestamp" ? "Z" : "";
  const [end, newEnd] = newUnit === "micros" ? [zone, `000${zone}`] : [`000${zone}`, zone];
  const start = end ? `substr(${column}, 1, length(${column}) - ${end.length})` : column;
  return {
    value: newEnd ? `${start} || '${newEnd}'` : start,
    where: `${column} GLOB '*.[0-9][0-9][0-9]${end}'`,
  };
}

function rescaled(column: string, scale: number): Conversion {
  const bare = `rtrim(${column} || iif(instr(${column}, '.'), '', '.'), '0')`;
  const zeros = `substr('${"0".repeat(scale)}', length(${bare}) - instr(${bare}, '.') + 1)`;
  return {
    value: scale === 0 ? `rtrim(${bare}, '.')` : `${bare}\n    || ${zeros}`,
    where: `${column} GLOB '*[0-9]' AND ${column} NOT GLOB '*[^0-9.-]*'`,
  };
}
