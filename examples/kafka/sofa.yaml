# Maven runs this in generate-sources: see pom.xml. Commit sofa.lock, which has the earlier schemas.
schemas: [src/main/avro]
generators:
  - path: java
  - path: serde
  - path: connect
