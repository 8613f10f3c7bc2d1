import {
  code,
  javaClass,
  JavaCompanion,
  javaMapperSupport,
  javaType,
  primary,
  type Template,
} from "@sofa/cli/template";
import type { JdbcOptions } from "./options.ts";
import { planClass } from "./plan.ts";
import { RUNTIME } from "./runtime.generated.ts";

/** A root's store. One record, which need not be a root, brings the classes that all share. */
const record: Template<"record", JdbcOptions> = (context) => {
  const store = JavaCompanion.of(context)!;
  if (!context.entity.isRoot) {
    // Asking for a mapping is what adds the class Mapping to the shared ones.
    store.mapping(() => "");
    return store.files("", sharedClasses).slice(1);
  }
  const { name } = context;
  const { source, imports } = store;
  const plan = planClass(store);
  const type = javaType(source, imports);
  const keyMethods = primary(source).length > 0 && byKey(store);

  const body = code`
    /** Keeps whole {@link ${type}} messages in their tables, in PostgreSQL or SQLite. */
    public final class ${name} extends ${store.shared("MessageStore")}<${type}> {
      /** Uses the connection, and its transaction if it has one. Never closes it. */
      public ${name}(${imports.use("java.sql.Connection")} connection) {
        super(connection, ${type}.class, ${plan.reference});
      }

      ${keyMethods}
      ${keyMethods && ""}
      ${plan.text}
    }
  `;
  return store.files(body, sharedClasses);
};
export default record;

/** `find` and `delete`, which take the primary fields. */
function byKey({ source, imports }: JavaCompanion): string {
  const message = javaClass(source, imports);
  const key = primary(source).map((field) => message.properties[source.fields.indexOf(field)]);
  const parameters = key.map(({ field, variable }) => `${message.type(field.type)} ${variable}`)
    .join(", ");
  const values = key.map(({ variable }) => variable).join(", ");
  const found = `${imports.use("java.util.Optional")}<${javaType(source, imports)}>`;
  const failure = imports.use("java.sql.SQLException");
  return code`
    /** Returns the message with this key, as one writer left it. */
    public ${found} find(${parameters}) throws ${failure} {
      return findByKey(${values});
    }

    /** Deletes the message with this key and all that it owns. Returns whether there was one. */
    public boolean delete(${parameters}) throws ${failure} {
      return deleteByKey(${values});
    }
  `;
}

function sharedClasses(): Record<string, string> {
  const own = Object.entries(RUNTIME).map(([file, text]) => [file.replace(".java", ""), text]);
  return { ...Object.fromEntries(own), MapperSupport: javaMapperSupport() };
}
