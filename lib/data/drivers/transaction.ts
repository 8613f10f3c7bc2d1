import { DatabaseError } from "./database_error.ts";

/** Runs `work` between the statement `begin` and a commit, and rolls back if either fails. */
export async function transact<T>(
  execute: (sql: string) => Promise<void>,
  begin: string,
  work: () => Promise<T>,
): Promise<T> {
  await execute(begin);
  try {
    const result = await work();
    await execute("COMMIT").catch((error) => {
      if (!(error instanceof DatabaseError) || error.failure !== "lost") throw error;
      throw new DatabaseError(error.message, {
        failure: "lost",
        hint: "It was lost during the commit, so the database has either all changes or none.",
      });
    });
    return result;
  } catch (error) {
    // It fails only where the transaction has ended already, and the first error is the cause.
    await execute("ROLLBACK").catch(() => {});
    throw error;
  }
}
