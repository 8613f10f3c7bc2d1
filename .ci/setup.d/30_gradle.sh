# Gradle, for the build script in docs/reference/build.md.
command -v gradle >/dev/null || debian gradle
