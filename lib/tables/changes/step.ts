/** A column that a step makes. */
export interface StepColumn {
  /** Its name. */
  readonly name: string;
  /** Its type in SQL. */
  readonly type: string;
  /** Whether it can be NULL. */
  readonly nullable: boolean;
  /** Its default, as a literal in SQL. */
  readonly default?: string;
}

/** What a step does, for tools that have their own words for it. Any other step is plain SQL. */
export type StepAction =
  | {
    readonly kind: "createTable";
    readonly table: string;
    readonly columns: readonly StepColumn[];
    readonly key: { readonly name: string; readonly columns: readonly string[] };
    /** Steps that add the other constraints that this step's `sql` declares. */
    readonly constraints: readonly MigrationStep[];
  }
  | { readonly kind: "dropTable"; readonly table: string }
  | { readonly kind: "renameTable"; readonly table: string; readonly to: string }
  | { readonly kind: "addColumn"; readonly table: string; readonly column: StepColumn }
  | { readonly kind: "dropColumn"; readonly table: string; readonly column: string }
  | {
    readonly kind: "renameColumn";
    readonly table: string;
    readonly column: string;
    readonly to: string;
  }
  | {
    readonly kind: "createIndex";
    readonly table: string;
    readonly name: string;
    readonly columns: readonly string[];
  }
  | {
    readonly kind: "addForeignKey";
    readonly table: string;
    readonly name: string;
    readonly columns: readonly string[];
    readonly owner: string;
    readonly references: readonly string[];
    /** Whether it is checked only at the end of a transaction. */
    readonly deferred: boolean;
  };

/** One statement of a migration. */
export interface MigrationStep {
  /** The statement, with its semicolon. */
  readonly sql: string;
  /** What it does, if it is a common change. */
  readonly action?: StepAction;
}
