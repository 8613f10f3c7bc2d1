import { code, type Template } from "@sofa/cli/template";
import { comment } from "./fbs/comment.ts";
import { namespaceLine } from "./fbs/files.ts";
import { enumConverter } from "./converters/enum.ts";
import type { FlatBuffersState } from "./slots/lock.ts";
import { constantsOf } from "./names.ts";
import type { FlatBuffersOptions } from "./options.ts";
import { entityInShape } from "./shape.ts";

/** An enum with every symbol that it has had, and its converter if the options ask for one. */
const enumeration: Template<"enum", FlatBuffersOptions, FlatBuffersState> = (given) => {
  const context = entityInShape(given);
  if (!context) return [];
  const { entity, name, namespace, state, options } = context;
  const all = state.enums[entity.schema.fullname];
  const current = new Set(entity.symbols);
  const values = constantsOf(all).map((constant, index) =>
    `${constant} = ${index + 1},${current.has(all[index]) ? "" : " // No longer written."}`
  );

  const content = code`
    ${namespaceLine(namespace)}

    ${comment(entity.schema.doc)}
    enum ${name} : int {
      UNSPECIFIED = 0,
      ${values}
    }
  `;
  return [
    { path: entity.filename, content },
    ...options.converters ? [enumConverter(context)] : [],
  ];
};
export default enumeration;
