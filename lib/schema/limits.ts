/** The largest schema file, in bytes. */
export const MAX_FILE_BYTES = 32 * 1024 * 1024;

/** The most levels of nesting in one file. */
export const MAX_NESTING = 256;

/** The most levels in one value. */
export const MAX_VALUE_DEPTH = 1000;
