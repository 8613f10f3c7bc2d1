import {
  code,
  type Entity,
  type JavaImports,
  javaString,
  javaType,
  schemaJson,
} from "@sofa/cli/template";
import { hasClass } from "../classes/class_files.ts";
import { hasOldNamespace } from "./names.ts";

/** The members by which Avro gets the schema of a record, an enum or a fixed type. */
export interface SchemaMembers {
  /** The constant `SCHEMA$`. */
  readonly constant: string;
  /** The methods that return it. */
  readonly getters: string;
  /** The nested class that the constant is made from, if it refers to other classes. */
  readonly part: string | false;
}

/**
 * A class holds only its own part of its schema, and names the classes that hold the rest. With
 * the whole text in each class, the output would grow with the square of a chain of references.
 */
export function schemaMembers(entity: Entity, imports: JavaImports, support = ""): SchemaMembers {
  const schema = imports.use("org.apache.avro.Schema");
  const used = entity.kind !== "record"
    ? []
    : entity.dependencies.filter((other) => other !== entity && hasClass(other));
  const json = javaString(schemaJson(entity, { omit: used }));
  const isOld = [entity, ...entity.kind === "record" ? entity.dependencies : []].some(
    hasOldNamespace,
  );
  const names = isOld && used.length === 0
    ? `${imports.use("org.apache.avro.NameValidator")}.NO_VALIDATION`
    : "";
  const value = used.length > 0
    ? `${support}.schemaOf(${entity.name}.class)`
    : `new ${schema}.Parser(${names}).setValidateDefaults(false).parse(\n    ${json})`;

  const getters = code`
    public static ${schema} getClassSchema() {
      return SCHEMA$;
    }

    @${imports.use("java.lang.Override")}
    public ${schema} getSchema() {
      return SCHEMA$;
    }
  `;
  const classes = used.map((other) => `${javaType(other, imports)}.class`).join(", ");
  const part = used.length > 0 && code`
    /** This record's part of a schema. Reading it initializes no record, so cycles are safe. */
    public static final class Part$ {
      public static final ${imports.use("java.lang.String")} JSON =
          ${json};
      public static final ${imports.use("java.util.List")}<${
    imports.use("java.lang.Class")
  }<?>> USES =
          ${imports.use("java.util.List")}.of(${classes});

      private Part$() {}
    }
  `;
  return { constant: `public static final ${schema} SCHEMA$ = ${value};`, getters, part };
}

/** Java's serialization, for the base classes of Avro that leave it open. */
export function externalMethods(imports: JavaImports): string {
  const [override, failure, output, input, writer, reader, data] = [
    "java.lang.Override",
    "java.io.IOException",
    "java.io.ObjectOutput",
    "java.io.ObjectInput",
    "org.apache.avro.specific.SpecificDatumWriter",
    "org.apache.avro.specific.SpecificDatumReader",
    "org.apache.avro.specific.SpecificData",
  ].map((name) => imports.use(name));
  return code`
    @${override}
    public void writeExternal(${output} out) throws ${failure} {
      new ${writer}<>(SCHEMA$, new ${data}()).write(this, ${data}.getEncoder(out));
    }

    @${override}
    public void readExternal(${input} in) throws ${failure} {
      new ${reader}<>(SCHEMA$, SCHEMA$, new ${data}()).read(this, ${data}.getDecoder(in));
    }
  `;
}
