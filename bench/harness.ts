/** Measures contenders in one run and prints their ratios. Works on Deno and Bun. */
import process from "node:process";

/** Ways to do the same work, by name. The first is ours; the rest are its peers. */
export type Contenders = Record<string, () => unknown>;

/** How long to measure. */
export interface Effort {
  /** Rounds, in each of which every contender gets a turn. 15 by default. */
  rounds?: number;
  /** The least length of a turn, in milliseconds. 20 by default. */
  turnMs?: number;
}

/** Holds the latest result, so that the engine cannot drop the work as unused. */
export let sink: unknown;

/**
 * Gives the median milliseconds per call of each contender. They take turns, in a rotating order,
 * so that a busy moment of the machine costs them all alike. A promise is awaited.
 */
export async function measure(
  contenders: Contenders,
  { rounds = 15, turnMs = 20 }: Effort = {},
): Promise<Record<string, number>> {
  const entries = [];
  for (const [name, run] of Object.entries(contenders)) {
    // Finding the number of calls that fills a turn also warms the code up.
    let calls = 1;
    while (await time(run, calls) < turnMs) calls *= 2;
    entries.push({ name, run, calls, samples: [] as number[] });
  }
  for (let round = 0; round < rounds; round++) {
    for (let turn = 0; turn < entries.length; turn++) {
      const { run, calls, samples } = entries[(round + turn) % entries.length];
      samples.push(await time(run, calls) / calls);
    }
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, median(samples)]));
}

/** Measures each case, and prints a Markdown table with each peer's time as a multiple of ours. */
export async function compare(
  title: string,
  cases: Record<string, Contenders>,
  effort?: Effort,
): Promise<void> {
  const names = [...new Set(Object.values(cases).flatMap(Object.keys))];
  const printRow = (cells: string[]) => console.log(`| ${cells.join(" | ")} |`);
  console.log(`\n${title}, on ${runtime()}. A ratio above 1 means that ${names[0]} is faster.\n`);
  printRow(["case", ...names]);
  printRow(["---", ...names.map(() => "---:")]);
  for (const [label, contenders] of Object.entries(cases)) {
    const times = await measure(contenders, effort);
    const cells = names.map((name, index) => {
      if (!(name in times)) return "–";
      const ratio = index === 0 ? "" : ` (${(times[name] / times[names[0]]).toFixed(2)}×)`;
      return duration(times[name]) + ratio;
    });
    printRow([label, ...cells]);
  }
}

async function time(run: () => unknown, calls: number): Promise<number> {
  const start = performance.now();
  for (let call = 0; call < calls; call++) {
    sink = run();
    if (sink instanceof Promise) sink = await sink;
  }
  return performance.now() - start;
}

function median(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function duration(ms: number): string {
  const [scale, unit] = ms < 1e-3 ? [1e6, "ns"] : ms < 1 ? [1e3, "µs"] : [1, "ms"];
  return `${Number((ms * scale).toPrecision(3))} ${unit}`;
}

function runtime(): string {
  const { bun, deno, node } = process.versions;
  return bun ? `Bun ${bun}` : deno ? `Deno ${deno}` : `Node.js ${node}`;
}
