import {
  type Entity,
  type EntityContext,
  type JavaFile,
  JavaImports,
  type TemplateFile,
  toPascalCase,
} from "@sofa/cli/template";

/** A class that the generated classes share, in place of a library. */
export interface Support {
  /** Its name, unless the package has a class of that name. */
  readonly name: string;
  /** The full name of every class that it uses, those of `java.lang` too. */
  readonly uses: readonly string[];
  /** Its declaration, which calls those classes by their simple names. */
  declaration(name: string): string;
}

const known = new WeakMap<readonly Entity[], Map<string, unknown>>();

/** The name of a support class in the package of the entity that is rendered. */
export function supportName(support: Support, context: EntityContext<Entity, unknown>): string {
  const { id, namespace, generators } = context;
  const sharing = generators.filter(({ entities }) => packagesIn(entities).has(namespace));
  const first = sharing.find(({ name }) => name === "java");
  let name = !first || first.id === id ? support.name : support.name + toPascalCase(id);
  while (sharing.some(({ entities }) => namesIn(entities, namespace).has(name))) name += "_";
  return name;
}

/** The file of a support class. In each package, the first entity that needs it brings it. */
export function supportFiles(
  support: Support,
  context: EntityContext<Entity, unknown>,
  needsIt: (entity: Entity) => boolean,
): TemplateFile[] {
  const { entity, entities, namespace } = context;
  const members = packagesIn(entities).get(namespace)!;
  if (remember(members, support.name, () => members.find(needsIt)) !== entity) return [];

  const name = supportName(support, context);
  return [{ path: `${name}.java`, content: supportSource(support, { ...context, name }) }];
}

/** The source of a support class in some package. */
export function supportSource(
  support: Support,
  file: JavaFile & { readonly name: string },
): string {
  // An import wins over a class of the same package, such as a record named String.
  const neighbours = new JavaImports(file);
  const imports = support.uses
    .filter((used) => !/^java\.lang\.\w+$/.test(used) || neighbours.use(used) === used)
    .map((used) => `import ${used};`);
  const body = `${imports.toSorted().join("\n")}\n\n${support.declaration(file.name)}`;
  return new JavaImports({ namespace: file.namespace }).file(body);
}

function packagesIn(entities: readonly Entity[]): ReadonlyMap<string, readonly Entity[]> {
  return remember(entities, "packages", () => Map.groupBy(entities, ({ namespace }) => namespace));
}

function namesIn(entities: readonly Entity[], namespace: string): ReadonlySet<string> {
  const members = packagesIn(entities).get(namespace)!;
  return remember(members, "names", () => new Set(members.map(({ name }) => name)));
}

/** Each entity asks about its whole package, so each answer is worked out once. */
function remember<T>(entities: readonly Entity[], question: string, answer: () => T): T {
  let answers = known.get(entities);
  if (!answers) known.set(entities, answers = new Map());
  if (!answers.has(question)) answers.set(question, answer());
  return answers.get(question) as T;
}

/** `{ "java.util": "List Map" }` gives `java.util.List` and `java.util.Map`. */
export function qualified(packages: Readonly<Record<string, string>>): string[] {
  return Object.entries(packages).flatMap(([namespace, names]) =>
    names.split(/\s+/).map((name) => `${namespace}.${name}`)
  );
}
