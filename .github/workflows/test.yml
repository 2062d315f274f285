name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: true

jobs:
  # The tests on public EEG skip here, since the data is not in the repository.
  linux:
    runs-on: ubuntu-24.04
    container: python:${{ matrix.python }}-bookworm  # Ubuntu's Chromium is only a snap
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.14"]
    steps:
      - uses: actions/checkout@v5
      - run: .ci/run

  # The core with each system's own compiler, and the Python tests that need no screen or stream.
  others:
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        os: [macos-15, windows-2025]
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: pip install "scikit-build-core>=0.11" "pybind11>=3.0" cmeel-eigen==3.4.1 cmake ninja
      - run: >-
          pip install --no-build-isolation -Cbuild-dir=build/python
          -Ccmake.define.GEOBCI_TESTS=ON ".[dev]"
      - run: ctest --test-dir build/python --build-config Release --output-on-failure
      - run: >-
          pytest --numprocesses auto --dist loadfile tests/embedding tests/pipeline tests/readers
          tests/classifiers tests/test_geometry.py tests/test_single.py tests/test_stored_files.py
