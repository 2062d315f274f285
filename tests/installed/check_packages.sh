#!/usr/bin/env bash
# Builds the sdist and a portable wheel. Installs each and a git URL into a clean environment outside
# the checkout, and runs the demo there. Usage: check_packages.sh PYTHON [wheel] [sdist] [git]
set -euo pipefail
python=$(realpath -s "$1")
checkout=$PWD
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PATH=$PATH:$(dirname "$python")

# Zig's compiler links against an old glibc, and puts the C++ library inside.
target=(-target "$(uname -m)-linux-gnu.2.17")
rm -rf dist
CC="$python -m ziglang cc ${target[*]}" CXX="$python -m ziglang c++ ${target[*]}" \
  "$python" -m build --outdir dist/raw  # the wheel is built from the sdist
"$python" -m auditwheel repair --wheel-dir dist dist/raw/*.whl
mv dist/raw/*.tar.gz dist
declare -A sources=([wheel]=$(echo "$PWD"/dist/*.whl) [sdist]=$(echo "$PWD"/dist/*.tar.gz)
                    [git]=git+file://$PWD)

cd "$work"
for kind in "${@:2}"; do
  echo "== ${sources[$kind]}"
  rm -rf env
  "$python" -m venv env
  env/bin/pip install --quiet "${sources[$kind]}"
  env/bin/python "$checkout/tests/installed/check_base.py"
  env/bin/python "$checkout/tests/installed/check_c.py" gcc pkg-config cmake mono
  env/bin/pip install --quiet "geobci[app]"  # geobci itself is there already
  env/bin/geobci demo
  # The starter pool, which only the package's data can supply, through to a file for C++.
  env/bin/python -c "import geobci; geobci.load_pool('starter').model(['C3', 'Cz', 'C4'], 250).save('m')"
  env/bin/geobci export m -o pilot.bin
done
