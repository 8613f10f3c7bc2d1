/** A database that SOFA writes SQL for. */
export type Dialect = "postgresql" | "sqlite";
