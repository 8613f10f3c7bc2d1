# Needs flatc, the FlatBuffers compiler. Commit sofa.lock: it has the ids that old buffers rely on.
schemas: [schemas]
generators:
  - path: java
  - path: flatbuffers
    options: { converters: true } # telemetry.fb.ReportConverter.toBytes(report)
    postCall: "flatc --java -o generated/flatc generated/flatbuffers/**/*.fbs"
