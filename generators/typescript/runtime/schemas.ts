/** A record's class, an enum or a fixed type. */
export interface Named {
  definition(): Definition;
}

/** A named type's own JSON text, and between its pieces the types that it refers to. */
export interface Definition {
  readonly texts: readonly string[];
  readonly references: readonly Named[];
}

/** An enum. */
export interface Enum<T extends string> extends Named {
  /** Its symbols, in the schema's order. */
  readonly symbols: readonly T[];
  /** The index of each symbol. */
  readonly indexes: ReadonlyMap<unknown, number>;
}

/** A fixed type. */
export interface Fixed extends Named {
  /** Its number of bytes. */
  readonly size: number;
}

export function define(texts: TemplateStringsArray, ...references: Named[]): Definition {
  return { texts: texts.map((text) => text.replace(/\n */g, "")), references };
}

export function enumeration<const T extends string>(symbols: T[], own: Definition): Enum<T> {
  const indexes = new Map<unknown, number>(symbols.map((symbol, index) => [symbol, index]));
  return { symbols: Object.freeze(symbols), indexes, definition: () => own };
}

export function fixed(size: number, own: Definition): Fixed {
  return { size, definition: () => own };
}

const schemaTexts = new WeakMap<Named, string>();

/** A type's schema as JSON text, with each type that it reaches defined where it is first used. */
export function schemaOf(root: Named): string {
  let schema = schemaTexts.get(root);
  if (schema !== undefined) return schema;
  schema = "";
  const fullnames = new Map<Named, string>();
  // A chain of references may be longer than the call stack is deep.
  const pending: (string | [type: Named, enclosing: string])[] = [[root, ""]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    if (typeof next === "string" || fullnames.has(next[0])) {
      schema += typeof next === "string" ? next : JSON.stringify(fullnames.get(next[0]));
      continue;
    }
    const [type, enclosing] = next;
    const { texts: [first = "", ...rest], references } = type.definition();
    const [head, start, name, namespace = ""] =
      /^(\{"type":"\w+","name":"([^"]*)")(?:,"namespace":"([^"]*)")?/.exec(first)!;
    fullnames.set(type, (namespace && namespace + ".") + name);
    schema += start + (namespace === enclosing ? "" : ',"namespace":"' + namespace + '"') +
      first.slice(head.length);
    for (let index = rest.length - 1; index >= 0; index--) {
      pending.push(rest[index]!, [references[index]!, namespace]);
    }
  }
  schemaTexts.set(root, schema);
  return schema;
}
