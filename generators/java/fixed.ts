import { code, type FixedEntity, javadoc, JavaImports, type Template } from "@sofa/cli/template";
import { annotations } from "./avro/annotations.ts";
import { externalMethods, schemaMembers } from "./avro/schema.ts";
import { classFiles } from "./classes/class_files.ts";
import { paragraphs } from "./classes/layout.ts";
import type { JavaOptions } from "./options.ts";

/** A class that holds exactly as many bytes as the schema says. */
const fixed: Template<"fixed", JavaOptions> = (context) =>
  classFiles(context, (entity) => {
    const { name } = entity;
    const { avro } = context.options;
    const imports = new JavaImports(context);
    const base = avro ? ` extends ${imports.use("org.apache.avro.specific.SpecificFixed")}` : "";
    const size = code`
      /** The number of bytes in each value. */
      public static final int SIZE = ${entity.size};
    `;
    const state = avro ? specificState(entity, imports) : immutableState(name, imports);
    const duration = entity.logicalType === "duration" &&
      durationMethods(name, avro ? "bytes()" : "bytes", imports);
    const toString = code`
      @${imports.use("java.lang.Override")}
      public ${imports.use("java.lang.String")} toString() {
        return ${imports.use("java.util.HexFormat")}.of().formatHex(${avro ? "bytes()" : "bytes"});
      }
    `;

    return imports.file(code`
      ${javadoc(entity.schema.doc)}
      ${avro ? annotations(entity.schema.props, entity.schema.fullname, context.warn) : []}
      public final class ${name}${base} {
        ${paragraphs(size, state, duration, toString)}
      }
    `);
  });
export default fixed;

function immutableState(name: string, imports: JavaImports): string {
  const arrays = imports.use("java.util.Arrays");
  const override = imports.use("java.lang.Override");
  return code`
    private final byte[] bytes;

    /** Makes a value from a copy of exactly {@link #SIZE} bytes. */
    public ${name}(byte[] bytes) {
      ${checkSize(name, imports)}
      this.bytes = bytes.clone();
    }

    /** Returns a copy of the bytes. */
    public byte[] bytes() {
      return bytes.clone();
    }

    @${override}
    public boolean equals(${imports.use("java.lang.Object")} object) {
      return object instanceof ${name} other && ${arrays}.equals(bytes, other.bytes);
    }

    @${override}
    public int hashCode() {
      return ${arrays}.hashCode(bytes);
    }
  `;
}

/** Avro's readers make an empty value and fill its array, so this one cannot be immutable. */
function specificState(entity: FixedEntity, imports: JavaImports): string {
  const { name } = entity;
  const { constant, getters } = schemaMembers(entity, imports);
  return code`
    ${constant}
    private static final long serialVersionUID = 1L;

    /** Makes a value of zeros. */
    public ${name}() {}

    /** Makes a value from a copy of exactly {@link #SIZE} bytes. */
    public ${name}(byte[] bytes) {
      super(bytes);
    }

    @${imports.use("java.lang.Override")}
    public void bytes(byte[] bytes) {
      ${checkSize(name, imports)}
      super.bytes(bytes.clone());
    }

    ${getters}

    ${externalMethods(imports)}
  `;
}

function checkSize(name: string, imports: JavaImports): string {
  const illegal = imports.use("java.lang.IllegalArgumentException");
  return code`
    if (bytes.length != SIZE) {
      throw new ${illegal}("${name} takes " + SIZE + " bytes, not " + bytes.length);
    }
  `;
}

/** Avro's duration is three unsigned little-endian numbers of 32 bits. */
function durationMethods(name: string, bytes: string, imports: JavaImports): string {
  const buffer = imports.use("java.nio.ByteBuffer");
  const order = `${imports.use("java.nio.ByteOrder")}.LITTLE_ENDIAN`;
  const readers = ["months", "days", "millis"].map((part, index) =>
    code`
      public long ${part}() {
        return ${buffer}.wrap(${bytes}).order(${order}).getInt(${4 * index}) & 0xFFFFFFFFL;
      }
    `
  );
  return code`
    /** Makes a duration. Each part is from 0 to 4,294,967,295. */
    public static ${name} of(long months, long days, long millis) {
      if ((months | days | millis) >>> 32 != 0) {
        throw new ${imports.use("java.lang.IllegalArgumentException")}("A part is out of range");
      }
      ${buffer} parts = ${buffer}.allocate(SIZE).order(${order});
      return new ${name}(parts.putInt((int) months).putInt((int) days).putInt((int) millis).array());
    }

    ${paragraphs(...readers)}
  `;
}
