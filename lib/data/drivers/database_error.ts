import { SofaError } from "../../diagnostics/sofa_error.ts";

/** Why a database failed: it is not there, it went away, another writer has it, or it said no. */
export type Failure = "missing" | "lost" | "busy" | "refused";

/** What a database or its driver reported, in words that hold no password. */
export class DatabaseError extends SofaError {
  readonly failure: Failure;
  readonly hint?: string;
  /** The place in the statement that the database points at, as an index of its text. */
  readonly offset?: number;

  constructor(
    message: string,
    details: { failure?: Failure; hint?: string; offset?: number } = {},
  ) {
    super(message, { hint: details.hint });
    this.failure = details.failure ?? "refused";
    this.hint = details.hint;
    this.offset = details.offset;
  }
}
