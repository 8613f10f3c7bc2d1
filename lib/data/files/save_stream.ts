import { rmSync } from "node:fs";
import { type FileHandle, mkdir, open, realpath, rename, stat } from "node:fs/promises";
import { basename, dirname, join, resolve } from "node:path";
import { codeOf, fail, messageOf } from "../../diagnostics/sofa_error.ts";
import { displayPath } from "../../schema/read_source.ts";

const CAUSES: Readonly<Record<string, string>> = {
  EACCES: "permission denied",
  EISDIR: "it is a folder",
  ENOSPC: "the disk is full",
};

const drafts = new Set<string>();

/** Removes the files that are being written, for a process that is about to end. */
export function discardDrafts(): void {
  for (const draft of drafts) rmSync(draft, { force: true });
}

/** Fails with the cause for which the system would not write somewhere. */
export function refuseUnwritable(name: string, error: unknown): never {
  fail(`Cannot write ${name}: ${CAUSES[codeOf(error)] ?? messageOf(error)}`);
}

/**
 * Writes a file under another name, and renames it once it is whole and on the disk. So a failure
 * or a kill leaves the path as it was, and the chunks may come from the file that they replace.
 */
export async function saveStream(given: string, chunks: AsyncIterable<Uint8Array>): Promise<void> {
  const refuse = (error: unknown) => refuseUnwritable(displayPath(resolve(given)), error);
  const writeTo = async (file: FileHandle) => {
    for await (const chunk of chunks) {
      for (let start = 0; start < chunk.length;) {
        start += (await file.write(chunk, start, chunk.length - start).catch(refuse)).bytesWritten;
      }
    }
  };

  const old = await stat(given).catch(() => undefined);
  if (old && (!old.isFile() || /^\/dev\/(?:std|fd\/)/.test(given))) {
    // A device or a pipe must not be replaced.
    const device = await open(given, "a").catch(refuse);
    return await writeTo(device).finally(() => device.close());
  }
  // A link stays, and its file is replaced.
  const path = old ? await realpath(given).catch(refuse) : resolve(given);
  const name = `${basename(path).slice(0, 60)}.${crypto.randomUUID().slice(0, 8)}.partial`;
  const draft = join(dirname(path), name);
  await mkdir(dirname(path), { recursive: true }).catch(refuse);
  drafts.add(draft);
  let file: FileHandle | undefined;
  try {
    file = await open(draft, "wx", old && old.mode & 0o777).catch(refuse);
    await writeTo(file);
    await file.sync().catch(refuse);
    await file.close().catch(refuse);
    await rename(draft, path).catch(refuse);
  } catch (error) {
    await file?.close();
    if (file) rmSync(draft, { force: true });
    throw error;
  } finally {
    drafts.delete(draft);
  }
}
