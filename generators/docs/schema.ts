import { diagram, type Template } from "@sofa/cli/template";
import { blocks, paragraphs, table, text } from "./markdown.ts";
import { mermaid } from "./mermaid.ts";
import type { DocsOptions } from "./options.ts";
import { mention, siteOf } from "./site.ts";

/** The front page: every type, and the whole as messages and as tables. */
const schema: Template<"schema", DocsOptions> = (context) => {
  const { entities, options } = context;
  const rows = entities.map((entity) => [
    mention(entity, context, entity.fullname),
    entity.kind === "record" ? entity.role : entity.kind,
    paragraphs(entity.schema.doc)[0] ?? "",
  ]);
  const tables = [...siteOf(context).tables.values()];
  const showsMessages = entities.length > 0 && options.shape !== "entities";

  const content = blocks(
    `# ${text(options.title)}`,
    table(["Type", "Role", "Doc"], rows),
    showsMessages && blocks("## Messages", mermaid(diagram(entities))),
    tables.length > 0 && blocks("## Tables", mermaid(diagram(tables))),
  );
  return [{ path: "README.md", content }];
};
export default schema;
