import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { rowId } from "../../../lib/tables/rows/runtime/row_ids.ts";
import { equal } from "../../support/assert.ts";

Deno.test("the id for a name of any length is the version 5 UUID by node:crypto", () => {
  const namespace = Buffer.from("3f1c9a527b0e4d869c3550fa0a7e1d64", "hex");
  for (const unit of ["a", "é", "\u0100", "語", "😀", "a\u0161"]) {
    for (let count = 400; count >= 0; count--) {
      const name = unit.repeat(count);
      const hash = createHash("sha1").update(namespace).update(name).digest();
      hash[6] = hash[6] & 0x0f | 0x50;
      hash[8] = hash[8] & 0x3f | 0x80;
      const uuid = hash.toString("hex", 0, 16).replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
      equal(rowId(name), uuid);
    }
  }
});
