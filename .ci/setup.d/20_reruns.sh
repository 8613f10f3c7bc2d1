# strace kills a run at each step, patch applies the diff of --check, and script is a terminal.
command -v strace >/dev/null || debian strace
command -v patch >/dev/null || debian patch
command -v script >/dev/null || debian bsdutils
