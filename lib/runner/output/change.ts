import type { Buffer } from "node:buffer";
import type { RenderedFile } from "../render/render_plans.ts";

/** A file as `generate` gives it: what was rendered, and what the run did with it. */
export interface GeneratedFile extends RenderedFile {
  /** What the run did with it. */
  readonly status: "created" | "updated" | "unchanged";
}

/** A rendered file, and what is in its place. */
export interface Change {
  readonly file: GeneratedFile;
  /** Its path in the manifest. */
  readonly key: string;
  /** Its absolute path. */
  readonly target: string;
  /** The content that it replaces. */
  readonly before?: Buffer;
  /** Whether SOFA did not write that content. */
  readonly isForeign: boolean;
}
