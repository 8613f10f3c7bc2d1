# The FlatBuffers compiler. Tests fetch the flatbuffers-java of the same version.
command -v flatc >/dev/null || debian flatbuffers-compiler
