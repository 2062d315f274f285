#!/usr/bin/env bash
# Cross-builds the wheel with MinGW-w64, installs it into conda-forge's Python for Windows, and runs
# the C++ and Python tests under Wine. Usage: windows.sh PYTHON [build | test] [pytest's arguments]
set -euo pipefail
python=$(realpath -s "$1")
step=${2:-all}
work=$PWD/build/windows
windows=$work/python
install=("$python" -m pip install --quiet --only-binary :all: --platform win_amd64
         --python-version 3.11 --target "$windows/Lib/site-packages")
# Wine keeps its files in build/, fetches no Mono or Gecko, and uses Microsoft's C library.
export WINEPREFIX=$work/wine WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml=;ucrtbase=n,b"
export PATH=$(dirname "$python"):$PATH

prepare() {
  mkdir -p "$WINEPREFIX"
  wine wineboot --init
  wine winecfg -v win10
  # With Python 3.12, importing SciPy ends in a call that Wine 8 lacks.
  micromamba create --yes --quiet --prefix "$windows" --platform win-64 -c conda-forge python=3.11
  "${install[@]}" --requirement tests/installed/windows-requirements.txt
  touch "$work/prepared"
}

build() {
  SETUPTOOLS_EXT_SUFFIX=.cp311-win_amd64.pyd _PYTHON_HOST_PLATFORM=win-amd64 \
    "$python" -m pip wheel --quiet --no-deps --no-build-isolation --wheel-dir "$work/dist" \
    -Cbuild-dir="$work/core" -Ccmake.define.GEOBCI_TESTS=ON \
    -Ccmake.define.PYBIND11_USE_CROSSCOMPILING=ON \
    -Ccmake.define.CMAKE_TOOLCHAIN_FILE="$PWD/cmake/mingw.cmake" \
    -Ccmake.define.Python_INCLUDE_DIR="$windows/include" \
    -Ccmake.define.Python_LIBRARY="$windows/libs/python311.lib" .
  "${install[@]}" --no-deps --upgrade "$work"/dist/geobci-*-win_amd64.whl
}

[ -e "$work/prepared" ] || prepare
[ "$step" = test ] || build
if [ "$step" = all ]; then
  ctest --test-dir "$work/core" --output-on-failure --parallel 2 -R core
fi
if [ "$step" != build ]; then
  # Through pipes, since Python under Wine cannot use every kind of standard stream.
  true | OMP_NUM_THREADS=1 wine "$windows/python.exe" -m pytest -p no:cacheprovider \
    --timeout 240 "${@:3}" 2>&1 | cat
fi
