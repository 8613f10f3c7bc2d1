import {
  type Entity,
  type EntityContext,
  type JavaFile,
  javaMapperSupport,
  javaRuntimeFile,
  type TemplateFile,
  toPascalCase,
} from "@sofa/cli/template";
import { RUNTIME } from "../runtime.generated.ts";

/** A class in runtime/, which the generated classes share in place of a library. */
export type Support = "AdaptedData" | "AvroSupport" | "JpaSupport" | "MapperSupport";

const known = new WeakMap<readonly Entity[], Map<string, unknown>>();

/** The name of a support class in the package of the entity that is rendered. */
export function supportName(support: Support, context: EntityContext<Entity, unknown>): string {
  const { id, namespace, generators } = context;
  const sharing = generators.filter(({ entities }) => packagesIn(entities).has(namespace));
  const first = sharing.find(({ name }) => name === "java");
  let name = !first || first.id === id ? support : support + toPascalCase(id);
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
  if (remember(members, support, () => members.find(needsIt)) !== entity) return [];

  const name = supportName(support, context);
  const content = supportSource(support, { ...context, name });
  return [{ path: `${name}.java`, content, from: null }];
}

/** The source of a support class in some package. */
export function supportSource(
  support: Support,
  file: JavaFile & { readonly name: string },
): string {
  const source = support === "MapperSupport" ? javaMapperSupport() : RUNTIME[`${support}.java`];
  return javaRuntimeFile(source, file, { [support]: file.name });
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
