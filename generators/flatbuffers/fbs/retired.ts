import { code, type RecordEntity } from "@sofa/cli/template";
import { qualified } from "./files.ts";
import type { Slot } from "../slots/lock.ts";

/**
 * The line of a slot that is no longer written. `flatc --conform` wants a type of the same name
 * there, though that type may be gone, so a named one gets an empty stand-in.
 */
export function retired(
  slot: Slot,
  record: RecordEntity,
  successor: string | undefined,
): { line: string; standIn?: string } {
  const name = slot.declared.replace(/[[\]]/g, "");
  const isNamed = !/^[a-z]/.test(name);
  const namespace = qualified(record.namespace, `retired.${record.name.toLowerCase()}_${slot.id}`);
  const type = isNamed ? slot.declared.replace(name, `${namespace}.${name}`) : slot.declared;

  const isReadable = successor && !isNamed;
  const line = code`
    ${!!successor && `// Older buffers have ${successor} here.`}
    ${slot.name}: ${type}${slot.default ? ` = ${slot.default}` : ""} (id: ${slot.id}${
    isReadable ? "" : ", deprecated"
  });
  `;
  if (!isNamed) return { line };
  return { line, standIn: `namespace ${namespace};\n\n${standIn(slot, name)}` };
}

function standIn(slot: Slot, name: string): string {
  if (slot.type === "union") return `union ${name} {}`;
  if (!/^(array<)?enum /.test(slot.type)) return `table ${name} {}`;
  return `enum ${name} : int { UNSPECIFIED = 0${
    slot.default ? `, DEFAULT = ${slot.default}` : ""
  } }`;
}
