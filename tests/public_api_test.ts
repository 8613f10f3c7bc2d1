import { BUILT_INS } from "../lib/runner/load/builtins.ts";
import { deepEqual } from "./support/assert.ts";

/** Each of these is a promise to users: add to the list on purpose, and never take from it. */
const EXPORTS = {
  "@sofa/cli": `Imports JavaCompanion JavaImports PythonImports SofaError TsImports branchName
    capitalize code
    columnType compareDefinitions connectType createTables cycles defaultLiteral defineConfig defineGenerator
    dependenciesRecursiveAll dependenciesRecursiveUpToClosestDependent diagram dialects
    enums fbType findGenerator flattenFields flattenOwners flattenRecords
    fromRows generate javaClass javaIdentifier javaMapperSupport javaRuntimeFile javaString javaType javadoc
    liquibaseType liquidBaseType loadModel logicalValue matchFields matchTypes migrationState
    migrations noRecordLists nonNull plural primary promotes pythonDocstring pythonIdentifier
    pythonMembers pythonModules pythonString pythonType pythonWrapped recordLists render rowLayout
    rowModel rowOrigins
    schemaJson schemaParts singular sqlType storePlan tables takesNoBytes toCamelCase toPascalCase
    toRows toSnakeCase tsBinaryCodec tsPlainJson tsRowIds tsType typeLabel uncapitalize z`,
  "@sofa/cli/bindings":
    `GenericRecord IncompatibleSchemaError InvalidValueError SchemaNotAllowedError
    SofaError UndefinedSchemaError openCatalog parseSchema parseSchemas`,
  "@sofa/cli/data": `SofaError dump load readRecords writeRecords`,
  "@sofa/cli/sout": `SoutError SoutTemplate`,
};

Deno.test("the package exports what it promises, and no more", async () => {
  for (const [module, names] of Object.entries(EXPORTS)) {
    deepEqual(Object.keys(await import(module)), names.split(/\s+/));
  }
  const forScripts = ["defineConfig", "generate", "loadModel", "render"];
  deepEqual(
    Object.keys(await import("@sofa/cli/template")),
    EXPORTS["@sofa/cli"].split(/\s+/).filter((name) => !forScripts.includes(name)),
  );
  for (const load of BUILT_INS.values()) deepEqual(Object.keys(await load()), ["default"]);
});
