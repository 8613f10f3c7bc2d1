import {
  code,
  type JavaCompanion,
  javaIdentifier,
  javaString,
  type RecordEntity,
  storePlan,
  toSnakeCase,
} from "@sofa/cli/template";

/** A class inside a store, with its plan: the getters and setters, the tables, and the SQL. */
export function planClass(store: JavaCompanion): { reference: string; text: string } {
  const { source, imports } = store;
  const records = new Set([source]);
  // The loop also reaches the records that it adds.
  for (const { dependencies } of records) {
    for (const each of dependencies) if (each.kind === "record") records.add(each);
  }
  // A member of this class would hide a class or a package of the same name.
  const taken = new Set(
    [...records].flatMap((record) => [record, ...record.dependencies])
      .flatMap(({ name, namespace }) => [name, namespace.split(".")[0]]),
  );
  function claim(wanted: string): string {
    while (taken.has(wanted)) wanted += "_";
    return (taken.add(wanted), wanted);
  }
  const [name, self] = [claim("Tables"), claim("PLAN")];
  const constants = new Map<RecordEntity, string>();
  for (const record of records) {
    constants.set(record, claim(javaIdentifier(toSnakeCase(record.name).toUpperCase())));
  }
  imports.reserve(name);

  const mappings = [...constants].map(([record, constant]) => {
    const mapping = store.mapping((inner) => `${name}.${constants.get(inner)}`, record);
    return `static final ${store.shared("Mapping")} ${constant} = ${mapping};`;
  });
  const { layout, sql } = storePlan(source);
  const statements = sql.flatMap(({ dialect, find, write }) => [
    find !== undefined && `${self}.find("${dialect}", ${textBlock(find)});`,
    ...write.map(({ given, sql }) =>
      `${self}.write("${dialect}", ${given === undefined ? "null" : `"${given}"`}, ${
        textBlock(sql)
      });`
    ),
  ]);
  const plan = store.shared("TablePlan");

  const text = code`
    private static final class ${name} {
      ${mappings.join("\n\n")}

      static final ${plan} ${self} = new ${plan}(${constants.get(source)!}, ${textBlock(layout)});

      static {
        ${statements}
      }
    }
  `;
  return { reference: `${name}.${self}`, text };
}

/** A text block, or an ordinary literal for a text that one would change or cannot hold. */
function textBlock(text: string): string {
  if (text.length > 65_000 || /[^\n -~]| $/m.test(text)) return javaString(text);
  const escaped = text.replaceAll("\\", "\\\\").replace(/"(?=""|"?$)/g, '\\"');
  return `"""\n${escaped.replace(/^(?=.)/gm, "    ")}"""`;
}
