import type { Schema } from "../../schema/types.ts";

/** The statement with which compiled code leaves a value to the plain decoder. */
export const GIVE_UP = "throw givenUp;";

const GIVEN_UP = new Error("this value is left to the plain decoder");

/**
 * JavaScript that is written for one pair of schemas. No text of a schema enters it: names, symbols
 * and defaults are passed in as constants.
 */
export class Program {
  readonly #constants = new Map<unknown, string>();
  readonly #names = new Map<string, string>();
  readonly #ids = new Map<Schema, number>();
  /** Written one after the other, so that neither a cycle nor a long chain of records recurses. */
  readonly #functions: (() => string)[] = [];

  /** The name under which the code has a value. */
  constant(value: unknown): string {
    // A Map takes -0 for 0.
    if (Object.is(value, -0)) return "-0";
    if (!this.#constants.has(value)) this.#constants.set(value, `k${this.#constants.size}`);
    return this.#constants.get(value)!;
  }

  /** The name of the function that does a job for two types. `define` gives what follows it. */
  function(job: string, reader: Schema, writer: Schema, define: () => string): string {
    const key = `${job} ${this.#idOf(reader)} ${this.#idOf(writer)}`;
    if (!this.#names.has(key)) {
      const name = job + this.#names.size;
      this.#names.set(key, name);
      this.#functions.push(() => `function ${name}${define()}`);
    }
    return this.#names.get(key)!;
  }

  /** The value of an expression, or `undefined` where the runtime forbids compiling code. */
  evaluate<T>(expression: string): T | undefined {
    const lines: string[] = [];
    for (const write of this.#functions) lines.push(write());
    const constants = [...this.#constants.values()].map((name, at) => `const ${name} = k[${at}];`);
    const source = ['"use strict";', ...constants, ...lines, `return ${expression};`].join("\n");
    try {
      return new Function("k", "givenUp", source)([...this.#constants.keys()], GIVEN_UP);
    } catch {
      // Runtimes refuse with errors of different types, also a function that is too large.
      return undefined;
    }
  }

  #idOf(type: Schema): number {
    if (!this.#ids.has(type)) this.#ids.set(type, this.#ids.size);
    return this.#ids.get(type)!;
  }
}
