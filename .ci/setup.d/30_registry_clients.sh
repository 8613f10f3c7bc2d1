# JavaScript's registry clients, and what a Node project compiles them with. They are kept out of
# deno.json, since one brings three clouds' SDKs.
npm install --silent --no-save --no-audit --no-fund --ignore-scripts --prefix .cache/registry_clients \
  @confluentinc/schemaregistry@1.10.1 @kafkajs/confluent-schema-registry@3.9.0 \
  @types/node@22 avsc@5.7.9 typescript@5.9.3 zod@4
