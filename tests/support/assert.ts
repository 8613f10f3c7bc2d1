// Strict assertions. On Deno 2.9, the named exports of node:assert/strict are the loose ones,
// for which 1 equals "1" and null equals undefined.

export {
  deepStrictEqual as deepEqual,
  doesNotMatch,
  fail,
  match,
  notDeepStrictEqual as notDeepEqual,
  notStrictEqual as notEqual,
  ok,
  rejects,
  strictEqual as equal,
  throws,
} from "node:assert";
