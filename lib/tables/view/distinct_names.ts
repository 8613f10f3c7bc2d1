import { compareText } from "../../schema/names.ts";

/** PostgreSQL cuts a longer name without a word. */
export const MAX_NAME_BYTES = 63;

const encoder = new TextEncoder();

/** Something that wants a name. */
export interface Claim {
  /** What tells it from the others, whatever their order. */
  readonly identity: string;
  /** Of two that want the same name, the lower rank gets it. */
  readonly rank: number;
  /** The name that it wants, and maybe one to fall back on. */
  readonly choices: readonly string[];
  /** Is given the name. */
  readonly target: { name: string };
}

/**
 * Gives each claim a name that differs from all others, in any case. One that gets none of its
 * choices ends in a hash of its identity: unlike a counter, that does not depend on the others.
 */
export function assignNames(claims: readonly Claim[], reserved: Iterable<string>): void {
  const taken = new Set(reserved);
  const take = (claim: Claim, name: string) => {
    if (taken.has(name.toLowerCase())) return false;
    taken.add(name.toLowerCase());
    claim.target.name = name;
    return true;
  };
  let open = claims.toSorted((a, b) => a.rank - b.rank || compareText(a.identity, b.identity));
  for (let round = 0; open.length > 0; round++) {
    open = open.filter((claim) => {
      const { choices, identity } = claim;
      if (round >= 2) return !take(claim, withHash(choices[0], identity + "'".repeat(round - 2)));
      return round >= choices.length || !take(claim, fitted(choices[round]));
    });
  }
}

/** The length of a text in UTF-8. */
export function byteLength(text: string): number {
  return /^[ -~]*$/.test(text) ? text.length : encoder.encode(text).length;
}

/** A name, cut and ended with a hash of the whole if it is too long. */
export function fitted(name: string): string {
  return byteLength(name) <= MAX_NAME_BYTES ? name : withHash(name, name);
}

/**
 * Tables and indexes share one namespace. Snake case has no `__`, so that keeps `a` with `b_c` apart
 * from `a_b` with `c`; other names get a hash.
 */
export function constraintName(parts: readonly string[], kind: string): string {
  const isPlain = parts.every((part) => /^[a-z\d]+(?:_[a-z\d]+)*$/.test(part));
  return fitted([...parts, ...isPlain ? [] : [shortHash(parts.join("\n"))], kind].join("__"));
}

/** Eight hex digits for a text: FNV-1a of its UTF-8. */
export function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (const byte of encoder.encode(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, "0");
}

function withHash(name: string, identity: string): string {
  const end = `_${shortHash(identity)}`;
  const { read } = encoder.encodeInto(name, new Uint8Array(MAX_NAME_BYTES - end.length));
  return name.slice(0, read) + end;
}
