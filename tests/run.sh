#!/usr/bin/env bash
# Installs what the tests need, then runs them. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/setup.sh
set_up_python dev
set_up_tex
set_up_test_tools
python -m compileall -q sphinx_testform  # The tests start many processes.
exec python -m pytest -n auto "$@"
