import { SofaError } from "../diagnostics/sofa_error.ts";
import { nonNull } from "./type_helpers.ts";
import type { Field, RecordEntity } from "./types.ts";

/** Records that each embed the next twice double at every step; this ends that early. */
const MAX_FLAT_FIELDS = 100_000;

/** A field of a record, or of a record inlined in it. */
export interface FlatField extends Field {
  /** The fields that lead to it, outermost first, and last itself. */
  readonly path: readonly Field[];
}

interface Step {
  readonly field: Field;
  readonly before: Step | undefined;
}

/**
 * A record's fields, with each one-to-one record replaced by its own fields, and names joined by
 * `_`. A field is nullable if anything on its path is. A record is not inlined into itself: there
 * the field stays as it is.
 *
 * ```ts
 * import { flattenFields, loadModel, type RecordEntity } from "@sofa/cli";
 * import { ok } from "node:assert";
 *
 * const customer = (await loadModel("examples/shop/schemas")).get("shop.Customer");
 * ok(flattenFields(customer as RecordEntity).some(({ name }) => name === "address_city"));
 * ```
 */
export function flattenFields(entity: RecordEntity): FlatField[] {
  const flat: FlatField[] = [];
  const open = new Set([entity]);
  const stack = [{
    record: entity,
    rest: entity.fields.values(),
    via: undefined as Step | undefined,
  }];
  for (let visited = 0; stack.length > 0; visited++) {
    if (visited > MAX_FLAT_FIELDS) throw tooMany(entity);
    const { record, rest, via } = stack[stack.length - 1];
    const { done, value: field } = rest.next();
    if (done) {
      open.delete(record);
      stack.pop();
      continue;
    }
    const step = { field, before: via };
    const inner = oneToOne(field);
    if (inner && !open.has(inner)) {
      open.add(inner);
      stack.push({ record: inner, rest: inner.fields.values(), via: step });
    } else flat.push(flatField(step));
  }
  return flat;
}

/**
 * The records that {@link flattenFields} inlines, each once.
 *
 * ```ts
 * import { flattenRecords, loadModel, type RecordEntity } from "@sofa/cli";
 * import { deepStrictEqual } from "node:assert";
 *
 * const customer = (await loadModel("examples/shop/schemas")).get("shop.Customer");
 * deepStrictEqual(flattenRecords(customer as RecordEntity).map(({ name }) => name), ["Address"]);
 * ```
 */
export function flattenRecords(entity: RecordEntity): RecordEntity[] {
  const seen = new Set<RecordEntity>();
  const pending = [entity];
  for (let record = pending.pop(); record; record = pending.pop()) {
    if (seen.has(record)) continue;
    seen.add(record);
    for (const field of record.fields.toReversed()) {
      const inner = oneToOne(field);
      if (inner) pending.push(inner);
    }
  }
  return [...seen].slice(1);
}

/** The record that a field holds at most one of. */
export function oneToOne(field: Field): RecordEntity | undefined {
  const type = nonNull(field.type);
  return type.kind === "record" ? type : undefined;
}

function flatField(last: Step): FlatField {
  const path: Field[] = [];
  for (let step: Step | undefined = last; step; step = step.before) path.push(step.field);
  path.reverse();
  return {
    ...last.field,
    name: path.map(({ name }) => name).join("_"),
    nullable: path.some(({ nullable }) => nullable),
    path,
  };
}

function tooMany(entity: RecordEntity): SofaError {
  return new SofaError(
    `${entity.schema.fullname} is beyond the limit of ${MAX_FLAT_FIELDS} flattened fields`,
    { hint: "Refer to some of its one-to-one records by a key instead." },
  );
}
