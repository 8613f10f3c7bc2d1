schemas:
  - schemas/
generators:
  - path: typescript
