import { code, javaClass, javadoc, JavaImports, type Template } from "@sofa/cli";
import { paragraphs } from "./layout.ts";

/** An immutable class that holds exactly as many bytes as the schema says. */
const fixed: Template<"fixed", unknown> = (context) => {
  const { entity, name } = context;
  const imports = new JavaImports(context);
  // A decimal or a UUID is the JDK's class, and needs no file.
  if (!javaClass(entity, imports)) return [];

  const arrays = imports.use("java.util.Arrays");
  const override = imports.use("java.lang.Override");
  const illegal = imports.use("java.lang.IllegalArgumentException");

  const state = code`
    /** The number of bytes in each value. */
    public static final int SIZE = ${entity.size};

    private final byte[] bytes;

    /** Makes a value from a copy of exactly {@link #SIZE} bytes. */
    public ${name}(byte[] bytes) {
      if (bytes.length != SIZE) {
        throw new ${illegal}("${name} takes " + SIZE + " bytes, not " + bytes.length);
      }
      this.bytes = bytes.clone();
    }

    /** Returns a copy of the bytes. */
    public byte[] bytes() {
      return bytes.clone();
    }
  `;
  const objectMethods = code`
    @${override}
    public boolean equals(${imports.use("java.lang.Object")} object) {
      return object instanceof ${name} other && ${arrays}.equals(bytes, other.bytes);
    }

    @${override}
    public int hashCode() {
      return ${arrays}.hashCode(bytes);
    }

    @${override}
    public ${imports.use("java.lang.String")} toString() {
      return ${imports.use("java.util.HexFormat")}.of().formatHex(bytes);
    }
  `;
  const duration = entity.logicalType === "duration" && durationMethods(name, imports);

  return imports.file(code`
    ${javadoc(entity.schema.doc)}
    public final class ${name} {
      ${paragraphs(state, duration, objectMethods)}
    }
  `);
};
export default fixed;

/** Avro's duration is three unsigned little-endian numbers of 32 bits. */
function durationMethods(name: string, imports: JavaImports): string {
  const buffer = imports.use("java.nio.ByteBuffer");
  const order = `${imports.use("java.nio.ByteOrder")}.LITTLE_ENDIAN`;
  const readers = ["months", "days", "millis"].map((part, index) =>
    code`
      public long ${part}() {
        return ${buffer}.wrap(bytes).order(${order}).getInt(${4 * index}) & 0xFFFFFFFFL;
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
