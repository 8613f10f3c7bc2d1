// The config's `props`: custom properties and aliases for schemas that users cannot edit.

import type { Span } from "../diagnostics/diagnostic.ts";
import type { Report } from "../diagnostics/report.ts";
import { fail } from "../diagnostics/sofa_error.ts";
import { nearest, quote, suggest } from "../diagnostics/suggest.ts";
import { qualify, splitName } from "./names.ts";
import { located, OWN_PROPS, withGiven } from "./props.ts";
import type { FieldSchema, GivenProps, Json, NamedSchema } from "./types.ts";

type Named = ReadonlyMap<string, NamedSchema>;
type Locate = (path: readonly string[], part?: "key" | "value") => Span | undefined;

/** What Avro defines. To change one of these is to have another schema. */
const DEFINED = new Set(
  "type name namespace doc fields symbols size items values default order logicalType".split(" "),
);

/** Adds the given properties and aliases to the types and fields that their keys name. */
export function giveProps(
  given: GivenProps | undefined,
  named: Named,
  report: Report,
  locate: Locate = () => undefined,
): void {
  for (const [name, entry] of Object.entries(given ?? {})) {
    report.attempt(() => {
      const target = named.get(name) ?? fieldOf(name, named, locate([name], "key"));
      const props: Record<string, Json> = Object.create(null);
      for (const [key, value] of Object.entries(entry ?? {})) {
        if (value === undefined) continue;
        const at = locate([name, key]);
        if (key === "aliases") addAliases(target, value, at);
        else {
          checkKey(key, value, report, locate([name, key], "key"));
          if (key === "symbol_aliases") checkDisplayNames(target, value, at);
          props[key] = value;
        }
      }
      const given = located(props, (key) => locate([name, key]));
      Object.assign(target, { props: withGiven(target.props, given) });
    });
  }
}

function fieldOf(key: string, named: Named, at: Span | undefined): FieldSchema {
  const { namespace: owner, name } = splitName(key);
  const type = named.get(owner);
  const fields = type?.kind === "record" ? type.fields : [];
  const field = fields.find((field) => field.name === name);
  if (field) return field;
  fail(`${quote(key)} in "props" names no type and no field`, {
    at,
    hint: type ? hintForField(name, type) : hintForType(key, named),
  });
}

function hintForField(name: string, type: NamedSchema): string {
  const { fullname } = type;
  if (type.kind !== "record" || type.fields.length === 0) {
    return `${fullname} has no fields. For the type itself, write ${quote(fullname)}.`;
  }
  const names = type.fields.map(({ name }) => name);
  const near = type.fields.find(({ aliases }) => aliases.includes(name))?.name ??
    nearest(name, names);
  return near
    ? `Did you mean ${quote(`${fullname}.${near}`)}?`
    : `${fullname} has no such field. ${suggest(name, names)}`;
}

function hintForType(key: string, named: Named): string {
  const types = [...named.values()];
  const nearType = (name: string) =>
    types.find((type) => type.aliases.includes(name) || type.name === name) ??
      named.get(nearest(name, named.keys()) ?? "") ??
      types.find((type) => nearest(splitName(name).name, [type.name]));
  const { namespace: owner, name } = splitName(key);
  const record = owner ? nearType(owner) : undefined;
  const field = record?.kind === "record" && nearest(name, record.fields.map(({ name }) => name));
  const near = field ? `${record.fullname}.${field}` : nearType(key)?.fullname;
  if (near) return `Did you mean ${quote(near)}?`;
  const rule = "A key is a type's full name, or that with a dot and a field's name.";
  return `${rule} ${suggest(key, named.keys()) ?? ""}`.trimEnd();
}

function addAliases(target: NamedSchema | FieldSchema, value: Json, at: Span | undefined): void {
  if (!isTexts(value) || value.includes("")) {
    fail('"aliases" must be a list of names', {
      at,
      hint: `Write aliases: [${typeof value === "string" && value ? value : "oldName"}].`,
    });
  }
  const added = "kind" in target ? value.map((name) => qualify(name, target.namespace)) : value;
  Object.assign(target, { aliases: [...new Set([...target.aliases, ...added])] });
}

function checkKey(key: string, value: Json, report: Report, at: Span | undefined): void {
  if (DEFINED.has(key)) {
    report.error(`"props" cannot set ${quote(key)}, which is part of the Avro schema`, {
      at,
      hint: 'It gives custom properties, such as "table" and "primary", and "aliases".',
    });
    return;
  }
  const [inner] = key === "sql" && typeof value === "object" ? Object.keys(value ?? {}) : [];
  const meant = inner ? `sql.${inner}` : nearest(key, [...OWN_PROPS, "aliases"]);
  if (meant && meant !== key) {
    report.warn(`No built-in reads the property ${quote(key)}`, {
      at,
      hint: `Did you mean ${quote(meant)}?`,
    });
  }
}

function checkDisplayNames(target: NamedSchema | FieldSchema, value: Json, at?: Span): void {
  if (!("symbols" in target) || (isTexts(value) && value.length === target.symbols.length)) return;
  fail(`"symbol_aliases" of ${target.fullname} must be a list of ${target.symbols.length} texts`, {
    at,
    hint: "Give one for each symbol, in the same order.",
  });
}

function isTexts(value: Json): value is readonly string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}
