// A folder of migrations may also hold the user's own, which keep their numbers.

/** The number at the start of a name, in our style or in Flyway's; 0 if it has none. */
export function numberIn(name = ""): bigint {
  return BigInt(/^[VB]?(\d+)/.exec(name)?.[1] ?? 0);
}

function lastNumber(names: readonly string[]): bigint {
  return names.map((name) => numberIn(name)).reduce((a, b) => a > b ? a : b, 0n);
}

/** The migrations up to a number; with none, all. */
export function upTo<Entry extends { readonly name: string }>(
  entries: readonly Entry[],
  last: number | undefined,
): Entry[] {
  return entries.filter(({ name }) => last === undefined || numberIn(name) <= last);
}

/** The number after those of some migrations and of the user's files. */
export function nextNumber(
  entries: readonly { readonly name: string }[],
  userFiles: readonly string[] = [],
): bigint {
  const scripts = userFiles.filter((file) => /\.sql$/i.test(file));
  return lastNumber([...entries.map(({ name }) => name), ...scripts]) + 1n;
}
