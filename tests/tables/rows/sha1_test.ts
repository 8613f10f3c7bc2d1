import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { sha1 } from "../../../lib/tables/rows/sha1.ts";
import { equal } from "../../support/assert.ts";

Deno.test("the hash of a text of any length is that of node:crypto", () => {
  const prefix = Buffer.from("0123456789abcdef");
  for (const unit of ["a", "é", "\u0100", "語", "😀", "a\u0161"]) {
    for (let count = 400; count >= 0; count--) {
      const text = unit.repeat(count);
      const words = Array.from(
        sha1(prefix, text),
        (word) => (word >>> 0).toString(16).padStart(8, "0"),
      );
      equal(words.join(""), createHash("sha1").update(prefix).update(text).digest("hex"));
    }
  }
});
