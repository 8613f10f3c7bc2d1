// avsc rounds a large long in a default, and refuses a whole schema for some valid defaults.

import { branchName, type DefaultValue, type Field, nonNull, type Type } from "@sofa/cli/template";
import type { TypeScriptOptions } from "../options.ts";
import { list, literalKey, quote } from "../text.ts";

/** A default as avsc can take it. */
export interface AvscDefault {
  /** Its expression, in Avro's JSON form; `undefined` if avsc has no way to take it. */
  readonly text: string | undefined;
  /** Whether avsc gets it right from the schema. */
  readonly isUsual: boolean;
}

type Members = { readonly [name: string]: DefaultValue };

const NONE: AvscDefault = { text: undefined, isUsual: false };

/** Spells the defaults of one module. */
export class AvscDefaults {
  readonly #options: TypeScriptOptions;
  readonly #known = new Map<Field, AvscDefault>();

  constructor(options: TypeScriptOptions) {
    this.#options = options;
  }

  /** The default of a field that has one. */
  of(field: Field): AvscDefault {
    if (!this.#known.has(field)) this.#known.set(field, this.#value(field.default!, field.type));
    return this.#known.get(field)!;
  }

  #value(value: DefaultValue, type: Type): AvscDefault {
    switch (type.kind) {
      case "union": {
        const [first] = type.types;
        if ((value === null) !== (first.kind === "null")) return NONE;
        if (value === null || nonNull(type) !== type) return this.#value(value, first);
        const chosen = value as Members;
        return chosen.type === branchName(first) ? this.#value(chosen.value, first) : NONE;
      }
      case "array":
        return joined("[]", (value as []).map((item) => ["", this.#value(item, type.elementType)]));
      case "map":
        return joined(
          "{}",
          [...value as ReadonlyMap<string, DefaultValue>].map(([key, item]) => [
            `${literalKey(key)}: `,
            key === "__proto__" ? NONE : this.#value(item, type.elementType),
          ]),
        );
      case "record":
        return joined(
          "{}",
          type.fields.map((field) => {
            const given = (value as Members)[field.name];
            if (given !== field.default) {
              return [`${literalKey(field.name)}: `, this.#value(given, field.type)];
            }
            // A record's own defaults are left to it.
            const own = this.of(field);
            return ["", own.text === undefined ? NONE : { ...own, text: "" }];
          }),
        );
      case "long":
        if (Number.isSafeInteger(Number(value))) return { text: `${value}`, isUsual: true };
        return this.#options.avscLong === "number" ? NONE : { text: `"${value}"`, isUsual: false };
      case "bytes":
      case "fixed": {
        const characters = Array.from(value as Uint8Array, (byte) => String.fromCharCode(byte));
        return { text: quote(characters.join("")), isUsual: true };
      }
      default: {
        if (typeof value === "string") return { text: quote(value), isUsual: true };
        const isUsual = typeof value !== "number" || Number.isFinite(value);
        return { text: Object.is(value, -0) ? "-0" : String(value), isUsual };
      }
    }
  }
}

function joined(
  [open, close]: string,
  parts: readonly (readonly [label: string, part: AvscDefault])[],
): AvscDefault {
  if (parts.some(([, { text }]) => text === undefined)) return NONE;
  return {
    text: list(open, parts.map(([label, { text }]) => label + text).filter(Boolean), close),
    isUsual: parts.every(([, { isUsual }]) => isUsual),
  };
}
