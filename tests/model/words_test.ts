import * as sofa from "@sofa/cli";
import { equal } from "../support/assert.ts";

Deno.test("the naming helpers find words in any style", () => {
  const cases = [
    ["toSnakeCase", "orderID", "order_id"],
    ["toSnakeCase", "_id", "_id"],
    ["toSnakeCase", "größeInCm", "größe_in_cm"],
    ["toCamelCase", "NOT_PAID", "notPaid"],
    ["toCamelCase", "line_1", "line1"],
    ["toPascalCase", "order-item", "OrderItem"],
    ["capitalize", "", ""],
    ["singular", "orderItems", "orderItem"],
    ["singular", "home_addresses", "home_address"],
    ["singular", "grandChildren", "grandChild"],
    ["singular", "status", "status"],
    ["singular", "s", "s"],
    ["plural", "Category", "Categories"],
  ];
  for (const [helper, name, expected] of cases) equal(sofa[helper](name), expected);
});
