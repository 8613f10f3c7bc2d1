// Stores members, evolves their schema, and scans old and new values together. In this folder:
//
//   deno run -A ../../cli.ts sofa.yaml
//   deno run -A --unstable-kv main.ts      or: bun main.ts

import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { GenericRecord, openCatalog, parseSchema } from "@sofa/cli/bindings";
import { classes, Member, Payment } from "./generated/typescript/mod.ts";
import { openStore } from "./store.ts";

const folder = mkdtempSync(join(tmpdir(), "club-"));
const store = await openStore(folder);
const catalog = await openCatalog(store.catalog);
console.log(`The values are in ${store.catalog.startsWith("kv:") ? "Deno KV" : "a Map"}`);

// The first release has no generated code. It writes generic records.
const firstFile = new URL("first_release/member.avsc", import.meta.url);
const first = parseSchema(readFileSync(firstFile, "utf8"));
await catalog.addSchema(first);
const ada = new GenericRecord(first).put("name", "Ada").put("visits", 12);
await store.set("1", catalog.getGenericBinding(first).toValue(ada));

// The second renames a field, widens one and adds one. The stored values stay as they are.
const { version, warnings } = await catalog.addSchema(parseSchema(Member.schema), { evolve: true });
console.log(`Member is at version ${version}, with ${warnings.length} warnings for old readers`);
await catalog.addSchema(parseSchema(Payment.schema));

const binding = catalog.getSpecificMultiBinding(classes);
await store.set("2", binding.toValue(new Member({ fullName: "Alan", visits: 3n, level: "GOLD" })));
await store.set("2/payment", binding.toValue(new Payment({ day: "2026-01-31", amount: "12.50" })));

for (const [key, value] of await store.scan()) {
  const object = binding.toObject(value);
  if (object instanceof Member) {
    console.log(`${key}: ${object.fullName}, ${object.level}, ${object.visits} visits`);
  } else {
    console.log(`${key}: paid ${object.amount} on ${object.day}`);
  }
}

catalog.close();
store.close();
rmSync(folder, { recursive: true });
