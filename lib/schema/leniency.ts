// What Avro 1.12 refuses, but older versions and registries accept.

import type { Details } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { fail, isSofaError } from "../diagnostics/sofa_error.ts";
import { quote } from "../diagnostics/suggest.ts";
import { NAME_RULE, validName } from "./attributes.ts";
import type { StringNode } from "./json_node.ts";
import { isName } from "./names.ts";

/**
 * `true` reads such a schema with a warning. `false` refuses it and mentions the option, so leave
 * it out where users have no such option. `"writer"` is for a schema that only describes existing
 * bytes, and from which no code is made: its names are not checked either, as in Avro's readers.
 */
export type Lenient = boolean | "writer" | undefined;

/** Signs that mean nothing in a comment or a string literal of any generated language. */
const HARMLESS = /^[\p{L}\p{N}\p{M}_.$ :/@+-]+$/u;
/** Signs that the Parsing Canonical Form can hold as they are. */
const PRINTABLE = /^[^\p{Cc}\p{Cs}"\\]+$/u;

/** Refuses or tolerates the faults that do not change a schema's bytes. */
export class Leniency {
  readonly #lenient: Lenient;
  readonly #report: Report;
  readonly #namespaces = new Set<string>();

  constructor(lenient: Lenient, report: Report) {
    this.#lenient = lenient;
    this.#report = report;
  }

  /** Fails, or else warns. `outcome` says how the schema is then read. */
  tolerate(message: string, { at, hint }: Details, outcome: string): void {
    if (this.#lenient) return this.#report.warn(message, { at, hint: `SOFA ${outcome}.` });
    fail(message, { at, hint: this.#offer(hint, outcome) });
  }

  /** The result of `read`. If that fails, a lenient run goes on without `what` it reads. */
  orIgnore<T>(what: string, read: () => T): T | undefined {
    try {
      return read();
    } catch (error) {
      if (!isSofaError(error)) throw error;
      const [problem] = error.diagnostics;
      const outcome = `ignores ${what}`;
      this.#report.add(
        this.#lenient
          ? { ...problem, severity: "warning", hint: `SOFA ${outcome}. The bytes stay the same.` }
          : { ...problem, hint: this.#offer(problem.hint, outcome) },
      );
    }
  }

  /** The text of a type's name, a field's name or a symbol. */
  name(node: StringNode, what: string): string {
    const isKept = this.#lenient === "writer" && PRINTABLE.test(node.value);
    return isKept ? node.value : validName(node, what);
  }

  /** Checks a namespace, which Avro 1.11 never did. Each is reported once. */
  namespace(node: StringNode): void {
    const { value } = node;
    if (!value || this.#namespaces.size === this.#namespaces.add(value).size) return;
    if (value.split(".").every(isName)) return;
    const message = `${quote(value)} is not a valid namespace`;
    const details = { at: node, hint: NAME_RULE };
    if (!(this.#lenient === "writer" ? PRINTABLE : HARMLESS).test(value)) {
      return this.#report.error(message, details);
    }
    const outcome = "keeps this namespace in Avro, and adapts it in generated code";
    this.#report.attempt(() => this.tolerate(message, details, outcome));
  }

  #offer(hint: string | undefined, outcome: string): string | undefined {
    if (this.#lenient === undefined) return hint;
    const offer = `If you cannot edit the schema, set "lenient: true", and SOFA ${outcome}.`;
    return hint ? `${hint}\n${offer}` : offer;
  }
}
