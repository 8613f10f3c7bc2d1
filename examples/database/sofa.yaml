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
    options: { shape: entities }
  - path: java # the same with JPA's annotations, which need its jar
    id: jpa
    options: { shape: entities, jpa: true }
    templates: { namespace: "{{schema.namespace}}.jpa" }
  - path: docs
  - path: plantuml
