// The custom properties that shape tables: where each belongs, and what it takes.

import { type Diagnostic, diagnostic, type Span } from "../../diagnostics/diagnostic.ts";
import { nearest, quote } from "../../diagnostics/suggest.ts";
import { definitionOf } from "../../model/definition_of.ts";
import type { Entity, Model, Type } from "../../model/types.ts";
import { placeOfProp } from "../../schema/props.ts";
import type { Json, Props } from "../../schema/types.ts";

/** An entry of `sql.indexes`. */
export interface IndexSetting {
  readonly fields: readonly string[];
  readonly unique?: boolean;
}

type Place = "a record" | "a field" | "a type";

interface Rule {
  readonly places: readonly Place[];
  /** What it takes, and the test of that. Names are checked where they are given out. */
  readonly takes?: readonly [string, (value: Json) => boolean];
}

/** The most that a `varchar` can declare. */
const MAX_LENGTH = 10_485_760;

const BOOLEAN: Rule["takes"] = ["true or false", (value) => typeof value === "boolean"];

const RULES = new Map<string, Rule>([
  ["table", { places: ["a record"] }],
  ["column", { places: ["a field"] }],
  ["primary", { places: ["a field", "a type", "a record"], takes: BOOLEAN }],
  ["sql.index", { places: ["a field"], takes: BOOLEAN }],
  ["sql.unique", { places: ["a field"], takes: BOOLEAN }],
  ["sql.length", {
    places: ["a field"],
    takes: [`a whole number from 1 to ${MAX_LENGTH}`, isLength],
  }],
  ["sql.indexes", {
    places: ["a record"],
    takes: [
      'a list such as [{ "fields": ["placedAt", "address.city"], "unique": false }]',
      (value) => Array.isArray(value) && value.every(isIndexSetting),
    ],
  }],
]);

/** Where a property of an entity, or of one of its fields, was given. */
export function propertyAt(props: Props, key: string, entity: Entity): Span {
  return placeOfProp(props, key) ?? definitionOf(entity).at;
}

/**
 * The properties that are misplaced, misspelt or of the wrong type. Other tools' schemas use the
 * bare words too, so only ours with the prefix are errors.
 */
export function propertyProblems({ entities }: Model): Diagnostic[] {
  const problems: Diagnostic[] = [];

  function check(props: Props, place: Place, name: string, entity: Entity): void {
    for (const key in props) {
      const [rule, value] = [RULES.get(key), props[key]];
      const isOurs = key.startsWith("sql.");
      if (value === null || value === undefined || !(rule || isOurs)) continue;
      const add = (fault: string, hint?: string) => {
        const severity = rule && isOurs ? "error" : "warning";
        const message = `The property ${quote(key)} of ${name} ${fault}`;
        problems.push(diagnostic(severity, message, { at: propertyAt(props, key, entity), hint }));
      };
      if (!rule) {
        const near = nearest(key, RULES.keys());
        add("is not one that SOFA knows", near && `Did you mean ${quote(near)}?`);
      } else if (!rule.places.includes(place)) {
        const inIdl = ` In IDL, that is before the field's name: string @${key}(…) email;`;
        const [home] = rule.places;
        const hint = `Put it on ${home}.${place === "a type" && home === "a field" ? inIdl : ""}`;
        add(`is on ${place}, where it does nothing`, hint);
      } else if (rule.takes && !rule.takes[1](value)) add(`must be ${rule.takes[0]}`);
    }
  }

  for (const entity of entities) {
    const { fullname, props } = entity.schema;
    check(props, entity.kind === "record" ? "a record" : "a type", fullname, entity);
    for (const field of entity.kind === "record" ? entity.fields : []) {
      const name = `${fullname}.${field.name}`;
      check(field.props, "a field", name, entity);
      const pending: Type[] = [field.type];
      for (const type of pending) {
        if (type.kind === "union") pending.push(...type.types);
        else if (!("schema" in type)) check(type.props, "a type", name, entity);
        if ("elementType" in type) pending.push(type.elementType);
      }
    }
  }
  return problems;
}

function isLength(value: Json): boolean {
  return Number.isInteger(value) && Number(value) >= 1 && Number(value) <= MAX_LENGTH;
}

function isIndexSetting(value: Json): boolean {
  const { fields, unique = false, ...rest } = Object(value);
  return Array.isArray(fields) && fields.length > 0 &&
    fields.every((field) => typeof field === "string") && typeof unique === "boolean" &&
    Object.keys(rest).length === 0;
}
