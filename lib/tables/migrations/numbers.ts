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

/** The index of the first migration whose number is not above the one before it, or -1. */
export function firstOutOfOrder(entries: readonly { readonly name: string }[] = []): number {
  return entries.findIndex(({ name }, index) =>
    index > 0 && numberIn(name) <= numberIn(entries[index - 1].name)
  );
}

/** Each of the user's files for Flyway that has just the number of one of some migrations, with that one. */
export function rivalsOf(
  entries: readonly { readonly name: string }[],
  userFiles: readonly string[],
): [string, string][] {
  const names = new Map(entries.map(({ name }) => [numberIn(name), name]));
  // To Flyway, V2_1 and V2.1 are versions after V2.
  return userFiles.filter((file) => /^V\d+__.*\.sql$/.test(file)).flatMap((file) => {
    const name = names.get(numberIn(file));
    return name ? [[file, name]] : [];
  });
}
