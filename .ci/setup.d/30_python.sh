# One Python environment for all tests: the peers, and the checkers of generated Python.
# pyright's wheel carries its JavaScript, and runs on the machine's Node.
python3 -c 'import ensurepip' 2>/dev/null || debian python3 python3-venv
[ -x .cache/python/bin/pip ] || python3 -m venv .cache/python
.cache/python/bin/pip install --quiet --disable-pip-version-check --requirement .ci/requirements.txt
