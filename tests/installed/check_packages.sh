#!/usr/bin/env bash
# Installs the sdist, the repaired wheel and a git URL, each into a clean environment outside the
# checkout, and runs the demo there. Usage: check_packages.sh PYTHON
set -euo pipefail
python=$(realpath -s "$1")
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

rm -rf dist
"$python" -m build --outdir dist/raw  # the wheel is built from the sdist
PATH=$(dirname "$python"):$PATH "$python" -m auditwheel repair --wheel-dir dist dist/raw/*.whl
mv dist/raw/*.tar.gz dist

cd "$work"
for source in "$checkout"/dist/*.whl "$checkout"/dist/*.tar.gz "git+file://$checkout"; do
  echo "== $source"
  rm -rf env
  "$python" -m venv env
  env/bin/pip install --quiet "$source"
  env/bin/python "$checkout/tests/installed/check_base.py"
  env/bin/pip install --quiet "geobci[app]"  # geobci itself is there already
  env/bin/geobci demo
  # The starter pool, which only the package's data can supply, through to a file for C++.
  env/bin/python -c "import geobci; geobci.load_pool('starter').model(['C3', 'Cz', 'C4'], 250).save('m')"
  env/bin/geobci export m -o pilot.bin
done
