import { code, type JavaImports, type JavaRecordClass, type JavaUnion } from "@sofa/cli/template";
import { paragraphs } from "../classes/layout.ts";
import { holdsBytes, objectMethods } from "./object_methods.ts";

/** A union of several types: a sealed interface, with a Java record for each branch. */
export function sealedInterface(
  union: JavaUnion,
  owner: JavaRecordClass,
  imports: JavaImports,
): string {
  const branches = union.branches.map((branch) => {
    const type = owner.type(branch.type);
    const head = `record ${branch.name}(${type} value) implements ${union.name}`;
    if (!holdsBytes(branch.type)) return `${head} {}`;

    // What Java derives for a record would compare byte arrays by identity.
    const value = { field: { name: "value", type: branch.type }, variable: "value", type };
    return code`
      ${head} {
        ${objectMethods(branch.name, [value], imports)}
      }
    `;
  });

  return code`
    /** Exactly one of the records in it. */
    public sealed interface ${union.name} {
      ${paragraphs(...branches)}
    }
  `;
}
