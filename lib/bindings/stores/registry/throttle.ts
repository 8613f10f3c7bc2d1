const MOST_AT_ONCE = 8;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 5000;
/** A limit by the minute has let something through by then. */
const PATIENCE_MS = 120_000;

/** Waits. */
export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Lets a few requests run at once, and holds all of them back while a server limits their rate. */
export class Throttle {
  readonly #waiting: (() => void)[] = [];
  #running = 0;
  #notBefore = 0;
  /** The pauses since the last answer that was no refusal, and their sum. */
  #pauses = 0;
  #paused = 0;

  /** Runs work when there is room for it. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    if (this.#running < MOST_AT_ONCE) this.#running++;
    else await new Promise<void>((resolve) => this.#waiting.push(resolve));
    try {
      return await work();
    } finally {
      const next = this.#waiting.pop();
      if (next) next();
      else this.#running--;
    }
  }

  /** Waits until a pause is over. */
  async ready(): Promise<void> {
    while (performance.now() < this.#notBefore) await sleep(this.#notBefore - performance.now());
  }

  /** Notes that the server has let a request through. */
  passed(): void {
    this.#pauses = this.#paused = 0;
  }

  /**
   * Starts a pause, unless one is under way. It is `false` if there is no hope: nothing has got
   * through for two minutes, or in `mostPauses` pauses.
   */
  pause(asked: number | undefined, mostPauses = Infinity): boolean {
    if (performance.now() < this.#notBefore) return true;
    const pause = asked ?? Math.min(FIRST_PAUSE_MS * 2 ** this.#pauses, LONGEST_PAUSE_MS);
    if (this.#pauses >= mostPauses || this.#paused + pause > PATIENCE_MS) return false;
    this.#pauses++;
    this.#paused += pause;
    this.#notBefore = performance.now() + pause;
    return true;
  }
}
