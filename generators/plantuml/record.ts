import { diagram, type Template } from "@sofa/cli/template";
import type { PlantumlOptions } from "./options.ts";
import { notation } from "./notation.ts";

/** A record, and what it refers to. */
const record: Template<"record", PlantumlOptions> = ({ entity, options }) =>
  options.shape === "entities" ? [] : notation(diagram([entity]));
export default record;
