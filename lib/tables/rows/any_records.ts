import { refuse } from "../../values/value_error.ts";
import { isObject, PLAIN_RECORDS, type RecordForm, unknownField } from "../../values/values.ts";

/** Takes plain objects, generated classes and generic records, and gives plain objects. */
export const ANY_RECORDS: RecordForm = {
  create: PLAIN_RECORDS.create,
  valuesOf(schema, record) {
    if (!isObject(record)) refuse(`a record ${schema.fullname}`, record);
    const { get, getSchema } = record;
    const isOurs = typeof getSchema === "function";
    if (isOurs && typeof get === "function") {
      return schema.fields.map(({ name }) => get.call(record, name));
    }
    const own = (name: string) => Object.hasOwn(record, name) ? record[name] : undefined;
    // A generated class puts `_` after a field that is named like one of its methods.
    const values = schema.fields.map(({ name }) =>
      isOurs && !Object.hasOwn(record, name) ? own(`${name}_`) : own(name)
    );
    const keys = Object.keys(record);
    if (!isOurs && keys.length > values.filter((value) => value !== undefined).length) {
      const known = new Set(schema.fields.map(({ name }) => name));
      for (const key of keys) if (!known.has(key)) throw unknownField(schema, key);
    }
    return values;
  },
};
