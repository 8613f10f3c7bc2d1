import type { Entity, EntityContext } from "@sofa/cli/template";
import { blocks, link, literal, paragraphs, text } from "./markdown.ts";
import type { DocsOptions } from "./options.ts";
import { mention, siteOf } from "./site.ts";

/** What every entity's page has, around its own facts and sections. */
export function page(
  context: EntityContext<Entity, DocsOptions>,
  facts: Readonly<Record<string, string | undefined>>,
  ...sections: readonly (string | false | undefined)[]
): string {
  const { entity, name, folder, id, generators } = context;
  const users = siteOf(context).users.get(entity)!;
  const all = {
    "Full name": literal(entity.fullname),
    "Earlier names": entity.schema.aliases.map(literal).join(", "),
    ...facts,
    "Used by": users.map((user) => mention(user, context)).join(", "),
  };
  const home = generators.find((generator) => generator.id === id)!.folder;
  return blocks(
    `# ${text(name)}`,
    ...paragraphs(entity.schema.doc),
    Object.entries(all).filter(([, fact]) => fact).map(([key, fact]) => `- ${key}: ${fact}`)
      .join("\n"),
    ...sections,
    link("All types", folder, home, "README.md"),
  );
}
