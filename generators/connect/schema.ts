import { rowModel, type Template } from "@sofa/cli/template";
import type { ConnectOptions } from "./options.ts";
import { sinkName } from "./sink.ts";

/** The lists by which a worker finds the plugins. Generators that share a folder share them. */
const schema: Template<"schema", ConnectOptions> = ({ id, folder, generators }) => {
  const sharing = generators.filter((other) => other.name === "connect" && other.folder === folder);
  if (sharing[0].id !== id) return [];
  const records = sharing.flatMap(({ entities, model, options }) =>
    entities
      .filter((entity) => entity.kind === "record")
      .filter((entity) => options.shape === "messages" || rowModel(model).of(entity))
      .map((entity) => ({ entity, sink: options.sink ? sinkName(entity, generators) : undefined }))
  );
  const converters = records.map(({ entity }) => qualified(entity.namespace, entity.name));
  const sinks = records.flatMap(({ entity, sink }) =>
    sink ? qualified(entity.namespace, sink) : []
  );
  const list = (service: string, classes: readonly string[]) => ({
    path: `META-INF/services/org.apache.kafka.connect.${service}`,
    content: classes.join("\n"),
  });
  return [
    list("storage.Converter", converters),
    ...sinks.length > 0 ? [list("sink.SinkConnector", sinks)] : [],
  ];
};
export default schema;

function qualified(namespace: string, name: string): string {
  return namespace ? `${namespace}.${name}` : name;
}
