/** One step of a path, with what can be known before there is a model. */
export interface Key {
  readonly name: string;
  /** Whether every object inherits this name, so that finding it takes care. */
  readonly universal: boolean;
}

/** The result of a lookup that found nothing, which differs from finding `undefined`. */
export const MISSING: unique symbol = Symbol("missing");

type Properties = Record<string, unknown>;

/** Prepares a name for lookup. */
export function toKey(name: string): Key {
  return { name, universal: name in Object.prototype };
}

/** Gives the value of a name in a model, or `MISSING`. */
export function lookup(model: unknown, { name, universal }: Key): unknown {
  if (model === null || model === undefined) return MISSING;
  if (model instanceof Map) {
    const value = model.get(name);
    if (value !== undefined || model.has(name)) return value;
  } else if (typeof model === "function") {
    const value = model(name);
    if (value !== undefined) return value;
    // Else `<name>` and `<length>` would quietly describe the function itself.
    if (name in Function.prototype || name === "prototype") return MISSING;
  }
  if (universal && !defines(model, name)) return callAccessor(model, name);

  const value = (model as Properties)[name];
  if (typeof value === "function") {
    // A property that holds a function of a name is a model, not a method.
    if (value.length > 0 && Object.hasOwn(model, name)) return value;
    const accessed = callAccessor(model, name);
    return accessed === MISSING ? value.call(model) : accessed;
  }
  return value !== undefined || name in Object(model) ? value : callAccessor(model, name);
}

/** Calls `getAbc()` or `isAbc()` for `abc`. */
function callAccessor(model: NonNullable<unknown>, name: string): unknown {
  if (name === "") return MISSING;
  const [first] = name;
  const suffix = first.toUpperCase() + name.slice(first.length);
  for (const accessor of [`get${suffix}`, `is${suffix}`]) {
    const method = (model as Properties)[accessor];
    // `<prototypeOf>` must not reach the inherited `isPrototypeOf`.
    if (typeof method === "function" && method !== (Object.prototype as Properties)[accessor]) {
      return method.call(model);
    }
  }
  return MISSING;
}

/** Whether the model, or its class, has its own meaning for a name that every object inherits. */
function defines(model: NonNullable<unknown>, name: string): boolean {
  if (Object.hasOwn(model, name)) return true;
  if (name === "constructor" || name === "__proto__") return false;
  return (model as Properties)[name] !== (Object.prototype as Properties)[name];
}
