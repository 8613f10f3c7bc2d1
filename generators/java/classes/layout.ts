/** Parts of a class with a blank line between them. A part that is `false` or empty is left out. */
export function paragraphs(...parts: readonly (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n\n");
}

/** A call or a declaration: on one line if it is short, or else with each item on its own. */
export function call(head: string, items: readonly string[]): string {
  const line = `${head}(${items.join(", ")})`;
  return line.length <= 80 || items.length < 2 ? line : `${head}(\n    ${items.join(",\n    ")})`;
}

/** The parameter of a lambda for the items of a list or map, which may be inside others. */
export function itemName(depth: number): string {
  return depth === 1 ? "item" : `item${depth}`;
}

/** A statement that passes one value, which goes on a line of its own if it is long. */
export function pass(method: string, value: string): string {
  const isShort = method.length + value.split("\n")[0].length <= 92;
  return isShort ? `${method}(${value});` : `${method}(\n    ${value.replaceAll("\n", "\n    ")});`;
}
