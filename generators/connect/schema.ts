import { rowModel, type Template } from "@sofa/cli/template";
import type { ConnectOptions } from "./options.ts";

/** The list by which a worker finds the converters. Generators that share a folder share it. */
const schema: Template<"schema", ConnectOptions> = ({ id, folder, generators }) => {
  const sharing = generators.filter((other) => other.name === "connect" && other.folder === folder);
  if (sharing[0].id !== id) return [];
  const classes = sharing.flatMap(({ entities, model, options }) =>
    entities
      .filter((entity) => entity.kind === "record")
      .filter((entity) => options.shape === "messages" || rowModel(model).of(entity))
      .map(({ namespace, name }) => namespace ? `${namespace}.${name}` : name)
  );
  return [{
    path: "META-INF/services/org.apache.kafka.connect.storage.Converter",
    content: classes.join("\n"),
  }];
};
export default schema;
