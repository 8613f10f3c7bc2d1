import type { Template } from "@sofa/cli/template";
import { literal, table, text } from "./markdown.ts";
import type { DocsOptions } from "./options.ts";
import { page } from "./page.ts";

/** An enum's page: its symbols, with their display names. */
const enumeration: Template<"enum", DocsOptions> = (context) => {
  const { entity, symbols } = context;
  const rows = symbols.map((symbol, index) => {
    const shown = entity.displayNames[index];
    return [literal(symbol), shown === symbol ? "" : text(shown)];
  });
  const facts = { "An unknown symbol reads as": entity.default && literal(entity.default) };
  return page(context, facts, "## Symbols", table(["Symbol", "Display name"], rows));
};
export default enumeration;
