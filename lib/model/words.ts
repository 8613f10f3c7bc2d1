import { camelCase, pascalCase, snakeCase } from "change-case";
import pluralize from "pluralize";

/** Leading underscores stay, since `_id` and `id` are two fields; `line_1` becomes `line1`. */
const CASING = { locale: false, prefixCharacters: "_", mergeAmbiguousCharacters: true } as const;

/**
 * A name in lower case, with `_` between its words.
 *
 * ```ts
 * import { toSnakeCase } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(toSnakeCase("HTTPStatusCode"), "http_status_code");
 * ```
 */
export function toSnakeCase(name: string): string {
  return snakeCase(name, CASING);
}

/**
 * A name with a capital at the start of each word but the first.
 *
 * ```ts
 * import { toCamelCase } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(toCamelCase("order_item"), "orderItem");
 * ```
 */
export function toCamelCase(name: string): string {
  return /^[a-z]+$/.test(name) ? name : camelCase(name, CASING);
}

/**
 * A name with a capital at the start of each word.
 *
 * ```ts
 * import { toPascalCase } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(toPascalCase("order_item"), "OrderItem");
 * ```
 */
export function toPascalCase(name: string): string {
  return pascalCase(name, CASING);
}

/**
 * A name with its first letter in upper case, and the rest as it is.
 *
 * ```ts
 * import { capitalize } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(capitalize("orderID"), "OrderID");
 * ```
 */
export function capitalize(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1);
}

/**
 * A name with its first letter in lower case, and the rest as it is.
 *
 * ```ts
 * import { uncapitalize } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(uncapitalize("OrderID"), "orderID");
 * ```
 */
export function uncapitalize(name: string): string {
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/**
 * A name with its last word in the English singular.
 *
 * ```ts
 * import { singular } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(singular("subCategories"), "subCategory");
 * ```
 */
export function singular(name: string): string {
  return inflect(name, pluralize.singular);
}

/**
 * A name with its last word in the English plural.
 *
 * ```ts
 * import { plural } from "@sofa/cli";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(plural("contactPerson"), "contactPeople");
 * ```
 */
export function plural(name: string): string {
  return inflect(name, pluralize.plural);
}

function inflect(name: string, change: (word: string) => string): string {
  return name.replace(/(?:[A-Z]?[a-z]+|[A-Z]+s?)$/, (word) => change(word) || word);
}
