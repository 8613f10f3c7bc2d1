import {
  code,
  javaClass,
  javaType,
  type RecordEntity,
  type TemplateFile,
} from "@sofa/cli/template";
import type { Context } from "../shape.ts";
import { fieldsOf } from "../slots/table.ts";
import { ConverterFile, hostOf, sharedFiles } from "./classes.ts";
import { readField, readHelpers } from "./read.ts";
import { writeField, writeHelpers } from "./write.ts";

/** A record's converter. That of one record comes with the classes that all of them share. */
export function recordConverter(context: Context<RecordEntity>): TemplateFile[] {
  const file = new ConverterFile(context);
  const { source, imports } = file;
  const type = javaType(source, imports);
  const [reader, writer] = [file.shared("FlatReader"), file.shared("FlatWriter")];
  const illegal = imports.use("java.lang.IllegalArgumentException");
  const owner = javaClass(source, imports);
  const fields = fieldsOf(source, context.state)
    .map((stored, index) => ({ ...stored, file, owner, property: owner.properties[index] }));
  const ids = fields.reduce((count, { slot }) => Math.max(count, slot.id + 1), 0);

  const methods = code`
    /**
     * Returns the value as a FlatBuffer.
     *
     * @throws ${illegal} if a required field is null, or a value does not fit its type
     */
    public static byte[] toBytes(${type} value) {
      return ${writer}.write(out -> write(out, value));
    }

    /**
     * Reads a FlatBuffer of this or any earlier version of the schema.
     *
     * @throws ${illegal} if the buffer is damaged, or holds what the class cannot
     */
    public static ${type} fromBytes(byte[] bytes) {
      return ${reader}.read(bytes, ${file.name}::read);
    }

    /** Writes the value as a table inside another, and returns its offset. */
    public static int write(${writer} out, ${type} value) {
      ${writer}.Fields table = out.table(${ids});
      ${fields.flatMap(writeField)}
      return table.end();
    }

    /** Reads a table inside another. */
    public static ${type} read(${reader} table) {
      ${type} value = new ${type}();
      ${fields.flatMap(readField)}
      return value;
    }
  `;
  const helpers = fields.flatMap((field) => [...writeHelpers(field), ...readHelpers(field)]);

  const converter = file.file(code`
    /** Converts {@link ${type}} to and from a FlatBuffer. */
    public final class ${file.name} {
      private ${file.name}() {}

      ${[methods, ...helpers].join("\n\n")}
    }
  `);
  return hostOf(context.entities) === context.entity
    ? [converter, ...sharedFiles(context)]
    : [converter];
}
