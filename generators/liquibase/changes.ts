import { code, type MigrationStep, type StepAction, type StepColumn } from "@sofa/cli/template";

/** A step in Liquibase's own words where it has them, and else as SQL. */
export function changes({ sql, action }: MigrationStep): string {
  // Liquibase splits names at commas and dots, and fills in `${…}`. The SQL is safe from both.
  if (!action || !namesIn(action).every((name) => /^\w+$/.test(name))) {
    return `<sql splitStatements="false" stripComments="false">${text(sql)}</sql>`;
  }

  const { table } = action;
  switch (action.kind) {
    case "createTable":
      return code`
        <createTable tableName="${table}">
          ${action.columns.map(column)}
        </createTable>
        <addPrimaryKey tableName="${table}" columnNames="${action.key.columns.join(", ")}"
            constraintName="${action.key.name}"/>
        ${action.constraints.map(changes)}
      `;
    case "dropTable":
      return `<dropTable tableName="${table}"/>`;
    case "renameTable":
      return `<renameTable oldTableName="${table}" newTableName="${action.to}"/>`;
    case "addColumn":
      return code`
        <addColumn tableName="${table}">
          ${column(action.column)}
        </addColumn>
      `;
    case "dropColumn":
      return `<dropColumn tableName="${table}" columnName="${action.column}"/>`;
    case "renameColumn":
      return code`
        <renameColumn tableName="${table}"
            oldColumnName="${action.column}" newColumnName="${action.to}"/>
      `;
    case "createIndex":
      return code`
        <createIndex tableName="${table}" indexName="${action.name}">
          ${action.columns.map((name) => `<column name="${name}"/>`)}
        </createIndex>
      `;
    case "addForeignKey": {
      const deferred = action.deferred ? ' deferrable="true" initiallyDeferred="true"' : "";
      return code`
        <addForeignKeyConstraint constraintName="${action.name}"
            baseTableName="${table}" baseColumnNames="${action.columns.join(", ")}"
            referencedTableName="${action.owner}" referencedColumnNames="${
        action.references.join(", ")
      }"
            onDelete="CASCADE"${deferred}/>
      `;
    }
  }
}

function column({ name, type, nullable, default: literal }: StepColumn): string {
  // `defaultValue` would take a text such as "NULL" or "now()" for SQL.
  const value = literal === undefined
    ? ""
    : ` defaultValueComputed="${text(literal).replaceAll('"', "&quot;")}"`;
  const start = `<column name="${name}" type="${type.toUpperCase()}"${value}`;
  return nullable ? `${start}/>` : `${start}><constraints nullable="false"/></column>`;
}

/** The tables and columns that an action names. */
function namesIn(action: StepAction): readonly string[] {
  switch (action.kind) {
    case "createTable":
      return [action.table, ...action.columns.map(({ name }) => name)];
    case "dropTable":
      return [action.table];
    case "renameTable":
      return [action.table, action.to];
    case "addColumn":
      return [action.table, action.column.name];
    case "dropColumn":
      return [action.table, action.column];
    case "renameColumn":
      return [action.table, action.column, action.to];
    case "createIndex":
      return [action.table, ...action.columns];
    case "addForeignKey":
      return [action.table, action.owner, ...action.columns, ...action.references];
  }
}

function text(sql: string): string {
  return sql.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
