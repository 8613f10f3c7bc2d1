import type { Span } from "../diagnostics/diagnostic.ts";
import type { Props } from "./types.ts";

/** The custom properties that SOFA gives a meaning. */
export const OWN_PROPS: readonly string[] = [
  "table",
  "column",
  "primary",
  "symbol_aliases",
  "sql.index",
  "sql.indexes",
  "sql.length",
  "sql.unique",
];

const READ = new Set([...OWN_PROPS, "logicalType", "precision", "scale"]);

/** Whether a property changes what a built-in does. */
export function isRead(key: string): boolean {
  return READ.has(key) || key.startsWith("sql.");
}

const written = new WeakMap<Props, Props>();
const places = new WeakMap<Props, (key: string) => Span | undefined>();

/** Notes how to find the values of some properties in their file. */
export function located(props: Props, find: (key: string) => Span | undefined): Props {
  places.set(props, find);
  return props;
}

/** Where a property got its value: in the schema or in the config. */
export function placeOfProp(props: Props, key: string): Span | undefined {
  return places.get(props)?.(key);
}

/** A schema's `own` properties with those that the config gives, which win. */
export function withGiven(own: Props, given: Props): Props {
  const all: Props = Object.assign(Object.create(null), own, given);
  written.set(all, writtenProps(own));
  return located(all, (key) => placeOfProp(key in given ? given : own, key));
}

/** Of the properties of a type or a field, those that its schema has, as it has them. */
export function writtenProps(props: Props): Props {
  return written.get(props) ?? props;
}
