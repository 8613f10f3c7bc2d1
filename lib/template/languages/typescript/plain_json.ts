import type { FixedEntity } from "../../../model/types.ts";
import type { DefaultValue, PrimitiveType } from "../../../schema/types.ts";
import { scalarCall, scalarForm } from "../../../values/plain_json/form_of.ts";
import { RUNTIME } from "../../../values/plain_json/runtime.generated.ts";
import { converted } from "../../../values/plain_json/runtime/records.ts";
import { joinModules } from "./binary_codec.ts";
import type { TsMapping } from "./type.ts";

/** What generated TypeScript needs for plain JSON. */
export interface TsPlainJson {
  /**
   * The code that converts it, to follow `tsBinaryCodec()` in one module. It exports `json`,
   * `jsonOf`, `jsonRule`, `toJson`, `fromJson`, and their types.
   */
  runtime(): string;
  /** The call of a member of `json` that gives a type's form, such as `long("bigint")`. */
  form(type: PrimitiveType | FixedEntity, mapping?: TsMapping): string;
  /** The JSON of a default, which is an underlying value. */
  value(type: PrimitiveType | FixedEntity, value: DefaultValue): string | number | boolean | null;
}

const FILES = ["scalars", "time", "forms", "records"] as const;
const PUBLIC = "JsonClass JsonForm JsonNumber JsonRecord fromJson json jsonOf jsonRule toJson"
  .split(" ");

/**
 * Plain JSON for generated TypeScript, with the code that SOFA's commands use.
 *
 * ```ts
 * import { tsPlainJson } from "@sofa/cli/template";
 * import { strictEqual } from "node:assert";
 *
 * strictEqual(tsPlainJson.value({ kind: "int", logicalType: "date", props: {} }, 1), "1970-01-02");
 * ```
 */
export const tsPlainJson: TsPlainJson = {
  runtime: () => joinModules(FILES.map((name) => RUNTIME[`${name}.ts`]), PUBLIC),
  form(type, mapping = {}) {
    const [name, ...rest] = scalarCall(type, mapping);
    return `${name}(${rest.map((each) => JSON.stringify(each)).join(", ")})`;
  },
  value(type, value) {
    const held = type.kind === "float" ? Math.fround(value as number) : value;
    return converted(scalarForm(type, { logicalTypes: false }).print, held) as string | number;
  },
};
