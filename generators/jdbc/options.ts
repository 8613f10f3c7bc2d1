import { z } from "@sofa/cli/template";

/** The options of the `jdbc` generator. */
export interface JdbcOptions {
  /** The id of the `java` generator whose messages are stored, if there are several. */
  readonly from?: string;
}

/** Checks the options. */
export const options: z.ZodType<JdbcOptions> = z.strictObject({ from: z.string().optional() });
