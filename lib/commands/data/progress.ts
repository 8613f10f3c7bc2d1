import type { DataFile } from "../../data/files/data_file.ts";
import { showStatus } from "../terminal.ts";

/** On a terminal, shows how many records of a file are done. Call it as often as you like. */
export function showRecords(file: Pick<DataFile, "name" | "progress">, records: number): void {
  showStatus(() => {
    const share = file.progress === undefined ? "" : `, ${Math.floor(100 * file.progress)}%`;
    return `${file.name}: ${records.toLocaleString("en-US")} records${share}`;
  });
}
