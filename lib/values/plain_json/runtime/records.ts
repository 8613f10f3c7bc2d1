// The plain JSON of generated classes.

import { AvroError, MOST_KEPT } from "../../binary/runtime/cursor.ts";
import { Writer } from "../../binary/runtime/writer.ts";
import { type Convert, type JsonForm, membersOf } from "./forms.ts";

/** A record's full name, and each field's name and form, with its property if that differs. */
export interface JsonRecord {
  readonly name: string;
  readonly fields: readonly (readonly [name: string, form: JsonForm, property?: string])[];
  /** The only keys that a value may have, if others are an error. */
  readonly keys?: ReadonlySet<string>;
}

/** A generated class. Its constructor knows the defaults. */
export interface JsonClass<T extends object = object> {
  new (fields?: never): T;
  jsonRecord(): JsonRecord;
}

type Properties = Record<string, unknown>;

const recordForms = new WeakMap<JsonClass, JsonForm>();

/** The form of a class. Its fields are looked up on first use, since classes may be in a cycle. */
export function jsonOf(type: JsonClass): JsonForm {
  let form: JsonForm | undefined;
  const load = (): JsonForm => {
    if (!recordForms.has(type)) recordForms.set(type, recordForm(type));
    return form = recordForms.get(type)!;
  };
  return {
    print: (out, value, at) => (form ?? load()).print(out, value, at),
    parse: (out, given, at) => (form ?? load()).parse(out, given, at),
  };
}

function recordForm(type: JsonClass): JsonForm {
  const { name: fullname, fields, keys } = type.jsonRecord();
  const names = new Set(fields.map(([name]) => name));
  const wanted = `an object for ${fullname}`;
  return {
    print(out, value, at) {
      out.record(value, at);
      try {
        if (keys) out.onlyFields(value as object, keys, fullname);
        const entries: [string, unknown][] = [];
        let defaults: Properties | undefined;
        for (const [name, form, property = name] of fields) {
          let field = (value as Properties)[property];
          if (field === undefined) field = (defaults ??= new type() as Properties)[property];
          if (field !== undefined) entries.push([name, form.print(out, field, name)]);
        }
        out.leave();
        return Object.fromEntries(entries);
      } catch (error) {
        throw out.within(at, error);
      }
    },
    parse(out, given, at) {
      const members = membersOf(out, given, wanted, at);
      out.enter(at);
      try {
        out.onlyFields(members, names, fullname);
        const parsed: Properties = {};
        for (const [name, form, property = name] of fields) {
          const member = Object.hasOwn(members, name) ? members[name] : undefined;
          if (member !== undefined) parsed[property] = form.parse(out, member, name);
        }
        const record = new type(parsed as never) as Properties;
        const missing = fields.find(([name, , property = name]) => record[property] === undefined);
        if (missing) out.fail("the field is missing, and has no default", missing[0]);
        out.leave();
        return record;
      } catch (error) {
        throw out.within(at, error);
      }
    },
  };
}

/** A writer that only checks. */
class Checker extends Writer {
  override grow(count: number): void {
    this.position = 0;
    if (count > this.end) super.grow(count);
  }
}

let idleChecker: Checker | undefined;

/** Runs a conversion. It throws an AvroError that says where the value is wrong. */
export function converted(convert: Convert, given: unknown): unknown {
  // A getter of the value may convert too, and must not get the same writer.
  const out = idleChecker ?? new Checker();
  idleChecker = undefined;
  out.position = out.depth = 0;
  try {
    return convert(out, given);
  } catch (error) {
    throw out.explain(error);
  } finally {
    if (out.end <= MOST_KEPT) idleChecker = out;
  }
}

/** The JSON of a record. A field that is unset, and has no default, is left out. */
export function toJson<Json>(type: JsonClass, value: object): Json {
  return converted(jsonOf(type).print, value) as Json;
}

/** The record that parsed JSON holds. */
export function fromJson<T extends object>(type: JsonClass<T>, given: unknown): T {
  return converted(jsonOf(type).parse, given) as T;
}

/** A refinement for zod, which refuses what a form refuses. */
export function jsonRule(
  form: JsonForm,
): (given: unknown, context: { addIssue(message: string): void }) => void {
  return (given, context) => {
    try {
      converted(form.parse, given);
    } catch (error) {
      if (!(error instanceof AvroError)) throw error;
      context.addIssue(error.reason);
    }
  };
}
