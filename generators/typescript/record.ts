import type { Template } from "@sofa/cli/template";
import { classModule } from "./class.ts";
import { messageModule } from "./interface.ts";
import { Module } from "./module.ts";
import type { TypeScriptOptions } from "./options.ts";
import { rowModule, tableOf } from "./rows.ts";
import { storeFile } from "./store/mod.ts";

/** A class, an interface, or the row of a table. */
const record: Template<"record", TypeScriptOptions> = (context) => {
  const { entity, model, options } = context;
  const module = new Module(context);
  if (options.shape === "entities") {
    const table = tableOf(entity, model);
    return table ? rowModule(module, table) : [];
  }
  if (options.store && entity.isRoot) {
    return [{ path: entity.filename, content: classModule(module) }, storeFile(context)];
  }
  return options.style === "classes" ? classModule(module) : messageModule(module);
};
export default record;
