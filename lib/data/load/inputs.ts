// The files of a load. All their headers are read first, since they decide the tables.

import { Buffer } from "node:buffer";
import { fail } from "../../diagnostics/sofa_error.ts";
import type { DataSource } from "../files/byte_source.ts";
import { DataFile } from "../files/data_file.ts";
import type { Header } from "../files/read_container.ts";

/** A file whose header is read. */
export interface Input {
  readonly name: string;
  /** Files with one schema share it. Plain JSON has none. */
  readonly header?: Header;
  /** The caller closes the file. */
  open(): Promise<DataFile>;
}

/** The schema in a header, as it is written there. */
export function schemaTextOf({ metadata }: Header): string {
  return new TextDecoder().decode(metadata.get("avro.schema"));
}

/** Reads the headers of some files, and closes whatever is still open once `work` is done. */
export async function withInputs<T>(
  sources: readonly DataSource[],
  work: (inputs: readonly Input[]) => Promise<T>,
): Promise<T> {
  const held: DataFile[] = [];
  const headers = new Map<string, Header>();
  try {
    const inputs: Input[] = [];
    for (const source of sources) {
      const file = await DataFile.open(source);
      const text = file.header && schemaTextOf(file.header);
      if (text && !headers.has(text)) headers.set(text, file.header!);
      const [{ name }, header] = [file, text ? headers.get(text) : undefined];
      // A stream can be read only once. Files may be more than a process can have open.
      if (file.progress === undefined) {
        held.push(file);
        inputs.push({ name, header, open: () => Promise.resolve(file) });
      } else {
        await file.close();
        inputs.push({ name, header, open: () => reopen(source, header) });
      }
    }
    return await work(inputs);
  } finally {
    for (const file of held) await file.close();
  }
}

async function reopen(source: DataSource, header?: Header): Promise<DataFile> {
  const file = await DataFile.open(source);
  const [before, now] = [header, file.header]
    .map((each) => each?.metadata.get("avro.schema") ?? new Uint8Array(0));
  if (Buffer.compare(before, now) === 0) return file;
  await file.close();
  fail(`${file.name} changed while the load ran`, { hint: "Run it again." });
}
