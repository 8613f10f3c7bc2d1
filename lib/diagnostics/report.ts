import { type Details, type Diagnostic, diagnostic } from "./diagnostic.ts";
import { isSofaError, SofaError } from "./sofa_error.ts";

/** More errors than anyone reads: stopping here keeps a hopeless input quick. */
const MOST_ERRORS = 100;

/** Collects the problems of a run, so that they are shown together, and each once. */
export class Report {
  readonly diagnostics: Diagnostic[] = [];
  readonly #seen = new Set<string>();
  #errors = 0;

  /** Whether there is an error. */
  get failed(): boolean {
    return this.#errors > 0;
  }

  error(message: string, details?: Details): void {
    this.add(diagnostic("error", message, details));
  }

  warn(message: string, details?: Details): void {
    this.add(diagnostic("warning", message, details));
  }

  add(problem: Diagnostic): void {
    const [at] = problem.positions;
    const key = `${at?.file}:${at?.line}:${at?.column}:${problem.message}`;
    if (!this.#seen.has(key)) {
      this.#seen.add(key);
      this.diagnostics.push(problem);
      if (problem.severity === "error") this.#errors++;
    }
    if (this.#errors >= MOST_ERRORS) {
      const last = diagnostic("error", `Stopped after ${MOST_ERRORS} errors`);
      throw new SofaError([...this.diagnostics, last]);
    }
  }

  /** Takes over the problems of a caught {@link SofaError}, and throws anything else again. */
  absorb(error: unknown): undefined {
    if (!isSofaError(error)) throw error;
    for (const problem of error.diagnostics) this.add(problem);
  }

  /** The result of `work`, or `undefined` if it failed with problems, which are collected. */
  attempt<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      return this.absorb(error);
    }
  }

  /** Throws everything collected if there is an error in it. */
  check(): void {
    if (this.failed) throw new SofaError(this.diagnostics);
  }
}
