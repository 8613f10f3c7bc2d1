import { refuse } from "../../../values/value_error.ts";
import type { Storage } from "../../view/storage.ts";
import type { Form } from "../dialect.ts";
import { timeForms } from "../time_forms.ts";

const CANONICAL_UUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/;

const uuid = (value: unknown) =>
  CANONICAL_UUID.test(value as string)
    ? value
    : refuse("a UUID in lower case, as PostgreSQL keeps it", value);

const bigDecimal = (value: unknown) =>
  (value as string).includes("E+")
    ? refuse("a decimal with no exponent, as PostgreSQL keeps it", value)
    : value;

/** Drivers send `String(-0)`, which is "0". */
const plain: Form = (value) => Object.is(value, -0) ? "-0" : value;

const FORMS: Partial<Record<Storage, Form>> = {
  ...timeForms(dateText),
  "uuid": uuid,
  "big-decimal": bigDecimal,
};

/** The form of a column's values. */
export const form = (storage: Storage): Form => FORMS[storage] ?? plain;

/** Refuses what PostgreSQL would take, and give back in another spelling. */
export function refuseChanged(value: unknown, storage: Storage): void {
  if (storage === "big-decimal") bigDecimal(value);
  if (storage === "uuid" && /^[\da-f]{32}$/i.test(String(value).replace(/[-{}]/g, ""))) uuid(value);
}

/** PostgreSQL has no signed years: it counts them BC. */
function dateText(iso: string, rest: string): string {
  const year = parseInt(iso);
  const shown = String(year > 0 ? year : 1 - year).padStart(4, "0");
  return `${shown}${iso.slice(-6)}${rest}${year > 0 ? "" : " BC"}`;
}
