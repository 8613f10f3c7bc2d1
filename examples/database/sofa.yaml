schemas:
  - schemas/
generators:
  - path: sql # PostgreSQL, in db/sql
  - path: sql
    id: sqlite
    options: { dialect: sqlite }
  - path: liquibase
  - path: java
  - path: java # entities, and a mapper from and to the classes above
    id: entities
    options: { shape: entities, jpa: true }
  - path: docs
