schemas:
  - schemas/
generators:
  - path: typescript
    options: { strict: true }
