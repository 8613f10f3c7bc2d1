/** The largest block of a container file once it is inflated, and so the largest record. */
export const MAX_BLOCK_BYTES = 64 * 1024 * 1024;

/** The end of a message about what is larger. */
export const BEYOND_LIMIT = `beyond the limit of ${MAX_BLOCK_BYTES / 2 ** 20} MB`;
