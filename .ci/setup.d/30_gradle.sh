# Gradle, for the build script in docs/build.md.
command -v gradle >/dev/null || debian gradle
