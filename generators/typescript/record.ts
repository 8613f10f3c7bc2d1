import type { Template } from "@sofa/cli";
import { classModule } from "./class.ts";
import { messageModule } from "./interface.ts";
import { Module } from "./module.ts";
import type { TypeScriptOptions } from "./options.ts";

/** A class or an interface. */
const record: Template<"record", TypeScriptOptions> = (context) => {
  const module = new Module(context);
  return context.options.style === "classes" ? classModule(module) : messageModule(module);
};
export default record;
