import { type Template, typeLabel } from "@sofa/cli/template";
import type { DocsOptions } from "./options.ts";
import { page } from "./page.ts";

/** A fixed type's page. */
const fixed: Template<"fixed", DocsOptions> = (context) => {
  const { size, logicalType, precision, scale } = context.entity;
  const meaning = typeLabel({ kind: "bytes", logicalType, precision, scale, props: {} });
  return page(context, { Size: `${size} bytes`, "Logical type": logicalType && meaning });
};
export default fixed;
