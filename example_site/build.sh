#!/usr/bin/env bash
# Installs what is missing, then builds the example's PDFs and HTML. Arguments go to sphinx-build.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/setup.sh
set_up_python ""
set_up_tex
LATEXMKOPTS=-silent sphinx-build -M latexpdf example_site example_site/_build "$@"
sphinx-build -M html example_site example_site/_build "$@"
echo
echo "An exam:   example_site/_build/latex/exam-A.pdf"
echo "A booklet: example_site/_build/latex/grade5-A.pdf"
echo "The site:  example_site/_build/html/index.html"
